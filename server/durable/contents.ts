/**
 * What a journal takes from a database's memory. A scan is not run again, as its result may depend on a
 * module or the clock: the vectors that it has changed are noted whole, and a table is folded.
 */
import { free, identityOrder } from "../../core/keys/mod.ts";
import { frameContents } from "../../core/udb/mod.ts";
import type { Database } from "../database.ts";
import { writeDatabase } from "../snapshot/layout.ts";
import type { Threads } from "../threads/threads.ts";
import { Vector } from "../vector.ts";
import type { Entry } from "./entries.ts";
import type { Contents } from "./journal.ts";
import { Kind, type RecordWriter } from "./records.ts";

export function contentsOf(database: Database, threads: Threads): Contents {
  return {
    placement: database.placement,
    async write(writer, stamp, savedBy) {
      await writeDatabase(writer, database, { stamp, savedBy, carries: database.stamps }, threads);
    },
    markKept() {
      for (const part of [...database.keyedParts, database.variables]) part.isEdited = false;
    },
  };
}

/** Notes what rules have written, if the database is durable. */
export function noteEdits({ journal, keyedParts, variables }: Database): void {
  if (journal === undefined) return;
  for (const part of [...keyedParts, variables].filter(({ isEdited }) => isEdited)) {
    part.isEdited = false;
    if (part instanceof Vector) journal.note((writer) => writeVector(writer, part));
    else journal.isBehind = true;
  }
}

function writeVector(writer: RecordWriter, { schema, isSet, store }: Vector): void {
  writer.message({ type: "vector", table: schema.name } satisfies Entry);
  writer.append(Kind.bytes, isSet.slice(0, store.count));
  const types = store.columns.map(({ type }) => type);
  const order = identityOrder(types.length === 0 ? 0 : store.count);
  for (const rows of store.read(order)) {
    for (const frame of frameContents(types, rows)) writer.append(Kind.bytes, frame);
  }
  free(order);
}
