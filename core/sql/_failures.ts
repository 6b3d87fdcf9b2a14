import { pastedProblem, TYPOGRAPHIC_QUOTE } from "../cli/mod.ts";
import { suggestion, ToolError } from "../messages/mod.ts";
import { foldCase } from "../values/mod.ts";
import { MOST_COLUMNS } from "./_table.ts";

/** The exit codes of queries. They are those of q 3.1.6, and not those of the aq tools. */
export const SqlExit = {
  query: 1,
  fieldCount: 2,
  noFile: 30,
  longField: 31,
  badTitles: 35,
  unreadableText: 59,
  fileExists: 77,
  cacheOptions: 80,
  cacheContents: 81,
  noTable: 85,
  severalTables: 87,
  notDatabase: 95,
  noTitles: 117,
  noTableName: 118,
  other: 199,
} as const;

export function tooManyColumns(name: string): ToolError {
  return new ToolError(
    SqlExit.query,
    `${name}: it has more than ${MOST_COLUMNS} columns; choose some first, with aq_pp -d`,
  );
}

/** A mistake in the query itself. */
export class QueryError extends ToolError {}

export function queryError(problem: string): ToolError {
  return new QueryError(SqlExit.query, `query error: ${problem}`);
}

/** The error for a failure of SQLite, with a remedy. `names` are the columns of all tables. */
export function explainFailure(
  problem: string,
  names: readonly string[],
  isLog = false,
): ToolError {
  if (/disk is full|disk I\/O error|unable to open database/.test(problem)) {
    return new ToolError(
      SqlExit.other,
      `${problem}; set TMPDIR to a folder with room for the tables`,
    );
  }
  const missing = problem.match(/^no such column: (?:.*\.)?(.*)/)?.[1];
  if (missing === undefined) return queryError(problem);
  if (TYPOGRAPHIC_QUOTE.test(missing[0])) return queryError(pastedProblem(missing));
  const uncut = names.find((name) =>
    /[;\t|]/.test(name) && foldCase(name).includes(foldCase(missing))
  );
  if (uncut !== undefined) {
    return queryError(
      `${problem}; one column is called ${JSON.stringify(uncut)}; check the delimiter`,
    );
  }
  const isUntitled = names.length > 0 && names.every((name) => /^c\d+$/.test(name));
  if (!isUntitled) return queryError(problem + suggestion(missing, names));
  const naming = isLog
    ? "aq_sql names the columns of a log"
    : "if the first line has titles, use -H";
  const remedy = /^c\d+$/i.test(missing) ? "check the delimiter" : naming;
  return queryError(`${problem}; the columns are ${names[0]} to ${names.at(-1)}; ${remedy}`);
}
