/** The benchmark's table, a line at a time. */
import { JOBS } from "./jobs.ts";

export interface Result {
  readonly name: string;
  readonly milliseconds: number;
  readonly megabytes: number | undefined;
}

const NAME_WIDTH = Math.max(...JOBS.map(({ name }) => name.length));
const CELL_WIDTH = 20;
const RATIO_WIDTH = 8;

function line(name: string, cells: string[], ratio: string): string {
  const padded = cells.map((cell) => cell.padStart(CELL_WIDTH)).join("");
  return `${name.padEnd(NAME_WIDTH)}${padded}${ratio.padStart(RATIO_WIDTH)}`.trimEnd();
}

export function titleLine(sides: string[]): string {
  return line("job", sides, sides.length > 1 ? "ratio" : "");
}

/** The first result is aq's. The ratio is the fastest other's time over it. */
export function resultLine(job: string, results: Result[]): string {
  const cells = results.map(({ milliseconds, megabytes }) =>
    `${milliseconds.toFixed(0)} ms ${(megabytes?.toFixed(0) ?? "?").padStart(5)} MB`
  );
  const [own, ...peers] = results.map(({ milliseconds }) => milliseconds);
  return line(job, cells, peers.length > 0 ? `${(Math.min(...peers) / own).toFixed(2)}x` : "");
}
