/** A database as the sections of a snapshot. docs/stored-formats.md lists them. */
import { free } from "../../core/keys/arrays.ts";
import type { KeyTable } from "../../core/keys/key_table.ts";
import { encode } from "../../core/memory/text.ts";
import type { RowStore } from "../../core/store/row_store.ts";
import type { Placement } from "../../core/udb/protocol.ts";
import type { Database, Part } from "../database.ts";
import { Pace } from "../pace.ts";
import { Table } from "../table.ts";
import { damage, PIECE_SIZE, type SectionReader, type SectionWriter } from "./sections.ts";

const LONGEST_HEADER = 8 * 1024 * 1024;
const STRINGS_PER_SLICE = 32 * 1024;

export interface Header {
  /** Tells one save from another. It starts with the time. */
  readonly stamp: string;
  readonly placement: Placement;
  readonly specText: string;
  /** The bytes that the database used. */
  readonly memory: number;
}

function partsOf(database: Database): Part[] {
  return [...database.keyedParts, database.variables];
}

/** The database must not change meanwhile. Other requests may read it. */
export async function writeDatabase(
  writer: SectionWriter,
  database: Database,
  stamp: string,
): Promise<void> {
  const pace = new Pace();
  // A scan does this too when it starts, and would otherwise replace arrays that are being written.
  for (const part of database.keyedParts) {
    if (part instanceof Table) part.group(database.keys.size);
    else part.extend(database.keys.size);
    await pace.breathe();
  }
  const { placement, specText, memory } = database;
  await writer.write(
    encode(JSON.stringify({ stamp, placement, specText, memory } satisfies Header)),
  );
  await writeStrings(writer, database.keys);
  for (const part of partsOf(database)) {
    const { count, columns } = part.store;
    const arrays = part instanceof Table
      ? [part.starts, part.order, part.owners.subarray(0, count)]
      : [part.isSet.subarray(0, count)];
    for (const array of arrays) await writer.write(array);
    for (const { values, wordsEach, dictionary } of columns) {
      await writer.write(values.subarray(0, count * wordsEach));
      if (dictionary !== undefined) await writeStrings(writer, dictionary);
    }
  }
}

async function writeStrings(writer: SectionWriter, strings: KeyTable): Promise<void> {
  const { size, offsets, text } = strings;
  await writer.write(offsets.subarray(0, size + 1));
  await writer.write(text.subarray(0, offsets[size]));
}

export async function readHeader(reader: SectionReader): Promise<Header> {
  const length = await reader.open();
  if (length > LONGEST_HEADER) throw damage("its header is too long");
  const text = await reader.take(new Uint8Array(length));
  await reader.close();
  return JSON.parse(new TextDecoder().decode(text));
}

/** Fills an empty database, made from the header's spec, from the sections after the header. */
export async function readDatabase(reader: SectionReader, database: Database): Promise<void> {
  await readStrings(reader, database.keys);
  const keyCount = database.keys.size;
  for (const part of partsOf(database)) {
    if (part instanceof Table) {
      part.starts = await reader.read(new Int32Array(keyCount + 1));
      const count = part.starts[keyCount];
      await reader.read(part.order = new Int32Array(count));
      await reader.read(part.owners = new Int32Array(count));
      part.store.extend(count);
    } else {
      if (part !== database.variables) part.extend(keyCount);
      await reader.read(part.isSet.subarray(0, part.store.count));
    }
    await readColumns(reader, part.store);
  }
  reader.end();
}

async function readColumns(reader: SectionReader, { count, columns }: RowStore): Promise<void> {
  for (const { values, wordsEach, dictionary } of columns) {
    await reader.read(values.subarray(0, count * wordsEach));
    if (dictionary !== undefined) await readStrings(reader, dictionary);
  }
}

/** Each process hashes with its own seed, so the strings are added afresh, a slice at a time. */
async function readStrings(reader: SectionReader, strings: KeyTable): Promise<void> {
  const offsets = await reader.take(new Uint32Array(Math.floor(await reader.open() / 4)));
  await reader.close();
  const size = offsets.length - 1;
  const pace = new Pace();
  await reader.expect(offsets[size]);
  strings.reserve(size);
  for (let first = 0, last = 0; first < size; first = last) {
    const start = offsets[first];
    const most = Math.min(size, first + STRINGS_PER_SLICE);
    while (last < most && offsets[last] - start < PIECE_SIZE) last++;
    const slice = {
      size: last - first,
      offsets: offsets.subarray(first, last + 1).map((offset) => offset - start),
      text: await reader.take(new Uint8Array(offsets[last] - start)),
    };
    strings.addAll(slice, () => {});
    free(slice.offsets);
    free(slice.text);
    await pace.breathe();
  }
  await reader.close();
  free(offsets);
  if (strings.size !== size) throw damage("a key or a value is listed twice");
}
