/** Files as a table of SQL, read as aq_pp reads them. */
import type { Clause } from "../../core/cli/mod.ts";
import { Input, planInput } from "../../core/formats/mod.ts";
import {
  type Query,
  type RowTable,
  sqlColumns,
  tableName,
  withTableNames,
} from "../../core/sql/mod.ts";
import { columnUses, derivedIn, namesMarker, tokensOf } from "../../core/sql/syntax.ts";
import { foldCase, indexOfName, requireName } from "../../core/values/mod.ts";

const USING = /\busing\s*\(([^)]*)\)/gi;

/** Files whose own columns are known. */
export interface OpenedFiles {
  readonly name: string;
  readonly input: Input;
}

/** The text of a query, without the paths whose slashes would divide. */
function withoutPaths(query: Query): string {
  return withTableNames(query, query.tables.map(() => "_"));
}

/** Lets the query's use of a column decide between text and numbers, where it could be either. */
function readFor(query: Query, input: Input): Input {
  const sql = withoutPaths(query);
  const tokens = tokensOf(sql);
  const uses = columnUses(sql, tokens, input.columns.map(({ name }) => name));
  const changed = input.columns.flatMap(({ name, type }, column) => {
    const other = input.alternativeOf(column);
    if (other === undefined) return [];
    const own = [...uses.get(foldCase(name)) ?? []];
    if (type !== "S") return own.length === 0 && namesMarker(sql, tokens) ? [column] : [];
    return own.length > 0 ? [column] : [];
  });
  return input.withAlternatives(changed);
}

/** `clauses` are the options that tell how to read, where each `-f` has only attributes. */
export async function openFiles(
  name: string,
  paths: readonly string[],
  clauses: readonly Clause[],
  query: Query,
): Promise<OpenedFiles> {
  const attributes = clauses.flatMap((clause) => clause.name === "-f" ? clause.attributes : []);
  const sources = planInput([
    { name: "-f", attributes, args: paths },
    ...clauses.filter(({ name }) => name !== "-f"),
  ]);
  // A name that the sample lacks may be that of a key which JSON has only further on.
  const names = query.tables.map(({ text }) => text === name ? "_own" : "_other");
  const { neededColumns } = await import("../../core/sql/needed_columns.ts");
  const input = await Input.prepare(sources, {
    printsAll: query.names === undefined,
    check(found) {
      const needed = neededColumns(withTableNames(query, names), "_own", !names.includes("_other"));
      const { columns } = found.deriving(needed);
      for (const name of needed) requireName(columns, name);
    },
  });
  return { name, input: readFor(query, input) };
}

/** A derived column gives way to one of the same name among `others`, unless the query says whose it means. */
export function fileTable(
  { name, input: own }: OpenedFiles,
  query: Query,
  others: readonly { name: string }[],
): RowTable {
  const sql = withoutPaths(query);
  const tokens = tokensOf(sql);
  const joined = [...sql.matchAll(USING)].flatMap(([, list]) => tokensOf(list)).map(({ text }) =>
    foldCase(text)
  );
  const isQualified = (wanted: string) =>
    tokens.some(({ text }, at) => foldCase(text) === wanted && tokens[at - 1]?.text === ".") ||
    joined.includes(wanted);
  const derived = derivedIn(sql, tokens, own.columns).map(({ name }) => name)
    .filter((name) => indexOfName(others, name) < 0 || isQualified(name));
  const input = own.deriving(derived);
  const [{ path }] = input.sources;
  return {
    name: path === "-" ? "stdin" : tableName(path),
    label: name,
    origin: { kind: "file", source: name },
    columns: sqlColumns(input.columns).map((column, index) => ({
      ...column,
      isDerived: index >= own.columns.length,
    })),
    load: async (loader) => void await loader.take(input),
  };
}
