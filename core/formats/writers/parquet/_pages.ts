/** The pages of one column chunk: their headers, their levels and their compression. */
import { constants, zstdCompressSync } from "node:zlib";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { serializeTCompactProtocol } from "hyparquet-writer/src/thrift.js";
import { bytes, scratch, view } from "../../../memory/mod.ts";
import { LENGTH_SIZE } from "../../_binary.ts";
import type { Dictionary } from "./_dictionary.ts";
import { hybridRoom, putHybrid, putRun } from "./_hybrid.ts";

/** The numbers of parquet.thrift. */
const PageType = { data: 0, dictionary: 2 } as const;
const Encoding = { plain: 0, rle: 3, rleDictionary: 8 } as const;

/** Higher levels cost far more time than they save room. */
const ZSTD_LEVEL = 1;
const HEADER_ROOM = 64;

/** The rows of a data page. */
export interface Presence {
  readonly rows: number;
  /** For each row, 1 if it has a value and 0 if it is NULL. Absent if all have one. */
  readonly levels?: Int32Array;
}

/** Values in the plain encoding. */
export interface PlainValues {
  readonly size: number;
  /** Writes them at `out`, and returns the end. */
  put(out: number): number;
}

export interface ChunkLayout {
  /** The bytes of the pages with their headers, as written and as they would be uncompressed. */
  readonly size: number;
  readonly plainSize: number;
  /** The part of `size` that is the dictionary page, which comes first. 0 if there is none. */
  readonly dictionarySize: number;
}

export class ChunkWriter {
  readonly layout = { size: 0, plainSize: 0, dictionarySize: 0 };

  /** The bytes are added to `parts`. */
  constructor(private readonly parts: Uint8Array[]) {}

  addPlain(presence: Presence, values: PlainValues): void {
    this.addData(presence, Encoding.plain, values.size, values.put);
  }

  /** Writes the whole chunk: the dictionary's `entries`, and then the index of each value. */
  addIndexed(presence: Presence, { distinct, ids }: Dictionary, entries: PlainValues): void {
    const start = scratch.reserve(entries.size);
    this.addPage(PageType.dictionary, start, entries.put(start), {
      field_7: { field_1: distinct.count, field_2: Encoding.plain },
    });
    this.layout.dictionarySize = this.layout.size;
    const width = Math.max(32 - Math.clz32(distinct.count - 1), 1);
    this.addData(presence, Encoding.rleDictionary, 1 + hybridRoom(ids.length, width), (out) => {
      bytes[out] = width;
      return putHybrid(ids, width, out + 1);
    });
  }

  private addData(
    { rows, levels }: Presence,
    encoding: number,
    room: number,
    putValues: (out: number) => number,
  ): void {
    const start = scratch.reserve(LENGTH_SIZE + hybridRoom(rows, 1) + room);
    const first = start + LENGTH_SIZE;
    const levelsEnd = levels ? putHybrid(levels, 1, first) : putRun(1, rows, 1, first);
    view.setInt32(start, levelsEnd - first, true);
    this.addPage(PageType.data, start, putValues(levelsEnd), {
      field_5: { field_1: rows, field_2: encoding, field_3: Encoding.rle, field_4: Encoding.rle },
    });
  }

  /** `details` is the part of Thrift's `PageHeader` that depends on the type of the page. */
  private addPage(type: number, start: number, end: number, details: object): void {
    const size = end - start;
    const body = zstdCompressSync(bytes.subarray(start, end), {
      params: { [constants.ZSTD_c_compressionLevel]: ZSTD_LEVEL },
      chunkSize: Math.max(size >> 2, constants.Z_MIN_CHUNK),
    });
    const header = new ByteWriter(HEADER_ROOM);
    const fields = { field_1: type, field_2: size, field_3: body.length, ...details };
    serializeTCompactProtocol(header, fields);
    this.parts.push(header.getBytes(), body);
    this.layout.size += header.offset + body.length;
    this.layout.plainSize += header.offset + size;
  }
}
