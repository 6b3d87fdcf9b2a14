/** Finds columns that are padded with spaces to line up. */
import { decode, encode, SPACE } from "../../memory/mod.ts";
import { MOST_RECORDS, type Row } from "./records.ts";

export interface FixedCut {
  /** In bytes. Each but the last ends with a space, and the last runs to the end of the line. */
  readonly widths: readonly number[];
  readonly rows: readonly Row[];
}

/** No one lines up columns on a longer line. */
const LONGEST_LINE = 32 * 1024;

/** Positions at which some line has text. */
interface Run {
  readonly start: number;
  end: number;
}

function findRuns(lines: readonly Uint8Array[]): Run[] {
  const used = new Uint8Array(Math.max(...lines.map(({ length }) => length)));
  for (const line of lines) {
    for (let at = 0; at < line.length; at++) if (line[at] !== SPACE) used[at] = 1;
  }
  const runs: Run[] = [];
  for (let start = used.indexOf(1), end = 0; start >= 0; start = used.indexOf(1, end)) {
    for (end = start; used[end];) end++;
    const last = runs.at(-1);
    // What has nothing above it is the second word of a value, such as the time after a date.
    const isUntitled = lines[0].subarray(start, end).every((byte) => byte === SPACE);
    if (last?.end === start - 1 && isUntitled) last.end = end;
    else runs.push({ start, end });
  }
  return runs;
}

export function findFixedWidths(text: string): FixedCut | undefined {
  const numbered = text.split("\n", MOST_RECORDS).map((text, line) => ({ text, line }))
    .filter(({ text }) => text.trim() !== "");
  if (numbered.length < 2 || !numbered.some(({ text }) => /\S {2,}\S/.test(text))) return undefined;
  if (numbered.some(({ text }) => text.length > LONGEST_LINE)) return undefined;
  const lines = numbered.map(({ text }) => encode(text));
  const runs = findRuns(lines);
  if (runs.length < 2) return undefined;
  // A gap goes to the column that would grow into it.
  const starts = runs.map(({ start, end }, index) => {
    if (index === 0) return 0;
    const isLeftAligned = lines.every((line) =>
      line[start] !== SPACE || line.subarray(start, end).every((byte) => byte === SPACE)
    );
    return isLeftAligned ? start : runs[index - 1].end + 1;
  });
  const cellsOf = (line: Uint8Array) =>
    starts.map((start, index) => decode(line.subarray(start, starts[index + 1])).trim());
  return {
    widths: starts.map((start, index) => (starts[index + 1] ?? runs[index].end) - start),
    rows: numbered.map(({ line }, at) => ({ cells: cellsOf(lines[at]), line, nextLine: line + 1 })),
  };
}
