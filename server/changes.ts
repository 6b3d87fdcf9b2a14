/** The changes that give the same result whenever they are made, and that a journal can thus replay. */
import { type OrderPlan, parseSpec } from "../core/udb/mod.ts";
import type { Database } from "./database.ts";
import { runOrder } from "./order.ts";
import type { Threads } from "./threads/threads.ts";

export type Change =
  | { readonly type: "order"; readonly plan: OrderPlan }
  | { readonly type: "clear"; readonly table: string }
  | { readonly type: "alter"; readonly specText: string }
  /** A table has taken an import with `once=`. */
  | { readonly type: "tag"; readonly table: string; readonly tag: string }
  | { readonly type: "saved"; readonly stamps: readonly string[] };

export async function applyChange(
  database: Database,
  change: Change,
  threads: Threads,
): Promise<void> {
  switch (change.type) {
    case "order":
      return await runOrder(database, change.plan, threads);
    case "clear":
      return database.clear(change.table);
    case "alter":
      return database.alter(parseSpec(change.specText).schema, change.specText);
    case "tag":
      return void database.tagsOf(change.table).add(change.tag);
    case "saved":
      database.stamps = [...change.stamps];
  }
}

/** Makes a change, and notes it in the database's journal. The caller commits. */
export async function makeChange(
  database: Database,
  change: Change,
  threads: Threads,
): Promise<void> {
  try {
    await applyChange(database, change, threads);
  } catch (error) {
    // An ordering may have been made in part, which no record can tell.
    if (database.journal !== undefined) database.journal.isBehind = true;
    throw error;
  }
  database.journal?.noteChange(database, change);
}
