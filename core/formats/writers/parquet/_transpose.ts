/** Turns the records of a row group into columns. */
import {
  allocate,
  BATCH,
  bytes,
  enlarge,
  kernel,
  placeWords,
  release,
  scratch,
  words,
  writeStruct,
} from "../../../memory/mod.ts";
import { CELL_SIZE, type ColumnType, isSlice, type Rows, sliceRows } from "../../../values/mod.ts";
import { LENGTH_SIZE, STORAGE } from "../../_binary.ts";
import type { RowGroup } from "./_cutter.ts";

/** Records are taken apart this many bytes at a time, which stay in the cache meanwhile. */
const TILE_SIZE = 256 * 1024;

/** Copies strings side by side to the scratch area, and points their cells at the copies. */
function gatherStrings({ start, stride, count }: Rows): void {
  const packed = scratch.reserve(kernel.totalLength(start, stride, count) + count * LENGTH_SIZE);
  scratch.top = kernel.packStrings(start, stride, count, packed);
  kernel.unpackStrings(packed, scratch.top, start, stride, count);
}

/** Gives the cells of each column. They and their strings lie in the scratch area. */
export function transpose(types: readonly ColumnType[], { records, rows }: RowGroup): Rows[] {
  const cells = scratch.reserveCells(rows * types.length);
  const offsets = types.map((_, column) => column * rows * CELL_SIZE);
  const columns = offsets.map((offset) => ({
    start: cells + offset,
    stride: CELL_SIZE,
    count: rows,
  }));
  const strings = columns.filter((_, column) => isSlice(types[column]));
  const fields = placeWords(types.flatMap((type, column) => [STORAGE[type], offsets[column]]));
  const batch = scratch.reserveCells(Math.ceil(BATCH.sizeof / CELL_SIZE));
  writeStruct(BATCH, batch, {
    cells,
    stride: CELL_SIZE,
    starts: scratch.reserveCells(rows),
    capacity: rows,
    count: 0,
    faults: scratch.reserveCells(rows),
    faultCount: 0,
    lines: 0,
  });

  const lengths = new DataView(records.buffer, records.byteOffset);
  let tile = allocate(TILE_SIZE);
  for (let done = 0, row = 0; done < records.length;) {
    const firstSize = LENGTH_SIZE + lengths.getInt32(done, true);
    const part = records.subarray(done, done + Math.max(firstSize, TILE_SIZE));
    tile = enlarge(tile, part.length);
    bytes.set(part, tile.start);
    const end = tile.start + part.length;
    done += kernel.scanRecords(fields.start, types.length, batch, tile.start, end, end) -
      tile.start;
    const nextRow = words[(batch + BATCH.count) >> 2];
    for (const column of strings) gatherStrings(sliceRows(column, row, nextRow));
    row = nextRow;
  }
  release(tile);
  release(fields);
  return columns;
}
