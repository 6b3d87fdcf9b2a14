import { AGGREGATES, orderGroups } from "../../core/aggregates/mod.ts";
import {
  type Clause,
  type Command,
  type Entry,
  parseClauses,
  parseSettings,
  SETTING_OPTIONS,
} from "../../core/cli/mod.ts";
import { Input, INPUT_OPTIONS, INPUT_TABLES, LOG_TABLES } from "../../core/formats/mod.ts";
import {
  Output,
  OUTPUT_ATTRIBUTES,
  type OutputPlan,
  Sinks,
  spreadNotitle,
} from "../../core/formats/writing.ts";
import { refuseOverwrite } from "../../core/io/mod.ts";
import { ToolError, warn } from "../../core/messages/mod.ts";
import { isClearToRun, OLDER_RECORD_OPTIONS, reportCounts } from "../../core/run/mod.ts";
import { rowsOf } from "../../core/values/mod.ts";
import { planCount, runCount } from "./count.ts";
import {
  planSources,
  planSummaries,
  SORT_ATTRIBUTES,
  withDefaultOutputs,
  withGroupsInOutput,
} from "./plan.ts";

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
      "Write the summary: the number of rows, and of values for each key. With -k, the default is standard output. Beside a lone -by, write the groups.",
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

async function run(args: string[]): Promise<void> {
  const [given, ruleModule] = await parse(args);
  const clauses = withGroupsInOutput(
    spreadNotitle(withDefaultOutputs(given), ["-o", "-kx", "-kX", "-by"]),
  );
  const settings = parseSettings(clauses);
  const sources = planSources(clauses);
  const rules = await ruleModule?.loadRules(clauses, sources, settings.test === 1);
  const check = (found: Input) => planCount(clauses, found, rules);
  const found = await Input.prepare(sources, { printsAll: false, check });
  const planned = planCount(clauses, found, rules, warn);
  const { input, keys, ruled } = planned;
  const reports = keys.map(({ report }) => report && new Output(report));
  const summaries = planSummaries(clauses, keys).map((plan) => new Output(plan));
  const outputs = [...reports, ...summaries].filter((output) => output !== undefined);
  refuseOverwrite(rules?.paths ?? [], outputs.map(({ plan }) => plan.path));
  if (!isClearToRun(input, outputs.map(({ plan }) => plan), settings)) return;
  for (const load of ruled?.program.loading ?? []) await load();

  await using sinks = new Sinks(input.paths, settings.threads);
  for (const output of outputs) await output.open(sinks);
  const { counting, outcome } = await runCount(planned, settings);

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
    ...LOG_TABLES,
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
      about: "Hits in each hour, as bars",
      command: "aq_cnt -f,eok access.log.gz -by hour -sort hour -o,bar -",
    },
    {
      about: "How many rows and distinct users are there?",
      command: "aq_cnt -f sales.csv -by UNIQ:user",
    },
    {
      about: "Count each day's file, then merge the counts",
      command:
        "aq_cnt -f mon.csv -by page -o,aq mon.cnt\naq_cnt -f tue.csv -by page -o,aq tue.cnt\naq_cnt -fX,aq mon.cnt tue.cnt",
    },
  ],
  common: {
    "Options": ["-f", "-by", "-sort", "-top", "-o"],
    "Aggregates": ["SUM", "AVG", "P95", "UNIQ"],
    "Columns of a web log": ["ip", "ts", "method", "country"],
    "Input attributes": ["eok"],
  },
  run,
};
