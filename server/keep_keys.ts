import { free, sharedArray } from "../core/keys/mod.ts";
import type { Database } from "./database.ts";
import { cluster } from "./table/cluster.ts";
import { rewrite } from "./table/rewrite.ts";
import { Table } from "./table/table.ts";
import type { Threads } from "./threads/threads.ts";

/** Keeps only the given keys of a database, in that order, with their data. */
export async function keepKeys(
  database: Database,
  ids: Int32Array,
  threads: Threads,
): Promise<void> {
  const old = database.keys;
  const keys = sharedArray(Int32Array, ids.length);
  keys.set(ids);
  const kept = await threads.pace.run(old.select(keys));
  for (const part of database.keyedParts) {
    if (part instanceof Table) {
      await cluster(part, old.size, threads);
      await rewrite(part, threads, keys);
    } else {
      await threads.pace.run(part.keep(keys, old.size));
    }
  }
  database.keys = kept;
  old.free();
  free(keys);
}
