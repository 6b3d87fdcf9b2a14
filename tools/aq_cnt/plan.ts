/** The key options of aq_cnt, turned into plans for the counters and their reports. */
import { type Clause, inClause, named } from "../../core/cli/clauses.ts";
import { usageError } from "../../core/cli/errors.ts";
import { type Field, parseFields } from "../../core/formats/fields.ts";
import type { OutputColumn } from "../../core/formats/format.ts";
import { planInput, type SourcePlan } from "../../core/formats/input_plan.ts";
import { type OutputPlan, planDestination } from "../../core/formats/output_plan.ts";
import type { KeyPlan } from "../../core/keys/key_counter.ts";
import { STATISTIC_NAMES } from "../../core/keys/statistics.ts";
import { checkName, indexOfName, requireName, sameName } from "../../core/values/spec.ts";
import { type Column, isInteger, isNumeric } from "../../core/values/types.ts";

export interface Key {
  /** Its label in the summary, if it is to be there. */
  readonly name?: string;
  readonly plan: KeyPlan;
  readonly report?: OutputPlan;
}

const STATISTICS_PREFIX = /^stats?:/i;
/** Ends the name of the first of a column's figures. */
const SUM_SUFFIX = ".sum";
const COUNT: Column = { name: "Count", type: "L" };
const MERGED_REPORT: Clause = { name: "-kX", attributes: [], args: ["-", "-", "."] };
const SUMMARY: Clause = { name: "-o", attributes: [], args: ["-"] };

function figuresOf(name: string): Column[] {
  return STATISTIC_NAMES.map((figure) => ({ name: `${name}.${figure}`, type: "F" }));
}

/** The fields of `-kX` output, from a `-d` that lists its key columns and then its `STATS:` columns. */
function parseMergeFields(specs: readonly string[]): Field[] {
  const keyCount = specs.filter((spec) => !STATISTICS_PREFIX.test(spec)).length;
  if (specs.slice(0, keyCount).some((spec) => STATISTICS_PREFIX.test(spec))) {
    throw usageError("the STATS: columns come last, as -kX writes them");
  }
  const statistics = specs.slice(keyCount).map((spec) =>
    checkName(spec.replace(STATISTICS_PREFIX, ""))
  );
  // The brackets keep the count apart from any key column that is itself called Count.
  return [
    ...parseFields(specs.slice(0, keyCount)),
    { ...COUNT, name: "(Count)" },
    ...statistics.flatMap(figuresOf),
  ];
}

export function planSources(clauses: readonly Clause[]): SourcePlan[] {
  if (named(clauses, "-fX").length === 0) return planInput(clauses);
  if (named(clauses, "-f").length > 0) throw usageError("-f and -fX exclude each other");
  return planInput(
    clauses.map((clause) => clause.name === "-fX" ? { ...clause, name: "-f" } : clause),
    parseMergeFields,
  );
}

/** Where the count is among the columns of `-kX` output: after the key, and before any statistics. */
export function findCountColumn(columns: readonly Column[]): number {
  const firstFigure = columns.findIndex(({ name }) => name.endsWith(SUM_SUFFIX));
  const index = (firstFigure < 0 ? columns.length : firstFigure) - 1;
  if (index < 0 || !/^\(?count\)?$/i.test(columns[index].name) || !isInteger(columns[index].type)) {
    throw usageError("-fX reads the output of -kX, but this input has no Count column; use -f");
  }
  return index;
}

/** What `.` stands for in a merge: every key column and statistic of the input. */
function everything(
  columns: readonly Column[],
  countColumn: number | undefined,
  withStatistics: boolean,
): string[] {
  if (countColumn === undefined) {
    throw usageError('"." stands for the columns of -fX input; name the columns');
  }
  const statistics = columns.filter(({ name }) => name.endsWith(SUM_SUFFIX)).map(({ name }) =>
    `STATS:${name.slice(0, -SUM_SUFFIX.length)}`
  );
  return [
    ...columns.slice(0, countColumn).map(({ name }) => name),
    ...withStatistics ? statistics : [],
  ];
}

function findStatistic(
  name: string,
  columns: readonly Column[],
  isMerge: boolean,
): { index: number; name: string } {
  if (isMerge) {
    const index = indexOfName(columns, name + SUM_SUFFIX);
    if (index < 0) {
      throw usageError(
        `the input has no statistics of "${name}"; list them in -d as STATS:${name}`,
      );
    }
    return { index, name: columns[index].name.slice(0, -SUM_SUFFIX.length) };
  }
  const index = requireName(columns, name);
  if (!isNumeric(columns[index].type)) {
    throw usageError(`STATS:${name} needs a numeric column, not ${columns[index].type}`);
  }
  return { index, name: columns[index].name };
}

function planKey(clause: Clause, columns: readonly Column[], countColumn: number | undefined): Key {
  const hasCounts = clause.name === "-kX";
  const [label, ...given] = clause.args.slice(clause.name === "-k" ? 0 : 1);
  const words = given.flatMap((word) =>
    word === "." ? everything(columns, countColumn, hasCounts) : [word]
  );
  const keyColumns = words.filter((word) => !STATISTICS_PREFIX.test(word))
    .map((name) => requireName(columns.slice(0, countColumn), name));
  const statistics = words.filter((word) => STATISTICS_PREFIX.test(word))
    .map((word) =>
      findStatistic(word.replace(STATISTICS_PREFIX, ""), columns, countColumn !== undefined)
    );
  if (statistics.length > 0 && !hasCounts) throw usageError("STATS: belongs to -kX");
  if (keyColumns.length === 0 && !hasCounts) throw usageError("the input has no key columns");

  const name = label.replace(/^wqy:/i, "");
  const splitsQuery = name !== label;
  if (splitsQuery && (keyColumns.length !== 1 || columns[keyColumns[0]].type !== "S")) {
    throw usageError("a wqy: key is exactly one string column");
  }
  const reported = [
    ...keyColumns.map((index) => columns[index]),
    ...hasCounts ? [COUNT, ...statistics.flatMap(({ name }) => figuresOf(name))] : [],
  ].map(({ name, type }): OutputColumn => ({ label: name, type }));
  return {
    name: name === "" || name === "-" ? undefined : name,
    plan: {
      columns: keyColumns,
      statistics: statistics.map(({ index }) => index),
      splitsQuery,
      countColumn,
    },
    report: clause.name === "-k"
      ? undefined
      : { ...planDestination(clause.args[0], clause.attributes), columns: reported },
  };
}

export function planKeys(
  clauses: readonly Clause[],
  columns: readonly Column[],
  countColumn?: number,
): Key[] {
  const keys: Key[] = [];
  for (const clause of named(clauses, "-k", "-kx", "-kX")) {
    inClause(clause, () => {
      const key = planKey(clause, columns, countColumn);
      if (key.name !== undefined && keys.some(({ name }) => sameName(name ?? "", key.name!))) {
        throw usageError(`the key name "${key.name}" is used twice`);
      }
      keys.push(key);
    });
  }
  return keys;
}

/** Adds the outputs that go to standard output without being asked for. */
export function withDefaultOutputs(clauses: readonly Clause[]): Clause[] {
  const has = (...names: string[]) => named(clauses, ...names).length > 0;
  const needsReport = has("-fX") && !has("-kx", "-kX", "-o");
  const needsSummary = !has("-o") && (has("-k") || !has("-fX", "-kx", "-kX"));
  return [...clauses, ...needsReport ? [MERGED_REPORT] : [], ...needsSummary ? [SUMMARY] : []];
}

export function planSummaries(clauses: readonly Clause[], keys: readonly Key[]): OutputPlan[] {
  const labels = ["row", ...keys.flatMap(({ name }) => name ?? [])];
  const columns = labels.map((label): OutputColumn => ({ label, type: "L" }));
  return named(clauses, "-o").map((clause) => ({
    ...inClause(clause, () => planDestination(clause.args[0], clause.attributes)),
    columns,
  }));
}
