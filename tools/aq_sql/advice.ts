/** Words a query's mistake with its remedy. Many are what other dialects of SQL allow. */
import { pastedProblem, TYPOGRAPHIC_QUOTE } from "../../core/cli/mod.ts";
import { derivedNames } from "../../core/derived/mod.ts";
import { nearest, suggestion } from "../../core/messages/mod.ts";
import type { Names } from "../../core/sql/mod.ts";
import { tokensOf } from "../../core/sql/syntax.ts";
import { foldCase } from "../../core/values/mod.ts";

/** The patterns match a query's tokens, with one space between them, and `'` for all that is quoted. */
const SYNTAX_REMEDIES: readonly [RegExp, string][] = [
  [/ : : /, "for x::int, write cast(x as int)"],
  [/ ilike /, "write like, which ignores the case of ASCII letters"],
  [/ (group|order) by all /, "in place of all, list the results by number, as in by 1, 2"],
  [/ \* (exclude|except \(|replace) /, "a * has no exceptions; name the columns"],
  [/ qualify /, "in place of qualify, put the window in a subquery, and filter that with where"],
  [/ interval /, "a time is a number of seconds, so for interval 1 hour write 3600"],
  [/ (date|timestamp) ' /, "write a date as a plain string, as in ts > '2015-05-18'"],
  [/ extract \( /, "for a part of a time, write time_to_date(ts, '%H')"],
  [/ select top \d/, "end the query with limit 10"],
  [/ distinct on /, "in place of distinct on, use group by"],
  [/ within group /, "write percentile(x, 0.95)"],
  [
    / (left|right) \( /,
    "for the start or the end of a text, write substr(x, 1, 3) or substr(x, -3)",
  ],
  [/ & & /, "for &&, write and"],
  [/ , from /, "remove the comma before from"],
];

const FUNCTION_REMEDIES: readonly [RegExp, string][] = [
  [/^(quantile|percentile_|approx_quantile)/, "percentile(x, 0.95)"],
  [/^(uniq|approx_count_distinct)/, "count(distinct x)"],
  [/^(count_?if)$/, "count(*) filter (where x > 0)"],
  [/^std/, "stddev_samp(x) or stddev_pop(x)"],
  [/^mean$/, "avg(x)"],
  [/^len$/, "length(x)"],
  [/^(greatest|least)$/, "max(x, y) or min(x, y)"],
  [/^(strptime|epoch|to_date)$/, "date_to_time(x)"],
  [/^(to_timestamp|from_unixtime)$/, "datetime(ts)"],
  [/^(year|month|day|hour|minute|date_?part|to_char)$/, "time_to_date(ts, '%Y')"],
  [/^date_?diff$/, "the difference of two times, which is in seconds"],
  [/^now$/, "unixepoch()"],
  [/^(contains|starts_with|ends_with|strpos)$/, "instr(x, 'text'), or like"],
  [/^split_part$/, "regexp_extract(x, '^([^/]*)', 1)"],
  [/^(list|array_agg)$/, "json_group_array(x)"],
  [
    /^(any_value|first|last|arg_?m(in|ax))$/,
    "a plain column beside min or max, which comes from that row",
  ],
];

function remedyIn(remedies: readonly [RegExp, string][], text: string): string | undefined {
  return remedies.find(([pattern]) => pattern.test(text))?.[1];
}

function outlineOf(sql: string): string {
  const words = tokensOf(sql).map(({ kind, text }) => kind === "quoted" ? "'" : foldCase(text));
  return ` ${words.join(" ")} `;
}

/** What is left of a title in the name that detection gives it. */
function lettersOf(title: string): string {
  return foldCase(title.normalize("NFKD").replaceAll("ß", "ss")).replace(/[^a-z\d]/g, "");
}

function columnAdvice(written: string, isQuoted: boolean, sql: string, { columns }: Names): string {
  if (TYPOGRAPHIC_QUOTE.test(written[0])) return pastedProblem(written);
  const problem = `no column "${written}"`;
  const renamed = lettersOf(written) &&
    columns.find((name) => lettersOf(name) === lettersOf(written));
  if (renamed && foldCase(renamed) !== foldCase(written)) {
    return `${problem}; here it is called ${renamed}`;
  }
  if (renamed) {
    const remedy = / \* /.test(outlineOf(sql)) ? `*, ${renamed}` : renamed;
    return `${problem} at that place; a subquery must pass it on, as in: select ${remedy} from ...`;
  }
  const [, table, column] = written.match(/^(\w+)\.(.*)$/s) ?? [];
  if (!isQuoted && table !== undefined) {
    const isKnown = columns.some((name) => foldCase(name) === foldCase(column));
    return problem +
      (isKnown
        ? `; give the table that has it that alias, as in: from File as ${table}`
        : suggestion(column, columns));
  }
  const derived = derivedNames();
  if (derived.includes(foldCase(written))) {
    return `${problem}, and nothing to derive it from${suggestion("", columns)}`;
  }
  const near = nearest(written, [...columns, ...derived]);
  const quoting = `; if it is a string, write it in single quotes: '${
    written.replaceAll("'", "''")
  }'`;
  const choices = suggestion(written, near === undefined ? columns : [near]);
  if (isQuoted) return problem + quoting + (near === undefined ? "" : choices);
  return problem + (choices || "; loginf -f File lists the columns");
}

/** The whole message for a complaint of SQLite's, if there is more to say than that. */
export function adviceFor(problem: string, sql: string, names: Names): string | undefined {
  const [, quoted, bare] = problem.match(/^no such column: (?:"(.*)" - should this be.*|(.*))$/s) ??
    [];
  if ((quoted ?? bare) !== undefined) {
    return columnAdvice(quoted ?? bare, quoted !== undefined, sql, names);
  }
  const [, called] = problem.match(/^no such function: (.*)/) ?? [];
  if (called !== undefined) {
    const other = remedyIn(FUNCTION_REMEDIES, foldCase(called));
    const near = suggestion(called, names.functions) ||
      "; aq_sql -h lists those that it adds to SQLite's";
    return problem + (other === undefined ? near : `; use ${other}`);
  }
  if (/^no such table: (\w+\.)?(read_\w+|file|s3)$/i.test(problem)) {
    return `${problem}; name the file itself, as in: from 'sales.csv'`;
  }
  if (problem.startsWith("ambiguous column name")) {
    return `${problem}; give each table an alias, and write the column as alias.column`;
  }
  if (problem.startsWith("misuse of aggregate")) {
    return `${problem}; a condition on an aggregate belongs in having, and a key cannot be one`;
  }
  const [, quote] = problem.match(/^unrecognized token: "(['"`[])/) ?? [];
  if (quote !== undefined) return `a ${quote} is never closed`;
  if (!/syntax error|unrecognized token|incomplete input/.test(problem)) return undefined;
  const [, word = ""] = problem.match(/^near "(.*)"/) ?? [];
  const column = names.columns.find((name) => foldCase(name) === foldCase(word));
  const remedy = remedyIn(SYNTAX_REMEDIES, outlineOf(sql)) ??
    (column &&
      `if the column is meant, write "${column}" in double quotes, or add a comma before it`) ??
    "the language is SQLite's; check for a missing comma, quote or parenthesis";
  return `${problem}; ${remedy}`;
}
