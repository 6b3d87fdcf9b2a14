import { parseClauses } from "../../core/cli/clauses.ts";
import type { Command, Entry } from "../../core/cli/command.ts";
import { printCounts, warn } from "../../core/cli/messages.ts";
import { parseSettings, SETTING_OPTIONS } from "../../core/cli/settings.ts";
import { BUILTIN_VARIABLES } from "../../core/expr/check.ts";
import { FUNCTIONS } from "../../core/expr/functions/table.ts";
import { Input } from "../../core/formats/input.ts";
import { INPUT_OPTIONS, INPUT_TABLES, planInput } from "../../core/formats/input_plan.ts";
import { Sinks } from "../../core/formats/output.ts";
import { OUTPUT_ATTRIBUTES, spreadNotitle } from "../../core/formats/output_plan.ts";
import { SELECTION_FORMS } from "../../core/formats/selection.ts";
import { refuseOverwrite, type Sink } from "../../core/io/sink.ts";
import { CONDITION_OPTIONS } from "../../core/rules/chain.ts";
import { Program } from "../../core/rules/program.ts";
import { runJob } from "../../core/run/run.ts";
import type { Chunk } from "../../core/run/task.ts";
import { OLDER } from "./older.ts";
import { filesRead, loadPlan, ruleClauses } from "./plan.ts";
import { RULES } from "./task.ts";

const OPTIONS: readonly Entry[] = [
  ...INPUT_OPTIONS,
  ...RULES,
  {
    syntax: "-c Column...",
    help: "The columns of the output before it. Default: all but the variables.",
  },
  ...CONDITION_OPTIONS,
  ...SETTING_OPTIONS,
];

async function run(args: string[]): Promise<void> {
  const clauses = spreadNotitle(parseClauses(args, OPTIONS, OLDER));
  const settings = parseSettings(clauses);
  const rules = ruleClauses(clauses);
  const input = await Input.prepare(planInput(clauses));
  const plan = await loadPlan(rules, settings.test === 1);
  const program = new Program(plan, input.columns, RULES, warn);
  refuseOverwrite(
    [...input.paths, ...filesRead(rules)],
    program.channels.flatMap(({ path }) => path ?? []),
  );
  if (settings.test !== 1) input.check();
  if (settings.test > 0) return;

  const sinks = new Sinks();
  const opened: Sink[] = [];
  for (const channel of program.channels) opened.push(await channel.open(sinks));
  const write = ({ channel, bytes }: Chunk) => opened[channel].write(bytes);
  const writeOwn = async () => {
    for (const chunk of program.take()) await write(chunk);
  };
  program.open();
  await writeOwn();
  const { records, errors, summaries } = await runJob(input, {
    consumer: program,
    task: "aq_pp",
    plan,
    write,
  }, settings);
  program.close();
  await writeOwn();
  await sinks.close();
  const out = summaries.reduce((sum, count) => sum + count, program.summarize());
  if (settings.stat) printCounts(settings.tag, { rec: records, err: errors, out });
}

export const command: Command = {
  synopsis: ["[-f File...] -d Column... [Rule...] [-o File] [-c Column...] [-imp Db:Table]"],
  options: OPTIONS,
  tables: {
    ...INPUT_TABLES,
    "Output attributes": OUTPUT_ATTRIBUTES,
    "Forms in -c": SELECTION_FORMS,
    "Functions": [...BUILTIN_VARIABLES, ...FUNCTIONS],
  },
  examples: [
    {
      about: "Skip the title line, keep some rows, and add a column",
      command:
        "aq_pp -f,+1 sales.csv -d s:user s:country f:amount \\\n  -filt 'country == \"PT\"' -eval f:tax 'amount * 0.23' -c user tax",
    },
    {
      about: "Sum a column",
      command:
        "aq_pp -f,+1 sales.csv -d X X f:amount -var f:total 0 -eval total 'total + amount' -ovar -",
    },
    {
      about: "Load a web log into Udb, skipping broken lines",
      command:
        "aq_pp -f,eok access.log.gz -d ip:ip sep:' ' X sep:'[' s:date sep:']' \\\n  -eval i:time 'DateToTime(date, \"%d.%b.%Y.%H.%M.%S.%z\")' -imp web:hits",
    },
  ],
  run,
};
