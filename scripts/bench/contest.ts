/** Runs one job on every side: checks the answers, then times the sides in turns. */
import { firstDifference } from "./answers.ts";
import { digestOf } from "./digest.ts";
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

/** Runs each way once, which also warms the caches. */
async function checkedEntries({ ways, keyColumns }: Job, shell: Shell): Promise<Entry[]> {
  const [answer, firstAnswer] = [`${shell.cwd}/${OUTPUT}`, `${shell.cwd}/first.csv`];
  const digest = (path: string) => digestOf(path, keyColumns === undefined);
  const entries: Entry[] = [];
  let firstDigest: string | undefined;
  for (const way of ways) {
    entries.push({ way, first: await measure(way, shell, true), times: [] });
    if (entries.length === 1) {
      Deno.renameSync(answer, firstAnswer);
      continue;
    }
    firstDigest ??= digest(firstAnswer);
    const difference = digest(answer) !== firstDigest &&
      firstDifference(firstAnswer, answer, keyColumns);
    if (difference) {
      throw new Error(`${entries[0].way.side} and ${way.side} differ at ${difference}`);
    }
    Deno.removeSync(answer);
  }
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
      times.push((await measure(way, shell, false)).milliseconds);
      await Deno.remove(`${shell.cwd}/${OUTPUT}`).catch(() => {});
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
