/** The key options of aq_cnt, turned into plans for the counters and their reports. */
import {
  type Aggregate,
  aggregateName,
  AGGREGATES,
  findAggregate,
  type KeyPlan,
} from "../../core/aggregates/mod.ts";
import { type Clause, inClause, named } from "../../core/cli/mod.ts";
import { type Field, parseFields } from "../../core/formats/fields.ts";
import { type OutputColumn, planInput, type SourcePlan } from "../../core/formats/mod.ts";
import { type OutputPlan, planDestination } from "../../core/formats/writing.ts";
import { usageError } from "../../core/messages/mod.ts";
import {
  checkName,
  type Column,
  indexOfName,
  isInteger,
  isNumeric,
  requireName,
  sameName,
} from "../../core/values/mod.ts";

export interface Key {
  /** Its label in the summary, if it is to be there. */
  readonly name?: string;
  readonly plan: KeyPlan;
  readonly report?: OutputPlan;
}

const COUNT: Column = { name: "Count", type: "L" };
const MERGED_REPORT: Clause = { name: "-kX", attributes: [], args: ["-", "-", "."] };
const SUMMARY: Clause = { name: "-o", attributes: [], args: ["-"] };

/** An aggregate of the column with this name. */
interface Term {
  readonly aggregate: Aggregate;
  readonly name: string;
}

/** Reads `Aggregate:Column`, if the word is that. */
function termOf(word: string): Term | undefined {
  const [, prefix = "", name] = word.match(/^([^:]*):(.*)$/s) ?? [];
  const aggregate = findAggregate(prefix);
  return aggregate && { aggregate, name };
}

function termText({ aggregate, name }: Term): string {
  return `${aggregateName(aggregate)}:${name}`;
}

function figuresOf({ aggregate, name }: Term): Column[] {
  return aggregate.figures.map((figure) => ({
    ...figure,
    name: `${name}.${figure.name}`,
    isNullable: true,
  }));
}

/** The term whose figures start with this column of `-kX` output, if any. */
function termAt({ name: title }: Column): Term | undefined {
  const name = title.replace(/\.[^.]*$/, "");
  return AGGREGATES.map((aggregate) => ({ aggregate, name })).find((term) =>
    figuresOf(term)[0].name === title
  );
}

/** The fields of `-kX` output, from a `-d` that lists its key columns and then its aggregates. */
function parseMergeFields(specs: readonly string[]): Field[] {
  const terms = specs.flatMap((spec) => termOf(spec) ?? []);
  const keySpecs = specs.slice(0, specs.length - terms.length);
  if (keySpecs.some(termOf)) {
    throw usageError(
      `the ${aggregateName(terms[0].aggregate)}: columns come last, as -kX writes them`,
    );
  }
  for (const { name } of terms) checkName(name);
  // The brackets keep the count apart from any key column that is itself called Count.
  return [...parseFields(keySpecs), { ...COUNT, name: "(Count)" }, ...terms.flatMap(figuresOf)];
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
  const firstFigure = columns.findIndex(termAt);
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
  const terms = withStatistics ? columns.flatMap((column) => termAt(column) ?? []) : [];
  return [...columns.slice(0, countColumn).map(({ name }) => name), ...terms.map(termText)];
}

/** The term with its column's own spelling, and the place of that column or of its first figure. */
function locate(
  term: Term,
  columns: readonly Column[],
  isMerge: boolean,
): Term & { column: number } {
  const { aggregate, name } = term;
  if (isMerge) {
    const column = indexOfName(columns, figuresOf(term)[0].name);
    if (column >= 0) return { ...termAt(columns[column]) ?? term, aggregate, column };
    throw usageError(
      `the input has no statistics of "${name}"; list them in -d as ${termText(term)}`,
    );
  }
  const column = requireName(columns, name);
  if (aggregate.needsNumbers && !isNumeric(columns[column].type)) {
    throw usageError(`${termText(term)} needs a numeric column, not ${columns[column].type}`);
  }
  return { aggregate, name: columns[column].name, column };
}

function planKey(clause: Clause, columns: readonly Column[], countColumn: number | undefined): Key {
  const hasCounts = clause.name === "-kX";
  const [label, ...given] = clause.args.slice(clause.name === "-k" ? 0 : 1);
  const words = given.flatMap((word) =>
    word === "." ? everything(columns, countColumn, hasCounts) : [word]
  );
  const keyColumns = words.filter((word) => termOf(word) === undefined)
    .map((name) => requireName(columns.slice(0, countColumn), name));
  const terms = words.flatMap((word) => termOf(word) ?? [])
    .map((term) => locate(term, columns, countColumn !== undefined));
  if (terms.length > 0 && !hasCounts) {
    throw usageError(`${aggregateName(terms[0].aggregate)}: belongs to -kX`);
  }
  if (keyColumns.length === 0 && !hasCounts) throw usageError("the input has no key columns");

  const name = label.replace(/^wqy:/i, "");
  const splitsQuery = name !== label;
  if (splitsQuery && (keyColumns.length !== 1 || columns[keyColumns[0]].type !== "S")) {
    throw usageError("a wqy: key is exactly one string column");
  }
  const reported = [
    ...keyColumns.map((index) => columns[index]),
    ...hasCounts ? [COUNT, ...terms.flatMap(figuresOf)] : [],
  ].map(({ name, type, isNullable }): OutputColumn => ({ label: name, type, isNullable }));
  return {
    name: name === "" || name === "-" ? undefined : name,
    plan: {
      columns: keyColumns,
      aggregates: terms.map(({ aggregate, column }) => ({
        name: aggregateName(aggregate),
        column,
      })),
      splitsQuery,
      countColumn,
    },
    report: clause.name === "-k"
      ? undefined
      : { ...planDestination(clause.args[0], clause.attributes), columns: reported },
  };
}

/** The columns that the keys and their aggregates name. */
export function columnsNamed(clauses: readonly Clause[]): string[] {
  return named(clauses, "-k", "-kx", "-kX")
    .flatMap(({ name, args }) => args.slice(name === "-k" ? 1 : 2))
    .map((word) => termOf(word)?.name ?? word);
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
