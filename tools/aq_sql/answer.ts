/** Runs one query, and writes its result. */
import { type Clause, inClause, named, parseSettings } from "../../core/cli/mod.ts";
import { Output, planDestination, Sinks } from "../../core/formats/writing.ts";
import { refuseOverwrite } from "../../core/io/mod.ts";
import { Exit, printCounts, ToolError, usageError } from "../../core/messages/mod.ts";
import { LOG_FUNCTIONS } from "../../core/sql/log_functions.ts";
import { Engine, parseQuery, QueryError, SqlExit, tellOfPushdown } from "../../core/sql/mod.ts";
import { quoteRanges } from "../../core/sql/syntax.ts";
import { outputColumns, resultRows } from "./output.ts";
import { openTables, type TableOptions } from "./tables.ts";

export interface Extras extends Pick<TableOptions, "onRequest"> {
  /** Turns the query of another dialect into one of aq_sql. */
  readonly translate?: (text: string) => string;
  /** Whether the result is left unwritten. */
  readonly isSilent?: boolean;
}

/** The engine's errors have q's exit codes. */
function withOwnExitCode(error: unknown): unknown {
  if (error instanceof QueryError) return usageError(error.message);
  if (!(error instanceof ToolError)) return error;
  const { noFile, noTable, severalTables, notDatabase, noTableName, other } = SqlExit;
  const own = {
    [noFile]: Exit.inputOpen,
    [noTable]: Exit.usage,
    [severalTables]: Exit.usage,
    [notDatabase]: Exit.usage,
    [noTableName]: Exit.usage,
    [other]: Exit.system,
  }[error.exitCode];
  return own === undefined ? error : new ToolError(own, error.message);
}

async function run(text: string, clauses: readonly Clause[], extras: Extras): Promise<void> {
  const settings = parseSettings(clauses);
  const [given, another] = named(clauses, "-o");
  if (another !== undefined) throw usageError("a query has one output; remove the second -o");
  const destination = given
    ? inClause(given, () => planDestination(given.args[0], given.attributes))
    : planDestination("-");
  const query = parseQuery(quoteRanges(extras.translate?.(text) ?? text));
  if (!query.isSelect) {
    throw usageError(
      "a query starts with select or with, as in: select * from sales.csv; loginf describes a file",
    );
  }
  const reading = named(clauses, "-f", "-d", "-log_format");
  const { tables, paths } = await openTables({ query, reading, onRequest: extras.onRequest });
  refuseOverwrite(paths, [destination.path]);
  const engine = new Engine({
    resolve: (name) => Promise.resolve(tables.get(name)!),
    queries: [query],
    functions: LOG_FUNCTIONS,
    isStrict: true,
    advise: async (problem, names) =>
      (await import("./advice.ts")).adviceFor(problem, query.sql, names),
    readsDates: true,
    threads: settings.threads,
    onPushdown: settings.verbose ? tellOfPushdown : undefined,
  });
  if (settings.test > 0) return void await engine.plan(query);
  const result = await engine.run(query);
  if (extras.isSilent) return;
  const columns = outputColumns(result, destination.options.format);
  const output = new Output({ ...destination, columns });
  await using sinks = new Sinks(paths, settings.threads);
  await output.open(sinks);
  let count = 0;
  for (const rows of resultRows(result, columns)) {
    count += rows.count;
    await output.write(rows);
  }
  await output.flush();
  await sinks.close();
  if (settings.stat) printCounts(settings.tag, { rec: count });
  if ([...tables.values()].some(({ origin }) => origin.kind === "category")) {
    (await import("../ess/range_table.ts")).warnOfDroppedRows();
  }
}

export function answer(
  text: string,
  clauses: readonly Clause[],
  extras: Extras = {},
): Promise<void> {
  return run(text, clauses, extras).catch((error) => Promise.reject(withOwnExitCode(error)));
}
