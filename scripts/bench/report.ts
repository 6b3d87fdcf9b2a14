/** The benchmark's table, a line at a time. */
import type { Results } from "./contest.ts";
import { JOBS } from "./jobs.ts";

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
export function resultLine(job: string, results: Results): string {
  const cells = [...results.values()].map(({ milliseconds, megabytes }) =>
    `${milliseconds.toFixed(0)} ms ${megabytes.toFixed(0).padStart(5)} MB`
  );
  const [own, ...peers] = results.values().map(({ milliseconds }) => milliseconds);
  if (peers.length === 1) cells.push("");
  const ratio = peers.length > 0 ? `${(Math.min(...peers) / own).toFixed(2)}x` : "";
  const server = results.get("aq")?.serverMegabytes;
  return line(job, cells, ratio) + (server ? `  server alone: ${server.toFixed(0)} MB` : "");
}
