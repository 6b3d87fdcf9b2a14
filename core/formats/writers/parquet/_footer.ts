/** The end of the file: the schema, and the place and the statistics of each column chunk. */
import type { ColumnChunk, RowGroup, SchemaElement } from "hyparquet";
import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { VERSION } from "../../../process/mod.ts";
import type { ColumnType } from "../../../values/mod.ts";
import type { OutputColumn } from "../../_format.ts";
import type { EncodedChunk, EncodedGroup } from "./_row_group.ts";
import { LONGEST_BOUND } from "./_statistics.ts";

type Typing = Required<Pick<SchemaElement, "type">> & Partial<SchemaElement>;

const TEXT: Typing = {
  type: "BYTE_ARRAY",
  converted_type: "UTF8",
  logical_type: { type: "STRING" },
};

/** Integers have no logical type, since the library would give its width the wrong Thrift type. */
const TYPINGS: Record<ColumnType, Typing> = {
  S: TEXT,
  IP: TEXT,
  F: { type: "DOUBLE" },
  I: { type: "INT32", converted_type: "UINT_32" },
  IS: { type: "INT32" },
  L: { type: "INT64", converted_type: "UINT_64" },
  LS: { type: "INT64" },
};

function describeChunk(
  { label, type }: OutputColumn,
  { size, plainSize, dictionarySize, statistics }: EncodedChunk,
  rows: number,
  offset: number,
): ColumnChunk {
  const hasDictionary = dictionarySize > 0;
  return {
    file_offset: 0n,
    meta_data: {
      type: TYPINGS[type].type,
      encodings: hasDictionary ? ["PLAIN", "RLE", "RLE_DICTIONARY"] : ["PLAIN", "RLE"],
      path_in_schema: [label],
      codec: "ZSTD",
      num_values: BigInt(rows),
      total_uncompressed_size: BigInt(plainSize),
      total_compressed_size: BigInt(size),
      data_page_offset: BigInt(offset + dictionarySize),
      dictionary_page_offset: hasDictionary ? BigInt(offset) : undefined,
      statistics: {
        null_count: BigInt(statistics.nulls),
        min_value: statistics.min,
        max_value: statistics.max,
      },
    },
  };
}

export class Footer {
  private readonly groups: RowGroup[] = [];

  constructor(private readonly columns: readonly OutputColumn[]) {}

  /** Notes a row group that was written at `offset`. */
  add({ rows, chunks }: EncodedGroup, offset: number): void {
    let end = offset;
    const columns = chunks.map((chunk, index) => {
      end += chunk.size;
      return describeChunk(this.columns[index], chunk, rows, end - chunk.size);
    });
    this.groups.push({
      columns,
      total_byte_size: BigInt(chunks.reduce((sum, { plainSize }) => sum + plainSize, 0)),
      num_rows: BigInt(rows),
      file_offset: BigInt(offset),
      total_compressed_size: BigInt(end - offset),
    });
  }

  /** The metadata, and then its length. */
  encode(): Uint8Array {
    // Every column is optional, so that files of like columns have one schema whatever their values.
    const fields = this.columns.map(({ label, type }): SchemaElement => ({
      ...TYPINGS[type],
      name: label,
      repetition_type: "OPTIONAL",
    }));
    const writer = new ByteWriter();
    writeMetadata(writer, {
      version: 1,
      schema: [{ name: "schema", num_children: fields.length }, ...fields],
      num_rows: this.groups.reduce((sum, { num_rows }) => sum + num_rows, 0n),
      row_groups: this.groups,
      created_by: `aq version ${VERSION}`,
      metadata_length: 0,
    }, LONGEST_BOUND);
    return writer.getBytes();
  }
}
