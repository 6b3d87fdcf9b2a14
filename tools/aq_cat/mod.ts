import {
  type Command,
  type Entry,
  parseClauses,
  parseSettings,
  SETTING_OPTIONS,
} from "../../core/cli/mod.ts";
import { INPUT_OPTIONS, planInput } from "../../core/formats/mod.ts";
import { OUTPUT_SET_OPTIONS, planChannels } from "../../core/formats/writing.ts";
import {
  isClearToRun,
  OLDER_RECORD_OPTIONS,
  RECORD_TABLES,
  reportCounts,
  withOutputs,
} from "../../core/run/mod.ts";
import { multiplex, prepareStreams } from "../../core/run/multiplex.ts";
import { Printer } from "../../core/run/printer.ts";
import { isVerbatim, planVerbatim } from "./verbatim_plan.ts";

/** Unlike the other tools, aq_cat does not detect the columns of text. */
const COLUMNS_HELP = "The fields of a record, in order, each as Type[,Attributes]:Name. " +
  "Default: pass records on as they stand.";

const OPTIONS: readonly Entry[] = [
  ...INPUT_OPTIONS.map((option) =>
    option.syntax.startsWith("-d ") ? { ...option, help: COLUMNS_HELP } : option
  ),
  ...OUTPUT_SET_OPTIONS,
  ...SETTING_OPTIONS,
];

async function run(args: string[]): Promise<void> {
  const clauses = parseClauses(args, OPTIONS, OLDER_RECORD_OPTIONS);
  const settings = parseSettings(clauses);
  const verbatim = isVerbatim(clauses) ? planVerbatim(clauses) : undefined;
  const input = await prepareStreams(verbatim?.sources ?? planInput(clauses));
  const printer = new Printer(verbatim?.channels ?? planChannels(clauses, input.columns));
  const outputs = printer.plans.flat();
  if (!isClearToRun(input, outputs, settings)) return;
  const counts = await withOutputs(
    printer,
    { inputs: input.paths, threads: settings.threads },
    (write) => multiplex(input, printer, write, settings),
  );
  reportCounts(settings, counts, (counts.records - counts.errors) * outputs.length);
}

export const command: Command = {
  synopsis: [
    "[-f File...] [-o File] [-c Number|First-Last...]",
    "[-f File...] -d Column... [-o File] [-c Column...]",
  ],
  options: OPTIONS,
  tables: RECORD_TABLES,
  examples: [
    {
      about: "Join the output of two commands, without their titles and without mixing up lines",
      command: "aq_cat -f,+1 <(zcat mon.csv.gz) <(zcat tue.csv.gz)",
    },
    { about: "Pick fields by number, as they stand", command: "aq_cat -f sales.csv -c 3-1 5" },
    {
      about: "Join text and binary input",
      command: "aq_cat -f,+1 mon.csv -f,bin tue.bin -d s:user f:amount -o,aq week.aq",
    },
  ],
  common: {
    "Options": ["-f", "-d", "-o", "-c"],
    "Input attributes": ["+Num", "sep", "eok"],
  },
  run,
};
