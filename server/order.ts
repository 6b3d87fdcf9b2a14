/** `-ord`: sorts each key's rows, or the keys themselves. */
import { usageError } from "../core/cli/errors.ts";
import { free } from "../core/keys/arrays.ts";
import { sortGroups } from "../core/keys/sort.ts";
import type { Work } from "../core/keys/work.ts";
import { RowStore } from "../core/store/row_store.ts";
import type { OrderPlan } from "../core/udb/protocol.ts";
import { findTable, type Schema, type TableSchema, valueColumns } from "../core/udb/schema.ts";
import { indexOfName, requireName } from "../core/values/spec.ts";
import type { Database } from "./database.ts";
import type { Pace } from "./pace.ts";
import type { Table } from "./table.ts";

const ROWS_PER_SLICE = 256 * 1024;

/** A table, or the keys, and the stored columns to sort by. */
interface Ordering {
  readonly table: TableSchema;
  readonly columns: readonly number[];
}

function byTime(table: TableSchema): Ordering {
  const columns = valueColumns(table);
  return { table, columns: [...columns.keys()].filter((index) => columns[index].isTime) };
}

/** Checks a plan against the definition, and says what it sorts. */
export function bindOrder(schema: Schema, plan: OrderPlan): Ordering[] {
  const table = findTable(schema, plan.table);
  if (table.kind === "keys") {
    const columns = plan.columns.map((name) => requireName(table.columns, name, "key column"));
    if (columns.length > 0) return [{ table, columns }];
    const tables = schema.tables.filter(({ kind }) => kind === "table");
    return tables.map(byTime).filter((ordering) => ordering.columns.length > 0);
  }
  if (table.kind !== "table") {
    throw usageError(`${table.name} has only one row for each key, so there is nothing to order`);
  }
  if (plan.columns.length === 0) {
    if (byTime(table).columns.length > 0) return [byTime(table)];
    throw usageError(`table ${table.name} has no tkey column; name the columns to order by`);
  }
  const columns = plan.columns.map((name) => {
    const isKey = table.columns[requireName(table.columns, name)].keyPart !== undefined;
    if (isKey) {
      throw usageError(
        `${name} is the same in all of a key's rows; to order the keys, leave out the table`,
      );
    }
    return indexOfName(valueColumns(table), name);
  });
  return [{ table, columns }];
}

function* orderKeys(database: Database, columns: readonly number[], plan: OrderPlan): Work {
  const store = new RowStore(database.codec.types);
  for (const rows of database.keyRows()) {
    store.append(rows);
    yield;
  }
  const order = yield* store.sorted(columns, plan);
  store.free();
  yield* database.keepKeys(order);
  free(order);
}

function* orderRows(
  table: Table,
  keyCount: number,
  columns: readonly number[],
  plan: OrderPlan,
): Work {
  table.group(keyCount);
  yield;
  const { order, starts } = table;
  const words = yield* table.store.sortWords(columns, plan);
  for (let first = 0, last = 0; first < keyCount; first = last) {
    while (last < keyCount && starts[last] - starts[first] < ROWS_PER_SLICE) last++;
    yield* sortGroups(order, starts.subarray(first, last + 1), words);
  }
  table.store.freeWords(words);
}

export async function runOrder(database: Database, plan: OrderPlan, pace: Pace): Promise<void> {
  for (const { table, columns } of bindOrder(database.schema, plan)) {
    await pace.run(
      table.kind === "keys"
        ? orderKeys(database, columns, plan)
        : orderRows(database.part(table) as Table, database.keys.size, columns, plan),
    );
  }
}
