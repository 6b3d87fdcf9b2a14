/** What an `-ord` sorts. A client checks this too. */
import { usageError } from "../core/messages/mod.ts";
import {
  findTable,
  type OrderPlan,
  type Schema,
  type TableSchema,
  valueColumns,
} from "../core/udb/mod.ts";
import { indexOfName, requireName } from "../core/values/mod.ts";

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
