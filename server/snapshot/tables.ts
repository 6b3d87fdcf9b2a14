/**
 * A table as sections of a snapshot. The file has no gaps between runs and no narrow columns. It can
 * hold the rows in any order; they are written in that of the keys.
 */
import { free, inPieces } from "../../core/keys/mod.ts";
import { gather, newValues, type StoredColumn } from "../../core/store/mod.ts";
import {
  emptyRuns,
  freeRuns,
  keyRanges,
  keysIn,
  listOwners,
  listRows,
  liveRows,
} from "../table/runs.ts";
import type { Table } from "../table/table.ts";
import { PIECE_SIZE, type SectionReader, type SectionWriter } from "./sections.ts";
import { readStrings, writeStrings } from "./strings.ts";

const ROWS_PER_PIECE = PIECE_SIZE / 8;

/** Some keys, with their rows as `listRows` gives them, after `before` rows of earlier keys. */
interface Piece {
  readonly keys: Int32Array;
  readonly rows: Int32Array;
  readonly starts: Int32Array;
  readonly before: number;
}

/** An array for each piece of a clustered table. */
function* inTurn(
  { runs }: Table,
  make: (piece: Piece) => Parameters<typeof free>[0],
): Generator<ArrayBufferView> {
  let before = 0;
  for (const range of keyRanges(runs, ROWS_PER_PIECE)) {
    const keys = keysIn(range);
    const { rows, starts } = listRows(runs, keys);
    const array = make({ keys, rows, starts, before });
    yield array;
    before += rows.length;
    for (const done of [array, keys, rows, starts]) free(done);
  }
}

export async function writeTable(writer: SectionWriter, table: Table): Promise<void> {
  const { runs, rowCount, store } = table;
  const starts = new Int32Array(runs.keyCount + 1);
  for (let key = 0; key < runs.keyCount; key++) starts[key + 1] = starts[key] + liveRows(runs, key);
  await writer.write(starts);
  free(starts);
  const write = (width: number, make: Parameters<typeof inTurn>[1]) =>
    writer.writeInPieces(rowCount * width, inTurn(table, make));
  await write(4, ({ rows, before }) => keysIn([before, before + rows.length]));
  await write(4, ({ keys, starts }) => listOwners(keys, starts));
  for (const column of store.columns) {
    await write(column.fullWidth, ({ rows }) => column.readFull(rows));
    if (column.dictionary !== undefined) await writeStrings(writer, column.dictionary);
  }
}

/** Reads a section of `count` values of `width` bytes, and shows `use` each piece and its first row. */
async function readInPieces(
  reader: SectionReader,
  count: number,
  width: number,
  use: (first: number, piece: Int32Array) => void,
): Promise<void> {
  await reader.expect(count * width);
  const buffer = new Int32Array(Math.min(count, ROWS_PER_PIECE) * width / 4);
  for (let first = 0; first < count; first += ROWS_PER_PIECE) {
    use(first, await reader.take(buffer.subarray(0, (count - first) * width / 4)));
  }
  await reader.close();
  free(buffer);
}

function reorder(column: StoredColumn, order: Int32Array): void {
  const { width, wordsEach } = column;
  const values = newValues(width, order.length, { shared: true });
  inPieces(0, order.length, (from, to) => {
    gather(width, column.values, order.subarray(from, to), values.subarray(from * wordsEach));
  });
  column.replace(values, order.length);
}

/** Fills an empty table. */
export async function readTable(
  reader: SectionReader,
  table: Table,
  keyCount: number,
): Promise<void> {
  const starts = await reader.read(new Int32Array(keyCount + 1));
  const count = starts[keyCount];
  freeRuns(table.runs);
  const { begins, ends, limits } = table.runs = emptyRuns(keyCount);
  begins.set(starts.subarray(0, -1));
  for (const array of [ends, limits]) array.set(starts.subarray(1));
  const order = await reader.read(new Int32Array(count));
  const isInOrder = order.every((row, place) => row === place);
  if (isInOrder) free(order);
  // The rows' keys follow from the starts.
  await readInPieces(reader, count, 4, () => {});
  for (const column of table.store.columns) {
    await readInPieces(reader, count, column.fullWidth, (first, piece) => {
      column.reserve(first + piece.byteLength / column.fullWidth);
      column.writeFull(first, piece);
    });
    if (!isInOrder) reorder(column, order);
    if (column.dictionary !== undefined) await readStrings(reader, column.dictionary);
  }
  table.rowCount = table.tailStart = table.store.count = count;
  if (!isInOrder) free(order);
  free(starts);
}
