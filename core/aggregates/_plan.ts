/** Turns the words `Column... Aggregate:Column...` into a plan for a `KeyCounter`. */
import { usageError } from "../messages/mod.ts";
import { type Column, indexOfName, isNumeric, requireName, sameName } from "../values/mod.ts";
import type { Siblings } from "./_aggregate.ts";
import { locateFigures } from "./_reports.ts";
import { aggregateName } from "./_table.ts";
import {
  COUNT_COLUMN,
  figuresOf,
  refuseSqlCall,
  type Term,
  termOf,
  termText,
  termTitled,
  unknownAggregate,
} from "./_terms.ts";

export interface AggregatePlan {
  readonly name: string;
  /** In a merge, the first of its figures. */
  readonly column: number;
  /** In a merge those of the input, and otherwise those of the output. */
  readonly siblings: Siblings;
}

export interface KeyPlan {
  readonly columns: readonly number[];
  readonly aggregates: readonly AggregatePlan[];
  /** Whether each `&`-separated part of the one column is a key. Threads cannot share such a count. */
  readonly splitsQuery: boolean;
  /** Whether it has no key, and reports one row even for no input. */
  readonly hasTotal: boolean;
  /** In a merge of earlier counts, the column that holds them. */
  readonly countColumn?: number;
}

export interface Grouping {
  readonly plan: KeyPlan;
  /** The keys, Count, and the figures. */
  readonly output: Column[];
}

/** The input columns that the words name. */
export function groupedNames(words: readonly string[]): string[] {
  return words.map((word) => termOf(word)?.name ?? word);
}

/** The term with its column's own spelling, and the place of that column. */
function locate(term: Term, columns: readonly Column[]): Term & { column: number } {
  const column = requireName(columns, term.name);
  const { name, type } = columns[column];
  if (term.aggregate.needsNumbers && !isNumeric(type)) {
    throw usageError(
      `${termText(term)} needs a numeric column, not ${type}; ` +
        "text takes COUNT, UNIQ, FIRST and LAST",
    );
  }
  return { ...term, name, column };
}

/** The figures of the column `name` in a report. Of two alike, the one nearest after `place` counts. */
function siblingsAt(report: readonly Column[], place: number, name: string): Siblings {
  const siblings: Record<string, Siblings[string]> = {};
  for (let step = 0; step < report.length; step++) {
    const index = (place + step) % report.length;
    const term = termTitled(report[index].name);
    if (term === undefined || !sameName(term.name, name)) continue;
    siblings[term.aggregate.figures[0]] ??= { offset: index - place, type: report[index].type };
  }
  return siblings;
}

/** With `countColumn`, the input is an earlier report, and the plan merges it. */
export function planGrouping(
  words: readonly string[],
  columns: readonly Column[],
  countColumn?: number,
): Grouping {
  const isMerge = countColumn !== undefined;
  const keys = words.filter((word) => termOf(word) === undefined).map((word) => {
    if (word.includes(":") && indexOfName(columns, word) < 0) throw unknownAggregate(word);
    refuseSqlCall(word);
    return requireName(columns.slice(0, countColumn), word);
  });
  const terms = words.flatMap((word) => termOf(word) ?? [])
    .map((term) => isMerge ? locateFigures(term, columns) : locate(term, columns));
  const positional = terms.find(({ aggregate }) => aggregate.isPositional);
  if (isMerge && positional !== undefined && new Set(keys).size < countColumn) {
    throw usageError(
      `${termText(positional)} cannot be merged across groups; name all the key columns, ` +
        "or count the original files",
    );
  }
  const figures = terms.map((term) => figuresOf(term, columns[term.column].type));
  const output = [...keys.map((index) => columns[index]), COUNT_COLUMN, ...figures.flat()];
  const aggregates = terms.map(({ aggregate, name, column }, index) => ({
    name: aggregateName(aggregate),
    column,
    siblings: isMerge
      ? siblingsAt(columns, column, name)
      : siblingsAt(output, output.indexOf(figures[index][0]), name),
  }));
  const hasTotal = keys.length === 0;
  return { plan: { columns: keys, aggregates, splitsQuery: false, hasTotal, countColumn }, output };
}
