/** The table of what a second thread gains, and of what keeps that below two. */
import { type Job, OUTPUT, withSides } from "./job.ts";
import { FILE_JOBS } from "./main_jobs.ts";
import { median, outputOf, spawn } from "./measure.ts";
import { type Bench, fill, linkInputs } from "./runner.ts";
import { ResultTable, times, wholeUnits } from "./table.ts";

export const THREAD_JOBS: readonly Job[] = FILE_JOBS.map((job) => ({
  ...withSides(job, ["aq"]),
  name: `threads: ${job.name}`,
}));

interface Usage {
  readonly wall: number;
  /** The milliseconds of processor time, of all its processes. */
  readonly processor: number;
}

async function usageOf(bench: Bench, command: string, threads: number): Promise<Usage> {
  await Deno.remove(`${bench.shell.cwd}/${OUTPUT}`).catch(() => {});
  const start = performance.now();
  const printed = await outputOf(
    spawn(`export AQ_THREADS=${threads}; ${command}\ntimes`, bench.shell),
  );
  const wall = performance.now() - start;
  const children = [...printed.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2);
  const seconds = children.reduce(
    (sum, [, minutes, rest]) => sum + 60 * Number(minutes) + Number(rest),
    0,
  );
  return { wall, processor: seconds * 1000 };
}

export function threadTable(bench: Bench): Promise<ResultTable> {
  const table = new ResultTable(
    "aq on one thread and on two. The serial share is that of the work done while a core is idle.",
    "job",
    ["one thread", "two threads", "gain", "more processor time", "serial share"].map((title) => ({
      title,
    })),
  );
  const percent = (share: number) => `${Math.round(share * 100)}%`;
  return fill(bench, table, THREAD_JOBS, async ({ inputs, ways: [{ command }] }) => {
    await linkInputs(bench, inputs);
    const runs: Usage[][] = [[], []];
    for (let repeat = 0; repeat < bench.repeats; repeat++) {
      for (const threads of [1, 2]) runs[threads - 1].push(await usageOf(bench, command, threads));
    }
    const [one, two] = runs.map((usages) => ({
      wall: median(usages.map(({ wall }) => wall)),
      processor: median(usages.map(({ processor }) => processor)),
    }));
    const idle = Math.max(2 * two.wall - two.processor, 0);
    return [
      wholeUnits(one.wall, "ms"),
      wholeUnits(two.wall, "ms"),
      times(one.wall / two.wall),
      percent(two.processor / one.processor - 1),
      percent(Math.min(idle / two.processor, 1)),
    ];
  });
}
