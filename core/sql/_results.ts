/** Runs a statement to its end, and keeps its rows in a table that may spill to disk. */
import type { StatementSync } from "node:sqlite";
import { type Database, rowsOf } from "./_database.ts";
import type { SqlColumn, SqlValue } from "./_table.ts";
import { tokensOf } from "./_tokens.ts";

export interface Result {
  readonly columns: readonly string[];
  /** For each column of a SELECT, the narrowest type that holds all its values. */
  types(): SqlColumn["type"][];
  /** Gives the rows, some at a time. It may be called again, until the next query runs. */
  batches(): Iterable<readonly (readonly SqlValue[])[]>;
}

const RESULT_TABLE = "temp._aq_result";
const BATCH_ROWS = 1024;
/** SQLite's limit on the arguments of a function. */
const MOST_ARGUMENTS = 1000;

export class Results {
  /** The rows that `_aq_take` is given. That is the runtime's fastest way out of SQLite. */
  private taken: SqlValue[][] = [];

  constructor(private readonly database: Database) {
    const options = { varargs: true, useBigIntArguments: true };
    database.function("_aq_take", options, (...values) => {
      this.taken.push(values);
      return null;
    });
    database.function("_aq_extend", options, (...values) => {
      this.taken.at(-1)!.push(...values);
      return null;
    });
  }

  run(sql: string, isSelect: boolean): Result {
    const { database } = this;
    const statement = database.prepare(sql);
    const columns = statement.columns().map(({ name }) => name);
    if (!isSelect) {
      if (columns.length === 0) statement.run();
      const rows = columns.length === 0 ? [] : this.returned(sql, statement);
      return {
        columns,
        types: () => columns.map(() => "text"),
        batches: () => rows.length === 0 ? [] : [rows],
      };
    }
    // Columns without a type keep every value as it is.
    const names = columns.map((_, index) => `c${index}`);
    database.exec(`DROP TABLE IF EXISTS ${RESULT_TABLE}; CREATE TABLE ${RESULT_TABLE} (${names})`);
    const { changes } = database.prepare(`INSERT INTO ${RESULT_TABLE} ${sql}`).run();
    return {
      columns,
      types: () => this.typesOf(names),
      batches: () => this.read(names, Number(changes)),
    };
  }

  /** Only `run` tells of a failure, and it gives no rows. So a change is tried that way, and undone. */
  private returned(sql: string, statement: StatementSync): SqlValue[][] {
    const isChange = tokensOf(sql).some(({ kind, text }) =>
      kind === "word" && text.toLowerCase() === "returning"
    );
    if (isChange) {
      this.database.exec("SAVEPOINT trial");
      statement.run();
      this.database.exec("ROLLBACK TO trial; RELEASE trial");
    }
    return rowsOf(statement);
  }

  private typesOf(names: readonly string[]): SqlColumn["type"][] {
    const ranks = names.map((name) =>
      `max(CASE typeof(${name}) WHEN 'null' THEN 0 WHEN 'integer' THEN 0 WHEN 'real' THEN 1 ELSE 2 END)`
    );
    const [found] = rowsOf(this.database.prepare(`SELECT ${ranks} FROM ${RESULT_TABLE}`));
    return found.map((rank) => (["int", "real", "text"] as const)[Number(rank)]);
  }

  private *read(names: readonly string[], count: number): Generator<SqlValue[][]> {
    const calls = [`count(_aq_take(${names.slice(0, MOST_ARGUMENTS)}))`];
    if (names.length > MOST_ARGUMENTS) {
      calls.push(`count(_aq_extend(${names.slice(MOST_ARGUMENTS)}))`);
    }
    const statement = this.database.prepare(
      `SELECT ${calls} FROM ${RESULT_TABLE} WHERE rowid > ? AND rowid <= ?`,
    );
    for (let done = 0; done < count; done += BATCH_ROWS) {
      this.taken = [];
      statement.run(done, done + BATCH_ROWS);
      yield this.taken;
    }
  }
}
