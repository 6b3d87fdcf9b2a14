/** Planning a count on its input, and running it on all threads. */
import { findCountColumn, Partition } from "../../core/aggregates/mod.ts";
import { type Clause, named, type Settings } from "../../core/cli/mod.ts";
import { type Input, planOnReading } from "../../core/formats/mod.ts";
import { type Counts, runJob } from "../../core/run/mod.ts";
import { columnsNamed, type Key, KEY_OPTIONS, planKeys } from "./plan.ts";
import type { LoadedRules, RuledCounting } from "./rules.ts";
import { Counting, type CountPlan } from "./task.ts";

export interface Planned {
  readonly input: Input;
  readonly keys: readonly Key[];
  readonly countColumn?: number;
  readonly rules?: LoadedRules;
  readonly ruled?: RuledCounting;
}

function planPlain(clauses: readonly Clause[], found: Input): Planned {
  const isMerge = named(clauses, "-fX").length > 0;
  const countColumn = isMerge ? findCountColumn(found.columns) : undefined;
  const names = isMerge ? [] : columnsNamed(clauses);
  const [reading, keys] = planOnReading(
    found,
    named(clauses, ...KEY_OPTIONS),
    (reading) => planKeys(clauses, reading.deriving(names).columns, countColumn),
  );
  return { input: reading.deriving(names), keys, countColumn };
}

function planRuled(
  clauses: readonly Clause[],
  found: Input,
  rules: LoadedRules,
  report: (doubt: string) => void,
): Planned {
  const start = rules.hasModule ? found.withMarkersAsText() : found;
  return planOnReading(start, rules.plan.clauses, (input) => {
    const doubts: string[] = [];
    const ruled = rules.bind(input.columns, (doubt) => doubts.push(doubt));
    const keys = planKeys(clauses, ruled.columns);
    doubts.forEach((doubt) => report(doubt));
    return { input, keys, rules, ruled };
  })[1];
}

export function planCount(
  clauses: readonly Clause[],
  found: Input,
  rules: LoadedRules | undefined,
  report: (doubt: string) => void = () => {},
): Planned {
  return rules === undefined ? planPlain(clauses, found) : planRuled(clauses, found, rules, report);
}

/** Reads the input. The result has a counter for each key, with all threads' counts merged. */
export async function runCount(
  { input, keys, countColumn, rules, ruled }: Planned,
  settings: Settings,
): Promise<{ counting: Counting; outcome: Counts }> {
  const plans = keys.map((key) => key.plan);
  const mayPartition = countColumn === undefined && !ruled?.program.multiplies;
  const inboxes = mayPartition ? Partition.buffersFor(plans, settings.threads) : undefined;
  const plan: CountPlan = { keys: plans, countColumn, rules: rules?.plan, inboxes };
  const counting = ruled?.count(plan) ?? new Counting(plan, input.columns);
  const job = { consumer: ruled ?? counting, task: ruled ? "aq_cnt_rules" : "aq_cnt", plan };
  ruled?.program.open();
  const outcome = await runJob(input, job, settings);
  ruled?.program.close();
  counting.finish();
  for (const summary of outcome.summaries) counting.merge(summary);
  return { counting, outcome };
}
