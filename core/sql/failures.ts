import { ToolError } from "../cli/errors.ts";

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

export function queryError(problem: string): ToolError {
  return new ToolError(SqlExit.query, `query error: ${problem}`);
}
