/** `-ord`: sorts each key's rows, or the keys themselves. */
import { free, type Work } from "../core/keys/mod.ts";
import { RowStore } from "../core/store/mod.ts";
import type { OrderPlan } from "../core/udb/mod.ts";
import type { Database } from "./database.ts";
import { keepKeys } from "./keep_keys.ts";
import { bindOrder } from "./order_plan.ts";
import { cluster } from "./table/cluster.ts";
import { sortRuns } from "./table/sort_runs.ts";
import type { Table } from "./table/table.ts";
import type { Threads } from "./threads/threads.ts";

function* sortedKeys(
  database: Database,
  columns: readonly number[],
  plan: OrderPlan,
): Work<Int32Array> {
  const store = RowStore.empty(database.codec.types);
  for (const rows of database.keyRows()) {
    store.append(rows);
    yield;
  }
  const order = yield* store.sorted(columns, plan);
  store.free();
  return order;
}

export async function runOrder(
  database: Database,
  plan: OrderPlan,
  threads: Threads,
): Promise<void> {
  for (const { table, columns } of bindOrder(database.schema, plan)) {
    if (table.kind === "keys") {
      const order = await threads.pace.run(sortedKeys(database, columns, plan));
      if (order.some((key, place) => key !== place)) await keepKeys(database, order, threads);
      free(order);
    } else {
      const part = database.part(table) as Table;
      await cluster(part, database.keys.size, threads);
      await sortRuns(part, columns, plan, threads);
    }
  }
}
