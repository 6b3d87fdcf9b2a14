/** The key options of aq_cnt, turned into plans for the counters and their reports. */
import {
  aggregateName,
  COUNT_COLUMN,
  figuresOf,
  groupedNames,
  type GroupOrder,
  type KeyPlan,
  planGrouping,
  sortColumns,
  type Term,
  termOf,
  termsOfReport,
  termText,
} from "../../core/aggregates/mod.ts";
import {
  Attributes,
  type Clause,
  type Entry,
  inClause,
  named,
  parseCount,
} from "../../core/cli/mod.ts";
import { type Field, parseFields } from "../../core/formats/fields.ts";
import { type OutputColumn, planInput, type SourcePlan } from "../../core/formats/mod.ts";
import { type OutputPlan, planDestination } from "../../core/formats/writing.ts";
import { usageError } from "../../core/messages/mod.ts";
import { checkName, type Column, parseColumn, sameName } from "../../core/values/mod.ts";

export interface Key {
  /** Its label in the summary, if it is to be there. */
  readonly name?: string;
  readonly plan: KeyPlan;
  readonly report?: OutputPlan;
  /** The columns of the counter's rows, and the order in which to report them. */
  readonly output: readonly Column[];
  readonly order: GroupOrder;
}

export const KEY_OPTIONS = ["-k", "-kx", "-kX", "-by"];

export const SORT_ATTRIBUTES: readonly Entry[] = [
  { syntax: "dec", help: "Descending order. Equal groups still keep their order." },
  { syntax: "ncas", help: "Compare ASCII letters as lower case." },
];

const MERGED_REPORT: Clause = { name: "-kX", attributes: [], args: ["-", "-", "."] };
const SUMMARY: Clause = { name: "-o", attributes: [], args: ["-"] };

/** The figures of `Aggregate:Name`, which is of floats, or of `Aggregate:Type:Name`. */
function declaredFigures({ aggregate, name: spec }: Term): Column[] {
  const { name, type } = parseColumn(spec.includes(":") ? spec : `F:${checkName(spec)}`);
  return figuresOf({ aggregate, name }, type);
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
  // The brackets keep the count apart from any key column that is itself called Count.
  return [
    ...parseFields(keySpecs),
    { ...COUNT_COLUMN, name: "(Count)" },
    ...terms.flatMap(declaredFigures),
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

/** What `.` stands for in a merge: every key column and statistic of the input. */
function everything(
  columns: readonly Column[],
  countColumn: number | undefined,
  withStatistics: boolean,
): string[] {
  if (countColumn === undefined) {
    throw usageError('"." stands for the columns of -fX input; name the columns');
  }
  const terms = withStatistics ? termsOfReport(columns, countColumn) : [];
  return [...columns.slice(0, countColumn).map(({ name }) => name), ...terms.map(termText)];
}

/** A `-by`, with the file that an `-o` has given it. */
interface KeyClause extends Clause {
  readonly path?: string;
}

/** A key option's parts. `-by` is `-kX - -`. */
export function partsOf(
  { name, args, path = "-" }: KeyClause,
): { path?: string; label: string; words: readonly string[] } {
  if (name === "-by") return { path, label: "-", words: args };
  if (name === "-k") return { label: args[0], words: args.slice(1) };
  return { path: args[0], label: args[1], words: args.slice(2) };
}

function planOrder(clauses: readonly Clause[], output: readonly Column[]): GroupOrder {
  const [sort, another] = named(clauses, "-sort");
  if (another !== undefined) throw usageError("give one -sort, with all its columns");
  const top = named(clauses, "-top").at(-1);
  const attributes = sort && inClause(sort, () => new Attributes(sort.attributes, SORT_ATTRIBUTES));
  const order = {
    sort: sort &&
      { columns: sort.args, descending: attributes.has("dec"), ignoreCase: attributes.has("ncas") },
    top: top && parseCount(top.args[0], "-top"),
  };
  if (sort !== undefined) inClause(sort, () => sortColumns(output, order));
  return order;
}

function planKey(
  clause: Clause,
  columns: readonly Column[],
  countColumn: number | undefined,
): Omit<Key, "order"> {
  const hasCounts = clause.name === "-kX" || clause.name === "-by";
  const { path, label, words: given } = partsOf(clause);
  const words = given.flatMap((word) =>
    word === "." ? everything(columns, countColumn, hasCounts) : [word]
  );
  const { plan, output } = planGrouping(words, columns, countColumn);
  if (plan.aggregates.length > 0 && !hasCounts) {
    throw usageError(`${plan.aggregates[0].name}: belongs to -kX`);
  }
  if (plan.columns.length === 0 && !hasCounts) throw usageError("the input has no key columns");

  const name = label.replace(/^wqy:/i, "");
  const splitsQuery = name !== label;
  if (splitsQuery && (plan.columns.length !== 1 || output[0].type !== "S")) {
    throw usageError("a wqy: key is exactly one string column");
  }
  // Scripts rely on no row from a -kX of STATS: alone, if there is no input.
  const hasTotal = plan.hasTotal &&
    (clause.name === "-by" || plan.aggregates.some(({ name }) => name !== "STATS"));
  const reported = output.slice(0, hasCounts ? undefined : plan.columns.length)
    .map(({ name, type, isNullable }): OutputColumn => ({ label: name, type, isNullable }));
  return {
    name: name === "" || name === "-" ? undefined : name,
    plan: { ...plan, splitsQuery, hasTotal },
    output,
    report: path === undefined
      ? undefined
      : { ...planDestination(path, clause.attributes), columns: reported },
  };
}

/** The columns that the keys and their aggregates name. */
export function columnsNamed(clauses: readonly Clause[]): string[] {
  return named(clauses, ...KEY_OPTIONS).flatMap((clause) => groupedNames(partsOf(clause).words));
}

/** The `-sort` and `-top` of each list: those after it, and for the first, those before it too. */
function orderClauses(clauses: readonly Clause[]): Map<Clause, Clause[]> {
  const lists = new Map(named(clauses, "-kx", "-kX", "-by").map((list) => [list, [] as Clause[]]));
  let [current] = lists.values();
  for (const clause of clauses) {
    current = lists.get(clause) ?? current;
    if (clause.name !== "-sort" && clause.name !== "-top") continue;
    if (current === undefined) throw usageError(`${clause.name} orders groups; add -by Column`);
    current.push(clause);
  }
  return lists;
}

export function planKeys(
  clauses: readonly Clause[],
  columns: readonly Column[],
  countColumn?: number,
): Key[] {
  const keys: Key[] = [];
  const orders = orderClauses(clauses);
  for (const clause of named(clauses, ...KEY_OPTIONS)) {
    const key = inClause(clause, () => {
      const key = planKey(clause, columns, countColumn);
      if (key.name !== undefined && keys.some(({ name }) => sameName(name ?? "", key.name!))) {
        throw usageError(`the key name "${key.name}" is used twice`);
      }
      return key;
    });
    keys.push({ ...key, order: planOrder(orders.get(clause) ?? [], key.output) });
  }
  return keys;
}

/** Where one `-by` is all that is counted, a summary would say little, and `-o` takes the groups. */
export function withGroupsInOutput(clauses: readonly Clause[]): readonly Clause[] {
  const [by, ...otherKeys] = named(clauses, ...KEY_OPTIONS);
  const outputs = named(clauses, "-o");
  if (by?.name !== "-by" || otherKeys.length > 0 || outputs.length === 0) return clauses;
  if (outputs.length > 1) throw usageError("-by takes one -o; give a -kX File - for each file");
  const [{ attributes, args: [path] }] = outputs;
  inClause(outputs[0], () => planDestination(path, attributes));
  const joined: KeyClause = { ...by, attributes: [...by.attributes, ...attributes], path };
  return clauses.filter(({ name }) => name !== "-o").map((each) => each === by ? joined : each);
}

/** Adds the outputs that go to standard output without being asked for. */
export function withDefaultOutputs(clauses: readonly Clause[]): Clause[] {
  const has = (...names: string[]) => named(clauses, ...names).length > 0;
  const needsReport = has("-fX") && !has("-kx", "-kX", "-by", "-o");
  const needsSummary = !has("-o") && (has("-k") || !has("-fX", "-kx", "-kX", "-by"));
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
