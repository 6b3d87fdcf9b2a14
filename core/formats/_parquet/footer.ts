/** Reads the footer of a Parquet file, and finds the chunks of its row groups. */
import type { ColumnChunk, FileMetaData } from "hyparquet";
import { parquetMetadata } from "hyparquet/src/metadata.js";
import { decode, joinBytes } from "../../memory/mod.ts";
import { Exit, ToolError } from "../../messages/mod.ts";
import { damaged, unsupported } from "./faults.ts";
import type { Chunk, RowGroup } from "./plan.ts";
import { readRange, type StoredFile } from "./stored_file.ts";

const MAGIC = "PAR1";
const ENCRYPTED_MAGIC = "PARE";
/** The length of the metadata, and the magic. */
const TRAILER_SIZE = 8;
/** Most footers fit, which saves a request. */
const FIRST_READ = 64 * 1024;
/** Old versions of parquet-mr left the header of a dictionary page out of its chunk's size. */
const UNCOUNTED_HEADER = 100;
const USUAL_VALUE_SIZE = 12;

export interface Footer {
  readonly metadata: FileMetaData;
  readonly groups: readonly RowGroup[];
}

function parse(content: Uint8Array<ArrayBuffer>): FileMetaData {
  // Of the statistics only decimals and the lengths of strings are used, and the others may be odd.
  const ignore = () => undefined;
  const parsers = {
    dateFromDays: ignore,
    timestampFromMilliseconds: ignore,
    timestampFromMicroseconds: ignore,
    timestampFromNanoseconds: ignore,
    uuidFromBytes: ignore,
  };
  try {
    return parquetMetadata(content.buffer, { parsers, geoparquet: false });
  } catch {
    throw damaged("its footer is not valid");
  }
}

function startOf({ meta_data }: ColumnChunk): number {
  const { dictionary_page_offset: dictionary, data_page_offset: data } = meta_data!;
  // Writers put 0 for a page that is not there.
  return Number(dictionary && (dictionary < data || !data) ? dictionary : data);
}

function chunkOf(column: ColumnChunk, dataEnd: number): Chunk {
  const refused = (feature: string): Chunk => {
    return { start: 0, end: 0, limit: 0, codec: "UNCOMPRESSED", textSize: 0, feature };
  };
  if (column.crypto_metadata) return refused("encryption");
  if (column.file_path) return refused("data in another file");
  if (column.meta_data === undefined) throw damaged("its footer does not describe every column");
  const { codec, num_values, statistics, total_compressed_size, total_uncompressed_size } =
    column.meta_data;
  const start = startOf(column);
  const end = start + Number(total_compressed_size);
  if (!(start >= 0 && start <= end && end <= dataEnd)) {
    throw damaged("its footer places a column outside the file");
  }
  // A dictionary hides how long the values are.
  const samples = [statistics?.min_value, statistics?.max_value];
  const lengths = samples.map((value) => typeof value === "string" ? value.length : 0);
  const textSize = Math.max(
    Number(total_uncompressed_size) || 0,
    (Number(num_values) || 0) * Math.max(USUAL_VALUE_SIZE, ...lengths),
  );
  return { start, end, limit: Math.min(end + UNCOUNTED_HEADER, dataEnd), codec, textSize };
}

/** Where the last of the things ends that the footer places: pages, indexes and Bloom filters. */
function placedEnd({ row_groups }: FileMetaData): number {
  const endOf = (start?: bigint | number, length?: bigint | number) =>
    Number(start ?? 0) + Number(length ?? 0);
  return row_groups.flatMap(({ columns }) => columns).reduce((last, column) =>
    Math.max(
      last,
      column.meta_data ? endOf(startOf(column), column.meta_data.total_compressed_size) : 0,
      endOf(column.meta_data?.bloom_filter_offset, column.meta_data?.bloom_filter_length),
      endOf(column.column_index_offset, column.column_index_length),
      endOf(column.offset_index_offset, column.offset_index_length),
    ), MAGIC.length);
}

/** In files that were joined end to end, the last footer would be applied to the first one's pages. */
async function refuseJoined(stored: StoredFile, metadata: FileMetaData, dataEnd: number) {
  const unplaced = dataEnd - placedEnd(metadata);
  if (!(unplaced >= TRAILER_SIZE + MAGIC.length)) return;
  // Some writers leave a little unplaced, so the joint may lie a little earlier.
  const before = await readRange(
    stored,
    Math.max(unplaced - FIRST_READ, 0),
    unplaced + MAGIC.length,
  );
  if (!decode(before).includes(`\0${MAGIC}${MAGIC}`)) return;
  throw new ToolError(
    Exit.inputRead,
    "it is several Parquet files joined end to end; give each as its own input",
  );
}

export async function readFooter(stored: StoredFile): Promise<Footer> {
  const { size } = stored.file;
  let tail = await readRange(stored, Math.max(size - FIRST_READ, 0), size);
  const magic = decode(tail.subarray(-MAGIC.length));
  if (magic === ENCRYPTED_MAGIC) throw unsupported("Parquet encryption", "decrypt the file");
  if (magic !== MAGIC || size < MAGIC.length + TRAILER_SIZE) {
    throw new ToolError(
      Exit.inputRead,
      "it is cut short, since it has no Parquet footer; copy or write the file again",
    );
  }
  const length = new DataView(tail.buffer).getUint32(tail.length - TRAILER_SIZE, true);
  const dataEnd = size - TRAILER_SIZE - length;
  if (dataEnd < MAGIC.length) throw damaged("its footer is longer than the file");
  if (size - dataEnd > tail.length) {
    tail = joinBytes([await readRange(stored, dataEnd, size - tail.length), tail]);
  }
  const metadata = parse(tail);
  await refuseJoined(stored, metadata, dataEnd);
  const groups = metadata.row_groups.map(({ num_rows, columns }) => {
    const rows = Number(num_rows);
    if (!Number.isSafeInteger(rows) || rows < 0) throw damaged("a row group has no count of rows");
    return { rows, chunks: rows === 0 ? [] : columns.map((column) => chunkOf(column, dataEnd)) };
  }).filter(({ rows }) => rows > 0);
  const total = Number(metadata.num_rows);
  // Some writers leave the total at 0.
  if (total > 0 && total !== groups.reduce((sum, { rows }) => sum + rows, 0)) {
    throw damaged("its row groups do not add up to its count of rows");
  }
  return { metadata, groups };
}
