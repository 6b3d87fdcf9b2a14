import {
  type Clause,
  type Command,
  type Entry,
  lastArgument,
  named,
  parseClauses,
  parseDuration,
  parseSettings,
  SETTING_OPTIONS,
} from "../../core/cli/mod.ts";
import { derive } from "../../core/derived/mod.ts";
import {
  Input,
  INPUT_OPTIONS,
  LOG_TABLES,
  planInput,
  planOnReading,
} from "../../core/formats/mod.ts";
import { OUTPUT_SET_OPTIONS, planChannels } from "../../core/formats/writing.ts";
import { sessionColumns, type SessionPlan, Sessions } from "../../core/keys/sessions.ts";
import { usageError, within } from "../../core/messages/mod.ts";
import {
  type Consumer,
  isClearToRun,
  OLDER_RECORD_OPTIONS,
  RECORD_TABLES,
  reportCounts,
  runJob,
  withOutputs,
} from "../../core/run/mod.ts";
import { Printer } from "../../core/run/printer.ts";
import { type Column, indexOfName, isInteger, requireName } from "../../core/values/mod.ts";

const OPTIONS: readonly Entry[] = [
  ...INPUT_OPTIONS,
  { syntax: "-t Column", help: "The time of an event: an integer column, in ascending order." },
  { syntax: "-k Column...", help: "The columns that tell whose event it is." },
  { syntax: "-tout Time", help: "A gap longer than this, such as 1800 or 30m, ends a session." },
  {
    syntax: "-ttol Time",
    help: "Allow an event to be this much out of order. It then gets the latest time. Default: 0.",
  },
  {
    syntax: "-trim",
    help: "Drop the sessions that may have begun before the input, or may go on after it.",
  },
  ...OUTPUT_SET_OPTIONS,
  ...SETTING_OPTIONS,
];

/** The options that must be given, each with an example of its argument. */
const REQUIRED = { "-t": "time", "-k": "user", "-tout": "1800" };

function checkRequired(clauses: readonly Clause[]): void {
  for (const [name, example] of Object.entries(REQUIRED)) {
    if (named(clauses, name).length > 0) continue;
    throw usageError(`${name} is missing; add it, as in ${name} ${example}`);
  }
}

function planSessions(clauses: readonly Clause[], columns: readonly Column[]): SessionPlan {
  const required = (name: string) => named(clauses, name).flatMap(({ args }) => args);
  const find = (option: string, name: string) => within(option, () => requireName(columns, name));
  const time = find("-t", required("-t").at(-1)!);
  const { name, type } = columns[time];
  if (!isInteger(type)) {
    const hasTs = indexOfName(columns, "ts") < 0 && derive("ts", columns)?.sources.includes(time);
    const remedy = hasTs ? "use -t ts" : "convert it with aq_pp";
    throw usageError(`-t: column ${name} is ${type}, not an integer; ${remedy}`);
  }
  return {
    time,
    keys: required("-k").map((name) => find("-k", name)),
    timeout: parseDuration(required("-tout").at(-1)!, "-tout"),
    tolerance: parseDuration(lastArgument(clauses, "-ttol") ?? "0", "-ttol"),
    trims: named(clauses, "-trim").length > 0,
  };
}

async function run(args: string[]): Promise<void> {
  const clauses = parseClauses(args, OPTIONS, OLDER_RECORD_OPTIONS);
  const settings = parseSettings(clauses);
  checkRequired(clauses);
  const names = named(clauses, "-t", "-k").flatMap(({ args }) => args);
  const check = (found: Input) =>
    planOnReading(
      found,
      named(clauses, "-t"),
      (reading) => planSessions(clauses, reading.deriving(names).columns),
    );
  const found = await Input.prepare(planInput(clauses), { printsAll: false, check });
  const [reading, plan] = check(found);
  const input = reading.deriving(names);
  const printer = new Printer(planChannels(clauses, sessionColumns(plan, input.columns)));
  const outputs = printer.plans.flat();
  if (!isClearToRun(input, outputs, settings)) return;

  const sessions = new Sessions(plan, input.columns, (rows) => printer.consume(rows));
  const consumer: Consumer = {
    used: new Set([plan.time, ...plan.keys]),
    ordered: true,
    consume(rows) {
      const refusal = sessions.add(rows);
      return refusal && { ...refusal, isFatal: true };
    },
    take: () => printer.take(),
    summarize() {},
  };
  const context = { inputs: input.paths, threads: settings.threads };
  const counts = await withOutputs(printer, context, async (write) => {
    const outcome = await runJob(input, { consumer, task: "aq_sess", plan, write }, settings);
    sessions.end();
    return outcome;
  });
  reportCounts(settings, counts, sessions.delivered * outputs.length);
}

export const command: Command = {
  synopsis: ["[-f File...] [-d Column...] -t Column -k Column... -tout Time [-o File]"],
  options: OPTIONS,
  tables: { ...LOG_TABLES, ...RECORD_TABLES },
  examples: [
    {
      about: "List each user's visits, where a gap of half an hour ends one",
      command: "aq_sess -f hits.csv -t time -k user -tout 30m",
    },
    {
      about: "The same for a web log, whose lines may be up to a minute out of order",
      command: "aq_sess -f,eok access.log.gz -t ts -k ip -tout 30m -ttol 1m",
    },
    {
      about: "Sort the events first",
      command: "aq_ord -f hits.csv -sort time -o,aq - | aq_sess -t time -k user -tout 30m",
    },
  ],
  common: {
    "Options": ["-f", "-t", "-k", "-tout", "-ttol", "-trim", "-o", "-c"],
    "Columns of a web log": ["ip", "ts", "method", "country"],
    "Input attributes": ["eok"],
  },
  run,
};
