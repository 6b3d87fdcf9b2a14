import { type Database, rowsOf } from "../_database.ts";
import type { SqlValue } from "../_table.ts";

/** What the planner asks of SQLite. */
export interface Oracle {
  /** The value of an expression without columns, if it has one. */
  evaluate(expression: string): SqlValue | undefined;
  isAggregate(name: string): boolean;
  /** Whether `median`, `percentile` and `stddev_pop` are those of core/aggregates. */
  readonly hasSharedStatistics: boolean;
}

export function oracleOf(database: Database, hasSharedStatistics: boolean): Oracle {
  const listed = database.prepare("SELECT name FROM pragma_function_list WHERE type IN ('a', 'w')");
  const aggregates = new Set(rowsOf(listed).flat());
  const evaluate = (expression: string) => {
    try {
      return rowsOf(database.prepare(`SELECT ${expression}`))[0]?.[0];
    } catch {
      // The query itself will meet the failure, if any row gets that far.
      return undefined;
    }
  };
  const values = new Map<string, SqlValue | undefined>();
  return {
    evaluate: (expression) => values.getOrInsertComputed(expression, evaluate),
    isAggregate: (name) => aggregates.has(name),
    hasSharedStatistics,
  };
}
