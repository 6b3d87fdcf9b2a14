/** The table that `key=`, `time=` and `-c` describe, and whether a spec file agrees with them. */
import { type Attributes, type Clause, named } from "../cli/mod.ts";
import type { Variable } from "../expr/mod.ts";
import { selectColumns } from "../formats/writing.ts";
import { usageError } from "../messages/mod.ts";
import type { RowScope } from "../rules/mod.ts";
import { checkColumns, type Column, indexOfName, isNumeric, sameName } from "../values/mod.ts";
import type { Layout } from "./_new_spec.ts";
import { lookUpTable, valueColumns } from "./_schema.ts";
import type { Target } from "./_target.ts";

/** The derived columns that a new table has unless `-c` chooses. */
const USUAL_DERIVED = ["ts", "day", "method", "path"];

/** A column of the table, with the name that it has in the rows. */
export interface Sourced extends Column {
  readonly sourceName: string;
}

function keyNames(attributes: Attributes): string[] {
  return attributes.text("key")!.split("+");
}

function usualColumns(scope: RowScope): Sourced[] {
  const own = scope.columns.filter((column) => scope.find(column.name) === column);
  const derived = USUAL_DERIVED.filter((name) => indexOfName(own, name) < 0);
  return [...own.map(({ name }) => name), ...derived].flatMap((name) => {
    const source = scope.findOrDerive(name);
    return source === undefined ? [] : [{ name, type: source.type, sourceName: name }];
  });
}

/** The columns of the import's `-c`, if it has one. */
export function chosenColumns(details: readonly Clause[], scope: RowScope): Sourced[] | undefined {
  const words = named(details, "-c").flatMap(({ args }) => args);
  if (words.length === 0) return undefined;
  const usual = usualColumns(scope);
  const find = (name: string) =>
    usual[indexOfName(usual, name)] ?? sourced(name, scope.variable(name));
  const selected = selectColumns(words, {
    find,
    expand: (word) => word === "*" ? usual : undefined,
  });
  if (selected.some(({ printFormat }) => printFormat !== undefined)) {
    throw usageError("a table holds values and not their print; remove the +Format from -c");
  }
  const columns = selected.map(({ source, label }) => ({ ...source, name: label }));
  checkColumns(columns);
  return columns;
}

function sourced(name: string, source: Variable): Sourced {
  return { name, type: source.type, sourceName: name };
}

export function layoutOf(
  attributes: Attributes,
  scope: RowScope,
  columns: readonly Sourced[] = usualColumns(scope),
): Layout {
  const find = (name: string) =>
    columns[indexOfName(columns, name)] ?? sourced(name, scope.variable(name));
  const key = keyNames(attributes).map(find);
  checkColumns(key);
  const values = columns.filter((column) => !key.includes(column));
  if (!attributes.has("time")) return { key, values };
  const time = find(attributes.text("time")!);
  if (indexOfName(key, time.name) >= 0) {
    throw usageError(`${time.name} cannot be both the key and the time; name another with time=`);
  }
  if (!isNumeric(time.type)) {
    const remedy = isNumeric(scope.findOrDerive("ts")?.type ?? "S")
      ? "use time=ts"
      : `add -eval ls:ts 'DateToTime(${time.sourceName})' before it, and use time=ts`;
    throw usageError(`time= takes seconds since 1970, and ${time.name} is not a number; ${remedy}`);
  }
  return { key, values: values.includes(time) ? values : [time, ...values], time };
}

/** Refuses `key=`, `time=` and `-c` where they describe another table than the spec file does. */
export function checkAgainstSpec(
  { database, specPath, schema, table: tableName = "." }: Target,
  attributes: Attributes,
  chosen: readonly Column[] | undefined,
): void {
  const afresh =
    `import into another database, or run "aq_udb -clr ${database}" and remove the file`;
  const key = schema.keys.columns.map(({ name }) => name).join("+");
  if (!sameName(key, attributes.text("key")!)) {
    throw usageError(`${specPath} has the key ${key}; use key=${key}, ${afresh}`);
  }
  const table = lookUpTable(schema, tableName);
  if (table === undefined) {
    const tables = schema.tables.map(({ name }) => name).join(", ") || "none";
    throw usageError(
      `${specPath} has no table ${tableName}, and a database keeps the tables that it began with ` +
        `(${tables}); ${afresh}`,
    );
  }
  const time = attributes.text("time");
  const times = table.columns.filter(({ isTime }) => isTime);
  if (time !== undefined && indexOfName(times, time) !== 0) {
    const found = times.length === 0 ? "no tkey" : `the tkey ${times[0].name}`;
    throw usageError(`${table.name} has ${found} in ${specPath}; leave out time=, ${afresh}`);
  }
  if (chosen === undefined) return;
  const extra = chosen.find(({ name }) => indexOfName(table.columns, name) < 0);
  if (extra !== undefined) {
    throw usageError(
      `${table.name} has no column ${extra.name} in ${specPath}; take it out of -c, ${afresh}`,
    );
  }
  const omitted = valueColumns(table).find(({ name, isTime }) =>
    !isTime && indexOfName(chosen, name) < 0
  );
  if (omitted !== undefined) {
    throw usageError(
      `${table.name} has a column ${omitted.name} in ${specPath}; add it to -c, ${afresh}`,
    );
  }
}
