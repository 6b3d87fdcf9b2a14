/** Runs one job on every side: checks the answers, then times the sides in turns. */
import { causeOf } from "../../core/cli/errors.ts";
import { comparerTo } from "./answers.ts";
import { type Job, OUTPUT, type Side, type Way } from "./job.ts";
import { measure, type Measurement, median } from "./measure.ts";
import type { Shell } from "./shell.ts";

/** A way whose first run is this much slower than its side's best is not timed again. */
const HOPELESS_FACTOR = 1.3;
/** A way is not repeated once its timed runs add up to this. */
const ENOUGH_MS = 4000;

export type Results = ReadonlyMap<Side, Measurement>;

interface Entry {
  readonly way: Way;
  readonly first: Measurement;
  readonly times: number[];
}

function removeAnswer(shell: Shell): Promise<void> {
  return Deno.remove(`${shell.cwd}/${OUTPUT}`).catch(() => {});
}

/** Runs each way once, which also warms the caches. */
async function checkedEntries(job: Job, shell: Shell): Promise<Entry[]> {
  const [answer, ownAnswer] = [`${shell.cwd}/${OUTPUT}`, `${shell.cwd}/aq.csv`];
  const differenceOf = comparerTo(ownAnswer, job);
  const entries: Entry[] = [];
  for (const way of job.ways) {
    await removeAnswer(shell);
    const first = await measure(way, shell, true).catch((error) => {
      throw new Error(`the command for ${way.side} ended with ${causeOf(error)}`);
    });
    // Beside so long a run, a cold start and the watching of memory are lost in the noise.
    entries.push({
      way,
      first,
      times: first.milliseconds >= ENOUGH_MS ? [first.milliseconds] : [],
    });
    if (job.ways.length === 1) break;
    if (entries.length === 1) {
      Deno.renameSync(answer, ownAnswer);
      continue;
    }
    const difference = differenceOf(answer);
    if (difference) throw new Error(`aq and ${way.side} differ at ${difference}`);
  }
  if (entries.length > 1) Deno.removeSync(ownAnswer);
  return entries;
}

export async function contest(job: Job, repeats: number, shell: Shell): Promise<Results> {
  const all = await checkedEntries(job, shell);
  const entries = all.filter(({ way, first }) =>
    !all.some((other) =>
      other.way.side === way.side && other.first.milliseconds * HOPELESS_FACTOR < first.milliseconds
    )
  );
  // Taking turns spreads any other load on the machine over all sides.
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (const { way, times } of entries) {
      if (times.reduce((sum, time) => sum + time, 0) >= ENOUGH_MS) continue;
      await removeAnswer(shell);
      times.push((await measure(way, shell, false)).milliseconds);
    }
  }
  const results = new Map<Side, Measurement>();
  for (const { way, first, times } of entries) {
    const milliseconds = median(times);
    if (milliseconds < (results.get(way.side)?.milliseconds ?? Infinity)) {
      results.set(way.side, { ...first, milliseconds });
    }
  }
  return results;
}
