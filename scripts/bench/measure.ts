/** The time and the memory of one run. */
import { setTimeout } from "node:timers/promises";
import type { Way } from "./job.ts";
import { familyPeakMegabytes, peakMegabytes } from "./memory.ts";
import { startServer } from "./server.ts";
import { bash, type Shell } from "./shell.ts";

const POLL_MS = 2;

/** Memory that was not measured is NaN. */
export interface Measurement {
  readonly milliseconds: number;
  /** The peak of all processes, a server's included. */
  readonly megabytes: number;
  readonly serverMegabytes?: number;
}

export function spawn(command: string, options: Deno.CommandOptions): Deno.ChildProcess {
  const streams = { stdin: "null", stdout: "piped", stderr: "piped" } as const;
  return new Deno.Command("bash", { args: bash(command), ...streams, ...options }).spawn();
}

/** Returns the standard output. A failure throws with the start of the standard error. */
export async function outputOf(child: Deno.ChildProcess): Promise<string> {
  const { success, code, stdout, stderr } = await child.output();
  const decoder = new TextDecoder();
  if (success) return decoder.decode(stdout);
  throw new Error(`status ${code}: ${decoder.decode(stderr).trim().split("\n", 1)[0]}`);
}

async function watchMemory({ pid, status }: Deno.ChildProcess): Promise<number> {
  let peak = 0;
  do peak = Math.max(peak, familyPeakMegabytes(pid) || 0); while (
    !await Promise.race([status, setTimeout(POLL_MS)])
  );
  return peak || NaN;
}

/** The first run of a way also has its memory watched, and leaves its answer behind. */
export async function measure(way: Way, shell: Shell, isFirst: boolean): Promise<Measurement> {
  await using server = way.spec ? await startServer(shell, way.spec) : undefined;
  if (way.before) await outputOf(spawn(way.before, shell));
  const start = performance.now();
  const child = spawn(way.command, { ...shell, env: { ...shell.env, FIRST: isFirst ? "1" : "" } });
  const watching = isFirst && !way.measuresItself ? watchMemory(child) : NaN;
  const printed = await outputOf(child);
  const milliseconds = performance.now() - start;
  if (way.measuresItself) {
    const [milliseconds, megabytes] = printed.split(" ").map(Number);
    return { milliseconds, megabytes };
  }
  const serverMegabytes = server && peakMegabytes(server.pid);
  const megabytes = await watching + (serverMegabytes ?? 0);
  if (isFirst && way.after) await outputOf(spawn(way.after, shell));
  return { milliseconds, megabytes, serverMegabytes };
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
