/** A database as the sections of a snapshot. docs/stored-formats.md lists them. */
import { encode } from "../../core/memory/mod.ts";
import type { Placement, TableTags } from "../../core/udb/mod.ts";
import type { Database, Part } from "../database.ts";
import { cluster } from "../table/cluster.ts";
import { Table } from "../table/table.ts";
import type { Threads } from "../threads/threads.ts";
import type { Vector } from "../vector.ts";
import type { Home } from "./ownership.ts";
import { damage, type SectionReader, type SectionWriter } from "./sections.ts";
import { readStrings, writeStrings } from "./strings.ts";
import { readTable, writeTable } from "./tables.ts";

const LONGEST_HEADER = 256 * 1024 * 1024;

export interface Header {
  /** Tells one save from another. It starts with the time. */
  readonly stamp: string;
  readonly placement: Placement;
  readonly specText: string;
  /** The bytes that the database used. */
  readonly memory: number;
  readonly savedBy?: Home;
  /** The stamp of the snapshot that this one carries on, and so may overwrite. */
  readonly replaces?: string;
  /** In a checkpoint, the stamps of the snapshots that a save may overwrite. */
  readonly carries?: readonly string[];
  /** The tags of `once=`, for each table that has any. */
  readonly tags?: readonly TableTags[];
}

function partsOf(database: Database): Part[] {
  return [...database.keyedParts, database.variables];
}

/** The database must not change meanwhile. Other requests may read it. */
export async function writeDatabase(
  writer: SectionWriter,
  database: Database,
  provenance: Pick<Header, "stamp" | "savedBy" | "replaces" | "carries">,
  threads: Threads,
): Promise<void> {
  // A scan does this too when it starts, and would otherwise replace arrays that are being written.
  for (const part of database.keyedParts) {
    if (part instanceof Table) await cluster(part, database.keys.size, threads);
    else part.extend(database.keys.size);
  }
  const { placement, specText, memory, tags } = database;
  const header: Header = { ...provenance, placement, specText, memory };
  await writer.write(encode(JSON.stringify(tags.length === 0 ? header : { ...header, tags })));
  await writeStrings(writer, database.keys);
  for (const part of partsOf(database)) {
    if (part instanceof Table) await writeTable(writer, part);
    else await writeVector(writer, part);
  }
}

async function writeVector(writer: SectionWriter, { isSet, store }: Vector): Promise<void> {
  await writer.write(isSet.subarray(0, store.count));
  for (const { values, wordsEach, dictionary } of store.columns) {
    await writer.write(values.subarray(0, store.count * wordsEach));
    if (dictionary !== undefined) await writeStrings(writer, dictionary);
  }
}

export async function readHeader(reader: SectionReader): Promise<Header> {
  const length = await reader.open();
  if (length > LONGEST_HEADER) throw damage("its header is too long");
  const text = await reader.take(new Uint8Array(length));
  await reader.close();
  return JSON.parse(new TextDecoder().decode(text));
}

/** Fills an empty database, made from the header's spec, from the sections after the header. */
export async function readDatabase(
  reader: SectionReader,
  { tags = [] }: Header,
  database: Database,
): Promise<void> {
  for (const [table, taken] of tags) for (const tag of taken) database.tagsOf(table).add(tag);
  await readStrings(reader, database.keys);
  for (const part of partsOf(database)) {
    if (part instanceof Table) await readTable(reader, part, database.keys.size);
    else await readVector(reader, part, part === database.variables ? 1 : database.keys.size);
  }
  reader.end();
}

async function readVector(reader: SectionReader, vector: Vector, count: number): Promise<void> {
  vector.extend(count);
  await reader.read(vector.isSet.subarray(0, count));
  for (const { values, wordsEach, dictionary } of vector.store.columns) {
    await reader.read(values.subarray(0, count * wordsEach));
    if (dictionary !== undefined) await readStrings(reader, dictionary);
  }
}
