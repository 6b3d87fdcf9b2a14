/** Finds the separator and the quoting of delimited text. */
import { commonestWidth, type Row, splitRows } from "./records.ts";
import { isNumberLike } from "./titles.ts";

export interface Cut {
  readonly separator: string;
  readonly quoted: boolean;
  /** Whether a quote inside quotes follows a backslash. */
  readonly escapes?: boolean;
  readonly rows: readonly Row[];
  /** Another separator that fits as well. */
  readonly rival?: string;
}

/** Those that are rarer inside values come first, and win a tie. */
const SEPARATORS = ["\x01", "\x1f", "\t", ";", "|", ","];
/** These are so common inside values that every line must agree. */
const UNLIKELY_SEPARATORS = [":", " "];

/** The share of the rows that have the usual number of fields, or 0 if few have more than one. */
function fitOf(rows: readonly Row[]): number {
  const split = rows.filter(({ cells, isMalformed }) => cells.length > 1 && !isMalformed);
  const table = rows.slice(Math.max(rows.findIndex(({ cells }) => cells.length > 1), 0));
  const isLone = split.length === 1 && table.length < rows.length;
  if (split.length * 2 < table.length || isLone) return 0;
  const width = commonestWidth(split);
  return split.filter(({ cells }) => cells.length === width).length / (rows.length || 1);
}

/** Cuts at a separator. Quotes count unless the text makes more sense without, which CSV never does. */
export function cutAt(text: string, separator: string, quoted?: boolean): Cut {
  const cut = {
    separator,
    quoted: quoted ?? true,
    rows: splitRows(text, separator, quoted ?? true),
  };
  const malformed = cut.rows.filter((row) => row.isMalformed).length;
  if (malformed > 0 && text.includes('\\"')) {
    const rows = splitRows(text, separator, true, true);
    const stillMalformed = rows.filter((row) => row.isMalformed).length;
    const isBetter = stillMalformed * 2 < malformed && fitOf(rows) >= fitOf(cut.rows);
    if (isBetter) return { ...cut, escapes: true, rows };
  }
  const wellQuoted = cut.rows.filter((row) => row.hasQuotes).length;
  if (quoted !== undefined || separator === "," || malformed === 0 || wellQuoted > malformed) {
    return cut;
  }
  const rows = splitRows(text, separator, false);
  return fitOf(rows) > fitOf(cut.rows) ? { separator, quoted: false, rows } : cut;
}

/** Whether the only commas are those of numbers, as in `Ann;1,5`. */
function hasOnlyDecimalCommas({ rows }: Cut): boolean {
  return rows.every(({ cells }) =>
    cells.every((cell) => !cell.includes(",") || isNumberLike(cell))
  );
}

/** The best of the usual separators, if any fits. */
export function findSeparator(text: string, quoted?: boolean): Cut | undefined {
  const [best, second] = SEPARATORS.filter((separator) => text.includes(separator))
    .map((separator) => cutAt(text, separator, quoted))
    .map((cut) => ({ cut, fit: fitOf(cut.rows) }))
    .filter(({ fit }) => fit > 0)
    .sort((first, second) => second.fit - first.fit);
  if (best === undefined || second?.fit !== best.fit) return best?.cut;
  const { separator } = second.cut;
  const isExplained = best.cut.separator <= "\x1f" ||
    (separator === "," && hasOnlyDecimalCommas(best.cut));
  return isExplained ? best.cut : { ...best.cut, rival: separator };
}

/** A colon or a space, where it is clearly no part of a time, an address or a sentence. */
export function findUnlikelySeparator(text: string, quoted?: boolean): Cut | undefined {
  return UNLIKELY_SEPARATORS.filter((separator) => text.includes(separator))
    .map((separator) => cutAt(text, separator, quoted))
    .find(({ separator, rows }) => {
      if (rows.length < 2 || fitOf(rows) < 1) return false;
      const body = rows.slice(1);
      const hasNumbers = rows[0].cells.some((_, column) =>
        body.every(({ cells }) => isNumberLike(cells[column]))
      );
      if (separator === ":") return hasNumbers && /^[^\d:]*[g-z][^\d:]*$/i.test(rows[0].cells[0]);
      return hasNumbers && body.every(({ cells }) => !cells.includes(""));
    });
}
