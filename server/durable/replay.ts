/** Applies the records of a journal to the database of its checkpoint. */
import { allocate, bytes, enlarge, release } from "../../core/memory/mod.ts";
import { findTable, readRowFrame } from "../../core/udb/mod.ts";
import { cellOf, RowBuffer } from "../../core/values/mod.ts";
import type { Catalog } from "../catalog.ts";
import { applyChange } from "../changes.ts";
import type { Database } from "../database.ts";
import { Import } from "../imports/import.ts";
import type { Threads } from "../threads/threads.ts";
import type { Vector } from "../vector.ts";
import { crashPoint } from "./crash_point.ts";
import type { Entry } from "./entries.ts";
import { parseMessage } from "./files.ts";
import { Kind, type RecordReader } from "./records.ts";

/** Takes the records of bytes after a message. They are on the heap. */
interface Taker extends Disposable {
  take(frame: { start: number; end: number }): void;
}

function importTaker(job: Import, catalog: Catalog): Taker {
  return {
    take(frame) {
      const rows = job.read(frame);
      catalog.allowBack(job.growthFor(rows.count, frame.end - frame.start));
      job.store(rows);
    },
    [Symbol.dispose]: () => job.free(),
  };
}

function vectorTaker(database: Database, table: string): Taker {
  database.replacePart(table);
  const vector = database.part(findTable(database.schema, table)) as Vector;
  const types = vector.store.columns.map(({ type }) => type);
  const rows = new RowBuffer(types.length);
  let next: number | undefined;
  return {
    take(frame) {
      if (next === undefined) {
        vector.extend(frame.end - frame.start);
        vector.isSet.set(bytes.subarray(frame.start, frame.end));
        next = 0;
        return;
      }
      readRowFrame(types, frame, rows);
      for (const [index, column] of vector.store.columns.entries()) {
        column.write(next, cellOf(rows, 0, index), rows.stride, rows.count);
      }
      next += rows.count;
    },
    [Symbol.dispose]: () => rows.dispose(),
  };
}

export async function replay(
  reader: RecordReader,
  database: Database,
  catalog: Catalog,
  threads: Threads,
): Promise<void> {
  let region = allocate(0);
  const room = (length: number) => {
    region = enlarge(region, length);
    return bytes.subarray(region.start, region.start + length);
  };
  let taker: Taker | undefined;
  try {
    for (let record; (record = reader.next(room)) !== undefined; await threads.pace.breathe()) {
      crashPoint("replay");
      if (record.kind === Kind.bytes) {
        taker!.take({ start: region.start, end: region.start + record.content.length });
        continue;
      }
      taker?.[Symbol.dispose]();
      taker = undefined;
      const entry = parseMessage<Entry>(record.content);
      if (entry.type === "import") taker = importTaker(new Import(database, entry.plan), catalog);
      else if (entry.type === "vector") taker = vectorTaker(database, entry.table);
      else await applyChange(database, entry, threads);
    }
  } finally {
    taker?.[Symbol.dispose]();
    release(region);
  }
}
