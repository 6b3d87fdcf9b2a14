/** `-cmb`, `-sub` and `-grep`, each read as a join: keys to match on, and values to take over. */
import { Attributes, type Clause } from "../cli/mod.ts";
import { columnsOf } from "../formats/fields.ts";
import { INPUT_ATTRIBUTES, type SourcePlan } from "../formats/mod.ts";
import { suggestion, usageError } from "../messages/mod.ts";
import type { LocalVariable, RowScope } from "../rules/mod.ts";
import { type ColumnType, indexOfName, splitSpec } from "../values/mod.ts";
import { COMBINE_ATTRIBUTES, GREP_ATTRIBUTES, SUBSTITUTE_ATTRIBUTES } from "./_attributes.ts";
import { planFiles, splitFiles } from "./_files.ts";

/** The files' side of a join. It is plain data. */
export interface JoinPlan {
  readonly sources: readonly SourcePlan[];
  /** The types of the files' columns, and the places of the keys and the values among them. */
  readonly types: readonly ColumnType[];
  readonly keys: readonly number[];
  readonly values: readonly number[];
  readonly ignoreCase: boolean;
  readonly hasPatterns: boolean;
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

const ROLE = /^(key|cmb)$/i;

/** Takes `key` or `cmb` out of a column spec, and notes it under the column's name. */
function withoutRole(spec: string, roles: Map<string, string>): string {
  const { type, attributes, name } = splitSpec(spec);
  const given = attributes.filter((text) => ROLE.test(text)).map((text) => text.toLowerCase());
  if (given.length === 0) return spec;
  if (new Set(given).size > 1) throw usageError(`column ${spec}: key and cmb exclude each other`);
  roles.set(name.match(/^\w*/)![0], given[0]);
  const head = [type, ...attributes.filter((text) => !ROLE.test(text))].join(",");
  return spec.includes(":") ? `${head}:${name}` : head;
}

function planCombine(clause: Clause, scope: RowScope): Join {
  const attributes = new Attributes(clause.attributes, [
    ...INPUT_ATTRIBUTES,
    ...COMBINE_ATTRIBUTES,
  ]);
  const { paths, specs } = splitFiles(clause.args);
  const roles = new Map<string, string>();
  const plainSpecs = specs.map((spec) => withoutRole(spec, roles));
  const sources = planFiles(clause.name, attributes, paths, plainSpecs);
  const columns = columnsOf(sources[0].fields);
  const known = scope.columns.map(({ name }) => name);
  const keys: Pair[] = [];
  const values: Pair[] = [];
  // A derived column is a key unasked only where nothing else is, as it gives way to a new column.
  const hasKey = columns.some(({ name }) =>
    roles.has(name) ? roles.get(name) === "key" : scope.find(name) !== undefined
  );
  const find = (name: string) =>
    hasKey || roles.has(name) ? scope.find(name) : scope.findOrDerive(name);
  for (const [place, { name, type, isNullable }] of columns.entries()) {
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
