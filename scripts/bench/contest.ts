/** Runs one job on every side: checks the answers, then times the sides in turns. */
import { causeOf } from "../../core/messages/mod.ts";
import { comparerTo } from "./answers.ts";
import { type Entrant, type Job, OUTPUT, type Side } from "./job.ts";
import { type Measurement, median } from "./measure.ts";
import type { Shell } from "./shell.ts";

/** A way whose first run is this much slower than its side's best is not timed again. */
const HOPELESS_FACTOR = 1.3;
/** If every way takes this long, the first runs count. All are then as cold as one another. */
const LONG_RUN_MS = 10_000;
/** A long first run also counts if it is this many times the quickest, since it decides nothing. */
const FAR_BEHIND_FACTOR = 8;
const ENOUGH_MS = 4000;

export interface Rules {
  readonly shell: Shell;
  readonly repeats: number;
  /** A way is not repeated once its timed runs add up to this. */
  readonly enoughMs?: number;
  /** For runs so short that the first says little about the rest. */
  readonly keepsEveryWay?: boolean;
  /** Prints the time of every way, not only of each side's best. */
  readonly showsWays: boolean;
}

/** The median time, and the memory of the first run. */
export interface Result extends Measurement {
  readonly firstMilliseconds: number;
}

export type Results = ReadonlyMap<Side, Result>;
type Measurer<Kind> = (way: Kind, isFirst: boolean) => Promise<Measurement>;

interface Entry<Kind> {
  readonly way: Kind;
  readonly first: Measurement;
  readonly times: number[];
}

function removeAnswer(shell: Shell): Promise<void> {
  return Deno.remove(`${shell.cwd}/${OUTPUT}`).catch(() => {});
}

/** Runs each way once, which also warms the caches. */
async function checkedEntries<Kind extends Entrant>(
  job: Job<Kind>,
  shell: Shell,
  measure: Measurer<Kind>,
): Promise<Entry<Kind>[]> {
  const [answer, ownAnswer] = [`${shell.cwd}/${OUTPUT}`, `${shell.cwd}/aq.csv`];
  const differenceOf = comparerTo(ownAnswer, job);
  const entries: Entry<Kind>[] = [];
  const isCompared = job.ways.filter((way) => !way.hasNoAnswer).length > 1;
  for (const way of job.ways) {
    await removeAnswer(shell);
    const first = await measure(way, true).catch((error) => {
      throw new Error(`the command for ${way.side} ended with ${causeOf(error)}`);
    });
    if (!way.isUntimed) entries.push({ way, first, times: [] });
    if (!isCompared || way.hasNoAnswer) continue;
    if (way === job.ways[0]) {
      Deno.renameSync(answer, ownAnswer);
      continue;
    }
    const difference = differenceOf(answer);
    if (difference) throw new Error(`aq and ${way.side} differ at ${difference}`);
  }
  if (isCompared) Deno.removeSync(ownAnswer);
  return entries;
}

export async function contest<Kind extends Entrant>(
  job: Job<Kind>,
  { shell, repeats, enoughMs = ENOUGH_MS, keepsEveryWay, showsWays }: Rules,
  measure: Measurer<Kind>,
): Promise<Results> {
  const all = await checkedEntries(job, shell, measure);
  const quickest = Math.min(...all.map(({ first }) => first.milliseconds));
  for (const { first: { milliseconds }, times } of all) {
    const isFarBehind = milliseconds >= Math.max(LONG_RUN_MS, quickest * FAR_BEHIND_FACTOR);
    if (quickest >= LONG_RUN_MS || isFarBehind) times.push(milliseconds);
  }
  const isHopeless = ({ way, first }: Entry<Kind>) =>
    all.some((other) =>
      other.way.side === way.side && other.first.milliseconds * HOPELESS_FACTOR < first.milliseconds
    );
  const entries = all.filter((entry) => keepsEveryWay || !isHopeless(entry));
  // Taking turns spreads any other load on the machine over all sides.
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (const { way, times } of entries) {
      if (times.reduce((sum, time) => sum + time, 0) >= enoughMs) continue;
      await removeAnswer(shell);
      times.push((await measure(way, false)).milliseconds);
    }
  }
  if (showsWays) {
    for (const { way, first, times } of all) {
      const time = Math.round(times.length > 0 ? median(times) : first.milliseconds);
      console.log(`  way ${job.ways.indexOf(way) + 1}, ${way.side}: ${time} ms`);
    }
  }
  const results = new Map<Side, Result>();
  for (const { way, first, times } of entries) {
    const milliseconds = median(times);
    if (milliseconds < (results.get(way.side)?.milliseconds ?? Infinity)) {
      results.set(way.side, { ...first, milliseconds, firstMilliseconds: first.milliseconds });
    }
  }
  return results;
}
