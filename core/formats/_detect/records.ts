/** Cuts the first lines of a sample into cells, to try out a separator. */

/** A record of the sample. */
export interface Row {
  /** Without quotes, and trimmed. */
  readonly cells: readonly string[];
  /** The number of lines before it, and before the next record. */
  readonly line: number;
  readonly nextLine: number;
  readonly hasQuotes?: boolean;
  /** Whether a quote opens a field and does not close it. */
  readonly isMalformed?: boolean;
  /** The indexes of the cells with blanks around them, outside any quotes. */
  readonly padded?: readonly number[];
}

/** The most records that a dialect is judged by. */
export const MOST_RECORDS = 100;

/** A row is cut short at this many cells, which is more than any tool takes. */
export const MOST_CELLS = 20_000;

/** A cell is cut short at this many characters, and is then too long for a title. */
export const LONGEST_CELL = 4096;

export function filledCount({ cells }: Row): number {
  return cells.filter((cell) => cell !== "").length;
}

/** The number of cells that most rows have. Of two as common, the larger. */
export function commonestWidth(rows: readonly Row[]): number {
  const groups = [...Map.groupBy(rows, ({ cells }) => cells.length)];
  groups.sort(([width, some], [other, more]) => more.length - some.length || other - width);
  return groups[0]?.[0] ?? 0;
}

/** The index of the quote that closes the one at `open`, or -1. */
function closingQuote(text: string, open: number, escapes: boolean): number {
  if (escapes) {
    for (let at = open + 1; at < text.length; at++) {
      if (text[at] === '"' && text[at + 1] !== '"') return at;
      if (text[at] === '"' || text[at] === "\\") at++;
    }
    return -1;
  }
  let at = text.indexOf('"', open + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

/** The records of text whose lines all end in a line feed, but for those with no value at all. */
export function splitRows(
  text: string,
  separator: string,
  quoted: boolean,
  escapes = false,
): Row[] {
  const skipSpaces = (at: number) => {
    while ((text[at] === " " || text[at] === "\t") && text[at] !== separator) at++;
    return at;
  };
  const isBreak = (at: number) => text[at] === separator || text[at] === "\n";
  const rows: Row[] = [];
  for (let at = 0, line = 0; at < text.length && rows.length < MOST_RECORDS;) {
    const row = { cells: [] as string[], padded: [] as number[], line, nextLine: line + 1 };
    const flags = { hasQuotes: false, isMalformed: false };
    do {
      const first = skipSpaces(at);
      const opens = quoted && text[first] === '"';
      const close = opens ? closingQuote(text, first, escapes) : -1;
      const isQuoted = close >= 0 && isBreak(skipSpaces(close + 1));
      let end = isQuoted ? close : first;
      while (!isBreak(end)) end++;
      const whole = text.slice(at, end);
      const cell = isQuoted ? text.slice(first + 1, close).replaceAll('""', '"') : whole;
      if (/^[ \t]|[ \t]$/.test(whole)) row.padded.push(row.cells.length);
      if (isQuoted) row.nextLine += cell.split("\n").length - 1;
      flags.hasQuotes ||= isQuoted;
      flags.isMalformed ||= opens && !isQuoted;
      row.cells.push(cell.trim().slice(0, LONGEST_CELL));
      at = (row.cells.length < MOST_CELLS ? end : text.indexOf("\n", end)) + 1;
    } while (text[at - 1] !== "\n");
    line = row.nextLine;
    if (filledCount(row) > 0) rows.push({ ...row, ...flags });
  }
  return rows;
}
