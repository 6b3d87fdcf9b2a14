/** Sets of `-o` and `-c`, turned into plans, for tools whose outputs all get the same rows. */
import { type Clause, type Entry, inClause, named } from "../cli/mod.ts";
import { destinationOf } from "../io/mod.ts";
import { type Column, requireName } from "../values/mod.ts";
import {
  isFinished,
  type OutputPlan,
  planDestination,
  sharingError,
  spreadNotitle,
} from "./_output_plan.ts";
import { selectColumns } from "./_selection.ts";
import { forTerminal } from "./_terminal.ts";

export interface OutputSet extends OutputPlan {
  /** For each of its columns, the column of the rows that it shows. */
  readonly picks: readonly number[];
}

export const OUTPUT_SET_OPTIONS: readonly Entry[] = [
  {
    syntax: "-o[,Attributes] File",
    help: "An output. There may be several. Default: -, standard output.",
  },
  { syntax: "-c Column...", help: "The columns of the output before it. Default: all." },
];

const DEFAULT_OUTPUT: Clause = { name: "-o", attributes: [], args: ["-"] };

/** Each `-o`, given or implied, with the arguments of the `-c` options that follow it. */
export function pairOutputs(clauses: readonly Clause[]): { output: Clause; words: string[] }[] {
  const given = named(spreadNotitle(clauses), "-o", "-c");
  const pairs: { output: Clause; words: string[] }[] = [];
  for (const clause of given[0]?.name === "-o" ? given : [DEFAULT_OUTPUT, ...given]) {
    if (clause.name === "-o") pairs.push({ output: clause, words: [] });
    else pairs.at(-1)!.words.push(...clause.args);
  }
  return pairs;
}

/** Plans one output of rows with these `columns`. `words` are the arguments of its `-c`, in which `*` stands for the first `shown` columns. */
export function planOutputSet(
  output: Clause,
  words: readonly string[],
  columns: readonly Column[],
  shown = columns.length,
): OutputSet {
  const all = columns.map((column, index) => ({ ...column, index }));
  const selected = inClause(
    { name: "-c", attributes: [], args: words },
    () =>
      selectColumns(words, {
        find: (name) => all[requireName(all, name)],
        expand: (word) => word === "*" ? all.slice(0, shown) : undefined,
      }),
  );
  return {
    ...inClause(output, () => planDestination(output.args[0], output.attributes)),
    columns: selected,
    picks: selected.map(({ source }) => source.index),
  };
}

/** The outputs of a command, grouped by destination. Each group is one channel. */
export type Channels = readonly (readonly OutputSet[])[];

export function groupByDestination(sets: readonly OutputSet[]): Channels {
  const channels = [...Map.groupBy(sets, ({ path }) => destinationOf(path)).values()];
  const finished = channels.filter((sets) => sets.length > 1).flat().find(isFinished);
  if (finished !== undefined) throw sharingError(finished);
  return channels.map((sets) => sets.length === 1 ? sets.map(forTerminal) : sets);
}

export function planChannels(
  clauses: readonly Clause[],
  columns: readonly Column[],
  shown?: number,
): Channels {
  const pairs = pairOutputs(clauses);
  return groupByDestination(
    pairs.map(({ output, words }) => planOutputSet(output, words, columns, shown)),
  );
}
