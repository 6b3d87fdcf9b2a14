/** What a function of SQL is, and how a table of them enters a database. */
import type { Entry } from "../../cli/mod.ts";
import type { Database } from "../_database.ts";
import type { SqlValue } from "../_table.ts";

export type Scalar = (...values: SqlValue[]) => SqlValue;

/** One is made for each group. */
export interface Aggregate {
  add(...values: SqlValue[]): void;
  result(): SqlValue;
}

/**
 * `syntax` tells the name and the number of arguments, of which those in brackets may be left out.
 * `load` fetches what a scalar function needs, and runs only if a query calls it.
 */
export type SqlFunction = Entry & ({ load(): Scalar | Promise<Scalar> } | { start(): Aggregate });

export function functionName({ syntax }: SqlFunction): string {
  return syntax.slice(0, syntax.indexOf("("));
}

function arityOf({ syntax }: SqlFunction): { least: number; most: number } {
  const parameters = syntax.slice(syntax.indexOf("("));
  const count = (text: string) => text.match(/\w+/g)?.length ?? 0;
  return { least: count(parameters.replace(/\[.*\]/, "")), most: count(parameters) };
}

/**
 * Defines the functions of a table, or only those in `calls`. The runtime loses some exceptions of a
 * function, so each goes to `fail` as well.
 */
export async function defineFunctions(
  database: Database,
  functions: readonly SqlFunction[],
  fail: (problem: string) => void,
  calls?: ReadonlySet<string>,
): Promise<void> {
  for (const entry of functions) {
    const name = functionName(entry);
    if (calls?.has(name) === false) continue;
    const { least, most } = arityOf(entry);
    const guarded = <Result>(values: SqlValue[], call: () => Result): Result => {
      try {
        if (values.length < least || values.length > most) {
          throw new Error(`write it as ${entry.syntax}`);
        }
        return call();
      } catch (error) {
        fail(`${name}: ${(error as Error).message}`);
        throw error;
      }
    };
    const options = { varargs: true, useBigIntArguments: true, deterministic: true };
    if ("load" in entry) {
      const call = await entry.load();
      database.function(name, options, (...values) => guarded(values, () => call(...values)));
      continue;
    }
    // The runtime's types know only SQL values as the state of an aggregate, but any value will do.
    database.aggregate(name, {
      ...options,
      start: entry.start,
      step(state: Aggregate, ...values: SqlValue[]) {
        guarded(values, () => state.add(...values));
        return state;
      },
      result: (state: Aggregate) => state.result(),
    } as never);
  }
}
