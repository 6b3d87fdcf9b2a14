import { AGGREGATES, findCountColumn, orderGroups, Partition } from "../../core/aggregates/mod.ts";
import {
  type Clause,
  type Command,
  type Entry,
  named,
  parseClauses,
  parseSettings,
  SETTING_OPTIONS,
} from "../../core/cli/mod.ts";
import { Input, INPUT_OPTIONS, INPUT_TABLES, planOnReading } from "../../core/formats/mod.ts";
import {
  Output,
  OUTPUT_ATTRIBUTES,
  type OutputPlan,
  Sinks,
  spreadNotitle,
} from "../../core/formats/writing.ts";
import { refuseOverwrite } from "../../core/io/mod.ts";
import { ToolError, warn } from "../../core/messages/mod.ts";
import { isClearToRun, OLDER_RECORD_OPTIONS, reportCounts, runJob } from "../../core/run/mod.ts";
import { rowsOf } from "../../core/values/mod.ts";
import {
  columnsNamed,
  type Key,
  KEY_OPTIONS,
  planKeys,
  planSources,
  planSummaries,
  SORT_ATTRIBUTES,
  withDefaultOutputs,
} from "./plan.ts";
import type { LoadedRules, RuledCounting } from "./rules.ts";
import { Counting, type CountPlan } from "./task.ts";

const OPTIONS: readonly Entry[] = [
  ...INPUT_OPTIONS,
  {
    syntax: "-by[,Attributes] [Column...]",
    help:
      "Print each group's key, its Count, and any aggregates, such as SUM:Column. With no key, the whole input is one group. The rules of aq_pp, such as -filt, run first.",
  },
  {
    syntax: "-sort[,Attributes] Column...",
    help: "Order the groups of the -by, -kx or -kX before it.",
  },
  {
    syntax: "-top Count",
    help: "Keep only the first groups. Without -sort, those with the largest Count.",
  },
  {
    syntax: "-fX[,Attributes] File...",
    help:
      "Merge the output of earlier -kX runs. -d lists its key columns, then its aggregates. Default output: -kX - - .",
  },
  {
    syntax: "-k Name Column...",
    help:
      "Count the distinct values of a key, for the summary. wqy:Name splits the column at each &.",
  },
  {
    syntax: "-kx[,Attributes] File Name Column...",
    help: "Like -k, and list the values in File. The name - keeps the key out of the summary.",
  },
  {
    syntax: "-kX[,Attributes] File Name Column...",
    help:
      "Like -kx, with a count for each value. It takes aggregates as -by does. After -fX, a dot stands for all columns.",
  },
  {
    syntax: "-o[,Attributes] File",
    help:
      "Write the summary: the number of rows, and of values for each key. With -k, the default is standard output.",
  },
  ...SETTING_OPTIONS,
];

/** Text on standard output is taken to be for reading, and anything else to be kept for `-fX`. */
function mayBeMerged({ path, options }: OutputPlan): boolean {
  return path !== "-" || options.format === "aq" || options.format === "bin";
}

/** The rules are loaded only for a command line that aq_cnt's own options do not explain. */
async function parse(args: string[]): Promise<[Clause[], typeof import("./rules.ts")?]> {
  try {
    return [parseClauses(args, OPTIONS, OLDER_RECORD_OPTIONS)];
  } catch (error) {
    if (!(error instanceof ToolError)) throw error;
    const rules = await import("./rules.ts");
    return [parseClauses(args, [...rules.RULE_OPTIONS, ...OPTIONS], OLDER_RECORD_OPTIONS), rules];
  }
}

interface Planned {
  readonly input: Input;
  readonly keys: readonly Key[];
  readonly countColumn?: number;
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
    return { input, keys, ruled };
  })[1];
}

async function run(args: string[]): Promise<void> {
  const [given, ruleModule] = await parse(args);
  const clauses = spreadNotitle(withDefaultOutputs(given), ["-o", "-kx", "-kX", "-by"]);
  const settings = parseSettings(clauses);
  const sources = planSources(clauses);
  const rules = await ruleModule?.loadRules(clauses, sources, settings.test === 1);
  const planOn = (found: Input, report: (doubt: string) => void = () => {}) =>
    rules === undefined ? planPlain(clauses, found) : planRuled(clauses, found, rules, report);
  const found = await Input.prepare(sources, { printsAll: false, check: planOn });
  const { input, keys, countColumn, ruled } = planOn(found, warn);
  const reports = keys.map(({ report }) => report && new Output(report));
  const summaries = planSummaries(clauses, keys).map((plan) => new Output(plan));
  const outputs = [...reports, ...summaries].filter((output) => output !== undefined);
  refuseOverwrite(rules?.paths ?? [], outputs.map(({ plan }) => plan.path));
  if (!isClearToRun(input, outputs.map(({ plan }) => plan), settings)) return;
  for (const load of ruled?.program.loading ?? []) await load();

  await using sinks = new Sinks(input.paths, settings.threads);
  for (const output of outputs) await output.open(sinks);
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

  for (const [index, output] of reports.entries()) {
    if (output === undefined) continue;
    const { output: columns, order } = keys[index];
    await output.writeAll(orderGroups(counting.counters[index].report(), columns, order));
    if (mayBeMerged(output.plan)) counting.counters[index].warnOfInexactMerge();
  }
  const sizes = counting.counters
    .filter((_, index) => keys[index].name !== undefined)
    .map(({ size }) => size);
  for (const output of summaries) {
    await output.writeAll(
      rowsOf(output.plan.columns.map(({ type }) => type), [[counting.rows, ...sizes]]),
    );
  }
  await sinks.close();
  reportCounts(settings, outcome);
}

export const command: Command = {
  synopsis: [
    "[-f File...] [-d Column...] [Rule...] -by Column... Aggregate... [-sort Column...] [-top Count]",
    "[-f File...] [-d Column...] [-k Name Column...] [-kx|-kX File Name Column...] [-o File]",
  ],
  options: OPTIONS,
  tables: {
    "Aggregates": AGGREGATES,
    "Sort attributes": SORT_ATTRIBUTES,
    ...INPUT_TABLES,
    "Output attributes": OUTPUT_ATTRIBUTES,
  },
  examples: [
    {
      about: "The ten busiest pages of a web log, with their bytes and visitors",
      command:
        "aq_cnt -f,eok access.log.gz -filt 'status == 200' -by path SUM:bytes UNIQ:ip -top 10",
    },
    {
      about: "How many rows and distinct users are there?",
      command: "aq_cnt -f,+1 sales.csv -d s:user s:country f:amount -k users user",
    },
    {
      about: "Count and sum the sales of each country",
      command: "aq_cnt -f,+1 sales.csv -d X s:country f:amount -kX - - country STATS:amount",
    },
    {
      about: "Count each day's file, then merge the counts",
      command:
        "aq_cnt -f mon.csv -d s:page -kX,aq mon.cnt - page\naq_cnt -f tue.csv -d s:page -kX,aq tue.cnt - page\naq_cnt -fX,aq mon.cnt tue.cnt -kX - - .",
    },
  ],
  run,
};
