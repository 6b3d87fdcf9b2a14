/** `-cmb`, `-sub` and `-grep`, each read as a join: keys to match on, and values to take over. */
import { Attributes, type Clause } from "../cli/mod.ts";
import { describesVisitor } from "../derived/mod.ts";
import { columnsOf } from "../formats/fields.ts";
import { INPUT_ATTRIBUTES, type SourcePlan } from "../formats/mod.ts";
import { suggestion, usageError } from "../messages/mod.ts";
import type { LocalVariable, RowScope } from "../rules/mod.ts";
import { type ColumnType, indexOfName, splitSpec } from "../values/mod.ts";
import { COMBINE_ATTRIBUTES, GREP_ATTRIBUTES, SUBSTITUTE_ATTRIBUTES } from "./_attributes.ts";
import { planFiles, splitFiles } from "./_files.ts";
import { planRange, type RangeField, rangeField } from "./_range_plan.ts";

/** The files' side of a join. It is plain data. */
export interface JoinPlan {
  readonly sources: readonly SourcePlan[];
  /** The types of the files' columns, and the places of the keys and the values among them. */
  readonly types: readonly ColumnType[];
  readonly keys: readonly number[];
  readonly values: readonly number[];
  readonly ignoreCase: boolean;
  readonly hasPatterns: boolean;
  /** Whether the keys are a network, or the bounds of a range, to hold the row's one address. */
  readonly hasRanges: boolean;
  readonly takesAll: boolean;
  readonly merges: boolean;
  readonly descending: boolean;
}

export interface Join {
  readonly plan: JoinPlan;
  /** The row's side of each key and value. */
  readonly keys: readonly LocalVariable[];
  readonly values: readonly LocalVariable[];
  /** Which rows go on, where the rule is not a test. */
  readonly keeps: "all" | "matched" | "unmatched";
}

/** A column of the row, and the place of its counterpart in the files. */
interface Pair {
  readonly variable: LocalVariable;
  readonly place: number;
}

function joinOf(
  sources: readonly SourcePlan[],
  attributes: Attributes,
  keys: readonly Pair[],
  values: readonly Pair[],
): Join {
  const plan: JoinPlan = {
    sources,
    types: columnsOf(sources[0].fields).map(({ type }) => type),
    keys: keys.map(({ place }) => place),
    values: values.map(({ place }) => place),
    ignoreCase: attributes.has("ncas"),
    hasPatterns: attributes.has("pat"),
    hasRanges: false,
    takesAll: attributes.has("all"),
    merges: attributes.has("mrg") || attributes.has("dec"),
    descending: attributes.has("dec"),
  };
  return {
    plan,
    keys: keys.map(({ variable }) => variable),
    values: values.map(({ variable }) => variable),
    keeps: attributes.has("req") ? "matched" : "all",
  };
}

const ROLE = /^(key|cmb|net|from|to)$/i;

/** Takes the role out of a column spec, and notes it under the column's name or among `ranges`. */
function withoutRole(spec: string, roles: Map<string, string>, ranges: RangeField[]): string {
  const { type, attributes, name } = splitSpec(spec);
  const given = attributes.filter((text) => ROLE.test(text)).map((text) => text.toLowerCase());
  if (given.length === 0) return spec;
  const [role, other] = new Set(given);
  if (other !== undefined) {
    throw usageError(
      `column ${spec}: ${[role, other].sort().reverse().join(" and ")} exclude each other`,
    );
  }
  const [, column, keyPath] = name.match(/^(\w*)(.*)$/s)!;
  const range = rangeField(role, column);
  if (range === undefined) roles.set(column, role);
  else ranges.push(range);
  const head = [type, ...attributes.filter((text) => !ROLE.test(text))].join(",");
  return spec.includes(":") ? `${head}:${range?.name ?? column}${keyPath}` : head;
}

/** Refuses what cannot go with a search by address. */
function checkRangeJoin(attributes: Attributes, keys: readonly Pair[]): void {
  const order = ["mrg", "dec"].find((name) => attributes.has(name));
  if (order !== undefined) throw usageError(`networks and ranges need no order; drop ${order}`);
  if (keys.length === 0) return;
  const { name, type } = keys[0].variable;
  throw usageError(
    `a network or range must be the only key, but ${name} is one too; ` +
      `rename that field, or write ${type.toLowerCase()},cmb:${name} to copy it`,
  );
}

function planCombine(clause: Clause, scope: RowScope): Join {
  const attributes = new Attributes(clause.attributes, [
    ...INPUT_ATTRIBUTES,
    ...COMBINE_ATTRIBUTES,
  ]);
  const { paths, specs } = splitFiles(clause.args);
  const roles = new Map<string, string>();
  const ranges: RangeField[] = [];
  const plainSpecs = specs.map((spec) => withoutRole(spec, roles, ranges));
  const sources = planFiles(clause.name, attributes, paths, plainSpecs);
  const columns = columnsOf(sources[0].fields);
  const range = ranges.length === 0 ? undefined : planRange(ranges, columns, scope);
  const known = scope.columns.map(({ name }) => name);
  const keys: Pair[] = [];
  const values: Pair[] = [];
  // A derived column is a key unasked only where nothing else is, as it gives way to a new column.
  const hasKey = range !== undefined ||
    columns.some(({ name }) =>
      roles.has(name) ? roles.get(name) === "key" : scope.find(name) !== undefined
    );
  // Beside a derived `ip`, a field `country` is likewise the user's own answer, and no second key.
  const hasDerivedKey = !hasKey &&
    columns.some(({ name }) =>
      !roles.has(name) && !describesVisitor(name) && scope.findOrDerive(name) !== undefined
    );
  const find = (name: string) =>
    hasKey || roles.has(name) || (hasDerivedKey && describesVisitor(name))
      ? scope.find(name)
      : scope.findOrDerive(name);
  for (const [place, { name, type, isNullable }] of columns.entries()) {
    if (range?.places.includes(place)) continue;
    const common = roles.get(name) === "key" ? scope.variable(name) : find(name);
    if (common !== undefined && common.type !== type) {
      throw usageError(
        `column ${name} is ${type} here, but ${common.type} before; give both the same type`,
      );
    }
    const isKey = common !== undefined && roles.get(name) !== "cmb";
    const variable = common ?? scope.addColumn({ name, type });
    if (isNullable && !isKey) variable.isNullable = true;
    (isKey ? keys : values).push({ variable, place });
  }
  if (range !== undefined) {
    checkRangeJoin(attributes, keys);
    const join = joinOf(sources, attributes, [], values);
    const plan = { ...join.plan, keys: range.places, hasRanges: true };
    return { ...join, plan, keys: [range.variable] };
  }
  if (keys.length === 0) {
    const names = columns.map(({ name }) => name).filter((name) => !roles.has(name));
    const near = names.map((name) => suggestion(name, known)).find((text) => text.endsWith("?"));
    throw usageError(
      `no column to match on${near ?? "; give the key the same name on both sides"}`,
    );
  }
  return joinOf(sources, attributes, keys, values);
}

/** `-sub` and `-grep`. `names` are the columns that the files must have. */
function planSearch(
  clause: Clause,
  scope: RowScope,
  attributes: Attributes,
  names: string[],
): Join {
  const variable = scope.variable(clause.args[0]);
  if (variable.type !== "S") {
    throw usageError(`${variable.name} (${variable.type}) is not a string; -cmb matches any type`);
  }
  const { paths, specs } = splitFiles(clause.args.slice(1));
  const typed = (specs.length > 0 ? specs : names)
    .map((spec) => /^(from|to)$/i.test(spec) ? `s:${spec}` : spec);
  const sources = planFiles(clause.name, attributes, paths, typed);
  const columns = columnsOf(sources[0].fields);
  const [key, ...values] = names.map((name) => {
    const place = indexOfName(columns, name);
    if (columns[place]?.type === "S") return { variable, place };
    throw usageError(`the fields need a string named ${name}, as in X ${names.join(" ")}`);
  });
  return joinOf(sources, attributes, [key], values);
}

/** Reads the clause, and adds the new columns to the scope. */
export function planJoin(clause: Clause, scope: RowScope): Join {
  if (clause.name === "-cmb") return planCombine(clause, scope);
  const own = clause.name === "-sub" ? SUBSTITUTE_ATTRIBUTES : GREP_ATTRIBUTES;
  const attributes = new Attributes(clause.attributes, [...INPUT_ATTRIBUTES, ...own]);
  if (clause.name === "-sub") return planSearch(clause, scope, attributes, ["from", "to"]);
  for (const other of ["all", "req"]) attributes.oneOf(["rev", other]);
  const keeps = attributes.has("rev") ? "unmatched" : "matched";
  return { ...planSearch(clause, scope, attributes, ["from"]), keeps };
}
