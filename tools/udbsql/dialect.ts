/** Turns a query of udbsql into one of aq_sql. */
import { usageError } from "../../core/messages/mod.ts";
import { parseQuery, withTableNames } from "../../core/sql/mod.ts";
import { rangedTokens, type Token } from "../../core/sql/syntax.ts";
import { foldCase } from "../../core/values/mod.ts";

const CLAUSES = [
  "select",
  "from",
  "where",
  "group",
  "having",
  "order",
  "limit",
  "window",
  "union",
  "intersect",
  "except",
];
const OPERATORS = new Map([["&&", " AND "], ["||", " OR "]]);
const ESCAPES = new Map([["n", "\n"], ["r", "\r"], ["t", "\t"]]);
/** A list of keys with any of these is SQL already. */
const EXPRESSION_WORDS = "and or not is in like glob regexp between case collate isnull notnull"
  .split(" ");
const ONLY_COUNT = /^\s*select\s+(?=count\s*\(\s*(\*|\w+)\s*\)\s+from\b)/i;

/** A token with the clause that it stands in. */
interface Placed extends Token {
  readonly clause: string;
  readonly depth: number;
}

function placedTokens(sql: string): Placed[] {
  const clauses = [""];
  return rangedTokens(sql).map((token) => {
    const key = token.kind === "quoted" ? "" : foldCase(token.text);
    if (key === "(") clauses.push(clauses.at(-1)!);
    if (key === ")" && clauses.length > 1) clauses.pop();
    if (CLAUSES.includes(key)) clauses[clauses.length - 1] = key;
    return { ...token, clause: clauses.at(-1)!, depth: clauses.length - 1 };
  });
}

function singleQuoted(quoted: string): string {
  const text = quoted.slice(1, -1).replace(/\\([\\"nrt])/g, (_, mark) => ESCAPES.get(mark) ?? mark);
  return `'${text.replaceAll("'", "''")}'`;
}

/** A where clause may be written as a `-filt` is, where double quotes always hold a string. */
function withSqlConditions(sql: string): string {
  let [result, done] = ["", 0];
  for (const { start, end, clause } of placedTokens(sql)) {
    if (clause !== "where" || start < done) continue;
    const pair = sql.slice(start, start + 2);
    const operator = OPERATORS.get(pair);
    let text = operator ?? sql.slice(start, end);
    if (pair[0] === "!" && pair !== "!=") text = " NOT ";
    if (pair[0] === '"' && end > start + 1) text = singleQuoted(text);
    result += sql.slice(done, start) + text;
    done = operator === undefined ? end : start + pair.length;
  }
  return result + sql.slice(done);
}

/** The keys may lack commas, and a lone count is printed after them. */
function withSqlGroups(sql: string): string {
  const tokens = placedTokens(sql).filter(({ depth }) => depth === 0);
  const [, , ...list] = tokens.filter(({ clause, text }) => clause === "group" && text !== ";");
  const keys = list.filter(({ text }) => text !== ",");
  const isName = ({ kind, text }: Token) =>
    kind === "word" && !/^\d/.test(text) && !EXPRESSION_WORDS.includes(foldCase(text));
  if (keys.length === 0 || !keys.every(isName)) return sql;
  const names = keys.map(({ text }) => text).join(", ");
  const listed = sql.slice(0, list[0].start) + names + sql.slice(list.at(-1)!.end);
  return listed.replace(ONLY_COUNT, (select) => `${select}${names}, `);
}

/** Every table is Udb's, and one without a database is in that of the first that has one. */
function withDatabases(sql: string): string {
  const query = parseQuery(sql);
  const names = query.tables.map(({ text }) => text.replace(/^udb:(?=.*:)/, ""));
  const database = names.find((name) => name.includes(":"))?.split(":")[0];
  return withTableNames(
    query,
    names.map((name) => {
      const source = name.includes(":") ? name : `${database ?? ""}:${name}`;
      if (/^\w[\w.-]*:\w+$/.test(source)) return `udb:${source}`;
      throw usageError(`"${name}" is not a table of Udb; write Db:Table, or use aq_sql for a file`);
    }),
  );
}

export function asPlainSql(text: string): string {
  return withDatabases(withSqlGroups(withSqlConditions(text)));
}
