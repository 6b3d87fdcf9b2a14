import type { Rows } from "../values/mod.ts";

/** Knows the ids of some keys that it has been told. */
export interface Memo {
  /**
   * Writes the ids that it knows to the heap at `ids`, and lists the other rows at `missed`. Returns
   * how many those are, or nothing if it is of no use for these keys.
   */
  recall(keys: Rows, ids: number, missed: number): number | undefined;
  remember(cell: number, id: number): void;
}
