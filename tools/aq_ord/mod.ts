import {
  type Command,
  type Entry,
  named,
  parseClauses,
  parseSettings,
  renamed,
  SETTING_OPTIONS,
} from "../../core/cli/mod.ts";
import { Input, INPUT_OPTIONS, LOG_TABLES, planInput } from "../../core/formats/mod.ts";
import {
  OUTPUT_SET_OPTIONS,
  pairOutputs,
  planChannels,
  selectsAll,
} from "../../core/formats/writing.ts";
import { Blocks, mergeInputs, type Runs, sortInMemory } from "../../core/order/mod.ts";
import {
  isClearToRun,
  OLDER_RECORD_OPTIONS,
  RECORD_TABLES,
  reportCounts,
  SMALL_BLOCK_SIZE,
  withOutputs,
} from "../../core/run/mod.ts";
import { Printer } from "../../core/run/printer.ts";
import { columnsNamed, isMerge, planBlocks, planSort, SORT_ATTRIBUTES } from "./plan.ts";

const OPTIONS: readonly Entry[] = [
  ...INPUT_OPTIONS,
  { syntax: "-sort[,Attributes] Column...", help: "The columns to sort by, the main one first." },
  {
    syntax: "-blk Count Prefix",
    help:
      "Sort Count records at a time into Prefix-1.bin, Prefix-2.bin and so on, and merge those.",
  },
  { syntax: "-blk_only Count Prefix", help: "Like -blk, without the merge and the output." },
  ...OUTPUT_SET_OPTIONS,
  ...SETTING_OPTIONS,
];

const OLDER = [...OLDER_RECORD_OPTIONS, renamed("-dec", "-dec")];

async function run(args: string[]): Promise<void> {
  const clauses = parseClauses(args, OPTIONS, OLDER);
  const settings = parseSettings(clauses);
  const merges = isMerge(clauses);
  const blockPlan = planBlocks(clauses);
  const blockSize = merges ? SMALL_BLOCK_SIZE : undefined;
  const sources = planInput(clauses).map((source) => ({ ...source, blockSize }));
  const names = columnsNamed(clauses);
  const found = await Input.prepare(sources, {
    printsAll: blockPlan !== undefined ||
      pairOutputs(clauses).some(({ words }) => selectsAll(words)),
    check(found) {
      const input = found.deriving(names);
      planSort(clauses, input);
      planChannels(clauses, input.columns, input.ownColumns.length);
    },
  });
  const input = found.deriving(names);
  const sort = planSort(clauses, input);
  const hasOutput = named(clauses, "-blk_only").length === 0;
  const printer = new Printer(
    hasOutput ? planChannels(clauses, input.columns, input.ownColumns.length) : [],
  );
  const outputs = printer.plans.flat();
  const blocks = blockPlan && new Blocks(input, sort, blockPlan);
  blocks?.refuseClashes(outputs.map(({ path }) => path));
  if (!isClearToRun(input, outputs, settings)) return;

  const context = { inputs: input.paths, threads: settings.threads };
  const counts = await withOutputs(printer, context, async (write) => {
    if (merges) return await mergeInputs(input, sort, printer, write, settings.verbose);
    if (blocks === undefined) {
      const whole: Runs = {
        channels: printer.plans,
        length: Infinity,
        deliver: (writeRun) => writeRun(write),
      };
      return await sortInMemory(input, sort, whole, settings);
    }
    const saved = await blocks.save(settings);
    if (hasOutput) await blocks.merge(printer, write);
    else blocks.warnOfLeftovers();
    return saved;
  });
  reportCounts(settings, counts);
}

export const command: Command = {
  synopsis: [
    "[-f File...] [-d Column...] -sort Column... [-blk Count Prefix] [-o File] [-c Column...]",
    "[-f File...] [-d Column...] -sort Column... -blk_only Count Prefix",
  ],
  options: OPTIONS,
  tables: { "Sort attributes": SORT_ATTRIBUTES, ...LOG_TABLES, ...RECORD_TABLES },
  examples: [
    {
      about: "Put the largest sales first",
      command: "aq_ord -f sales.csv -sort,dec amount",
    },
    {
      about: "Sort more than fits in memory, ten million records at a time",
      command: "aq_ord -f hits.csv -sort user time -blk 10000000 /tmp/hits",
    },
    {
      about: "Merge sorted files",
      command: "aq_ord -f mon.csv tue.csv -sort,mrg user time",
    },
  ],
  common: {
    "Options": ["-f", "-sort", "-blk", "-o", "-c"],
    "Sort attributes": ["dec", "ncas", "mrg"],
    "Columns of a web log": ["ip", "ts", "method", "country"],
    "Input attributes": ["eok"],
    "Output attributes": ["jsn", "tsv", "notitle"],
  },
  run,
};
