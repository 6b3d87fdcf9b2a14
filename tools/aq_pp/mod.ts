import {
  type Clause,
  type Command,
  type Entry,
  named,
  parseSettings,
  SETTING_OPTIONS,
  type Settings,
} from "../../core/cli/mod.ts";
import { EXPRESSION_TABLES } from "../../core/expr/mod.ts";
import {
  Input,
  INPUT_OPTIONS,
  INPUT_TABLES,
  LOG_TABLES,
  planInput,
  planOnReading,
  type SourcePlan,
} from "../../core/formats/mod.ts";
import {
  OUTPUT_ATTRIBUTES,
  rulesForTerminal,
  SELECTION_FORMS,
  selectsAll,
  Sinks,
} from "../../core/formats/writing.ts";
import { refuseOverwrite, type Sink } from "../../core/io/mod.ts";
import { CAT_OPTION, JOIN_TABLES, planCat } from "../../core/joins/mod.ts";
import {
  asToolError,
  OutputClosed,
  printCounts,
  ToolError,
  usageError,
  warn,
} from "../../core/messages/mod.ts";
import { FILE_VARIABLE } from "../../core/rules/builtin.ts";
import { CONDITION_OPTIONS } from "../../core/rules/chain.ts";
import { type Channel, preparePlan, Program, type ProgramPlan } from "../../core/rules/mod.ts";
import { type Chunk, type Outcome, runJob } from "../../core/run/mod.ts";
import {
  IMPORT_ATTRIBUTES,
  IMPORT_MODULE_OPTION,
  lacksSpec,
  writeNewSpecs,
} from "../../core/udb/import_rule.ts";
import { allOf, SERVER_OPTIONS } from "../../core/udb/mod.ts";
import { outcomeOf, reportOnSignal } from "./incomplete.ts";
import { parseAnyEdition } from "./older.ts";
import { filesRead, loadPlan, refuseSharedStdin, reloadImports, ruleClauses } from "./plan.ts";
import { RULES } from "./task.ts";

const OPTIONS: readonly Entry[] = [
  ...INPUT_OPTIONS,
  CAT_OPTION,
  {
    syntax: "-exp[,Attributes] Db[:Table] [Option...] --",
    help: "Read an export from Udb, in place of -f and -d. The options are aq_udb's.",
  },
  {
    syntax: "-cnt[,Attributes] Db[:Table] [Option...] --",
    help: "Read a count from Udb, likewise.",
  },
  ...RULES,
  {
    syntax: "-c Column...",
    help: "The columns of the output or -imp,key= before it. Default: all but the variables.",
  },
  ...SERVER_OPTIONS,
  IMPORT_MODULE_OPTION,
  ...CONDITION_OPTIONS,
  ...SETTING_OPTIONS,
];

async function planSources(clauses: readonly Clause[]): Promise<SourcePlan[]> {
  const [query, another] = named(clauses, "-exp", "-cnt");
  if (query === undefined) return planInput(clauses);
  const other = another ?? named(clauses, "-f", "-d")[0];
  if (other !== undefined) {
    throw usageError(`${query.name} is the input, with its columns; remove ${other.name}`);
  }
  const { planUdbInput } = await import("../aq_udb/as_input.ts");
  return [await planUdbInput([[query.name, ...query.attributes].join(","), ...query.args])];
}

/** Runs the program over the input. Whatever happens, what has been written is closed properly. */
async function execute(
  input: Input,
  program: Program,
  plan: ProgramPlan,
  settings: Settings,
): Promise<Outcome<number>> {
  await using files = new Sinks(input.paths, settings.threads);
  const inputs = [...input.paths, ...filesRead(plan.clauses)];
  const sinks: Sink[] = [];
  const write = ({ channel, bytes }: Chunk) => sinks[channel].write(bytes);
  const writeOwn = async () => {
    for (const chunk of program.take()) await write(chunk);
  };
  const closeAll = () => allOf(sinks.map(async (sink) => await sink?.close()));
  using _ = reportOnSignal(program);
  try {
    // Servers come first, so that one that is down costs no file its contents.
    const isFile = ({ path }: Channel) => Number(path !== undefined);
    const channels = program.channels.toSorted((first, second) => isFile(first) - isFile(second));
    for (const channel of channels) {
      sinks[program.channels.indexOf(channel)] = await channel.open(files, inputs);
    }
    program.open();
    await files.writeTitles(writeOwn);
    const outcome = await runJob(
      input,
      { consumer: program, task: "aq_pp", plan, write },
      settings,
    );
    program.close();
    await writeOwn();
    await closeAll();
    await files.close();
    return outcome;
  } catch (error) {
    for (const delivery of program.deliveries) delivery.abandon();
    await closeAll().catch(() => {});
    const outcome = outcomeOf(program);
    if (outcome === undefined || error instanceof OutputClosed) throw error;
    const { exitCode, message } = asToolError(error);
    if (message !== "") warn(message);
    throw new ToolError(exitCode, outcome);
  }
}

function bindPlan(
  prepared: ProgramPlan,
  input: Input,
  report: (doubt: string) => void,
): [Input, Program] {
  return planOnReading(input, prepared.clauses, ({ columns }) => {
    const doubts: string[] = [];
    const program = new Program(prepared, columns, RULES, (doubt) => doubts.push(doubt));
    doubts.forEach((doubt) => report(doubt));
    return program;
  });
}

export async function runClauses(clauses: readonly Clause[]): Promise<void> {
  const settings = parseSettings(clauses);
  const rules = rulesForTerminal(ruleClauses(clauses));
  const sources = [...await planSources(clauses), ...planCat(clauses)];
  refuseSharedStdin(sources, rules);
  let plan = await loadPlan(rules, settings.test === 1);
  const prepared = await preparePlan(plan, RULES);
  const detected = await Input.prepare(sources, {
    printsAll: rules.some(({ name, details = [] }, index) =>
      (name === "-o" || (name === "-imp" && lacksSpec(plan.resources[index]))) &&
      selectsAll(named(details, "-c").flatMap(({ args }) => args))
    ),
    check: (input) => bindPlan(prepared, input, () => {}),
  });
  // How a module uses a column cannot be seen, and text loses nothing.
  const found = named(rules, "-pmod").length > 0 ? detected.withMarkersAsText() : detected;
  let [input, program] = bindPlan(prepared, found, warn);
  refuseOverwrite(
    [...input.paths, ...filesRead(rules)],
    program.channels.flatMap(({ path }) => path ?? []),
  );
  if (settings.test === 1) return;
  input.check();
  if (!settings.test && writeNewSpecs(program.deliveries)) {
    plan = await reloadImports(plan);
    [input, program] = bindPlan(await preparePlan(plan, RULES), found, () => {});
  }
  for (const load of program.loading) await load();
  if (settings.test > 1) {
    for (const server of [...sources, ...program.deliveries]) await server.test?.();
    return;
  }
  const { records, errors, summaries } = await execute(input, program, plan, settings);
  const out = summaries.reduce((sum, count) => sum + count, program.summarize());
  if (settings.stat) printCounts(settings.tag, { rec: records, err: errors, out });
}

export const command: Command = {
  synopsis: ["[-f File...] [-d Column...] [Rule...] [-o File] [-c Column...] [-imp Db:Table]"],
  options: OPTIONS,
  tables: {
    ...LOG_TABLES,
    ...INPUT_TABLES,
    ...JOIN_TABLES,
    "Output attributes": [...OUTPUT_ATTRIBUTES, FILE_VARIABLE],
    "Forms in -c": SELECTION_FORMS,
    "Import attributes": IMPORT_ATTRIBUTES,
    ...EXPRESSION_TABLES,
  },
  examples: [
    {
      about: "Keep some rows, and add a column",
      command:
        "aq_pp -f sales.csv -filt 'country == \"PT\"' -eval f:tax 'amount * 0.23' -c user tax",
    },
    {
      about: "The server errors of a web log as JSON lines, skipping broken lines",
      command: "aq_pp -f,eok access.log.gz -filt 'status >= 500' -c time ip path -o,jsn -",
    },
    {
      about: "Add each user's name from a second file, and write Parquet",
      command: "aq_pp -f sales.csv -cmb,+1 users.csv s:user s:name -o sales.parquet",
    },
    {
      about: "Load a web log into Udb",
      command: "aq_pp -f,eok access.log.gz -imp,key=ip,time=ts web:hit",
    },
  ],
  common: {
    "Options": ["-f", "-d", "-filt", "-eval", "-cmb", "-uniq", "-top", "-o", "-c", "-imp"],
    "Columns of a web log": ["ip", "ts", "method", "country"],
    "Input attributes": ["eok"],
    "Output attributes": ["jsn", "notitle"],
  },
  run: (args) => runClauses(parseAnyEdition(args, OPTIONS)),
};
