export const NO_MATCH = 0;

/**
 * Finds the matches of one row after another. A match is the address of a packed row that starts
 * with the join's values. It lasts until the rules free their scratch strings.
 */
export interface Matcher {
  /** The first match of the keys in consecutive cells. */
  first(cells: number): number;
  next(): number;
}
