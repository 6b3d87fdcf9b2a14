/** The time and the memory of one run. */
import { setTimeout } from "node:timers/promises";
import { runOrThrow } from "../process.ts";

const POLL_MS = 2;

/** One way to do a job, as a process. */
export interface Contender {
  readonly name: string;
  readonly program: string;
  readonly args: string[];
  /** Whether it prints its own time, which leaves out its start-up. */
  readonly timesItself: boolean;
}

export async function milliseconds(
  { program, args, timesItself }: Contender,
  options: Deno.CommandOptions,
): Promise<number> {
  const start = performance.now();
  const printed = await runOrThrow(program, args, options);
  return timesItself ? Number(printed) : performance.now() - start;
}

/** Notes the peak kilobytes so far of the process `id` and of each of its descendants. */
function notePeaks(id: string, peaks: Map<string, number>): void {
  try {
    const peak = Deno.readTextFileSync(`/proc/${id}/status`).match(/^VmHWM:\s*(\d+)/m);
    if (peak) peaks.set(id, Number(peak[1]));
    const children = Deno.readTextFileSync(`/proc/${id}/task/${id}/children`).match(/\d+/g);
    for (const child of children ?? []) notePeaks(child, peaks);
  } catch {
    // The process has just ended, or this is not Linux.
  }
}

/** Peak resident memory, where the system shows it. Watching costs time, so this run is not timed. */
export async function peakMegabytes(
  { name, program, args }: Contender,
  options: Deno.CommandOptions,
): Promise<number | undefined> {
  const child = new Deno.Command(program, { ...options, args, stdout: "null" }).spawn();
  const peaks = new Map<string, number>();
  let status: Deno.CommandStatus | undefined;
  while (status === undefined) {
    notePeaks(String(child.pid), peaks);
    status = await Promise.race([child.status, setTimeout(POLL_MS, undefined)]);
  }
  if (!status.success) throw new Error(`${name} ended with status ${status.code}`);
  return peaks.size > 0 ? peaks.values().reduce((sum, peak) => sum + peak) / 1024 : undefined;
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
