/** The changes that give the same result whenever they are made, and that a journal can thus replay. */
import { parseSpec } from "../core/udb/mod.ts";
import type { Database } from "./database.ts";
import type { Change } from "./durable/entries.ts";
import { runOrder } from "./order.ts";
import type { Threads } from "./threads/threads.ts";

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
  // Replaying an ordering takes about as long as importing half of the rows.
  database.journal?.noteChange(change, change.type === "order" ? database.memory / 2 : 0);
}
