/** Rows of cells on the heap: the form in which records pass between all parts of the program. */
import {
  allocate,
  bytes,
  doubles,
  encode,
  type Region,
  release,
  scratch,
  type SharedArena,
  words,
} from "../memory/mod.ts";
import { loadSigned, loadUnsigned, storeInteger } from "./integer.ts";
import { CELL_SIZE, type ColumnType, type Integer, isSlice } from "./_types.ts";

/** No batch of rows is longer than this. */
export const MOST_ROWS = 1024;
/** A batch of wide rows is kept to about this size, so that it stays in the cache. */
const BATCH_BYTES = 128 * 1024;

/** `count` rows, `stride` bytes apart. The cell of column `c` is at `c * CELL_SIZE` in its row. */
export interface Rows {
  readonly start: number;
  readonly stride: number;
  readonly count: number;
}

export function sliceRows({ start, stride }: Rows, from: number, to: number): Rows {
  return { start: start + from * stride, stride, count: to - from };
}

/** The address of one cell. */
export function cellOf(rows: Rows, row: number, column: number): number {
  return rows.start + row * rows.stride + column * CELL_SIZE;
}

/** The same rows, from one of their columns on. */
export function fromColumn(rows: Rows, column: number): Rows {
  return { start: cellOf(rows, 0, column), stride: rows.stride, count: rows.count };
}

/** Fills `out` with the first cell of each row, a number of this type, as a double. */
export function readNumbers(type: ColumnType, rows: Rows, out: Float64Array): Float64Array {
  const { stride, count } = rows;
  const isFloat = type === "F";
  const isUnsigned = type === "L";
  for (let row = 0, cell = rows.start; row < count; row++, cell += stride) {
    const high = isUnsigned ? words[(cell >> 2) + 1] >>> 0 : words[(cell >> 2) + 1];
    out[row] = isFloat ? doubles[cell >> 3] : high * 2 ** 32 + (words[cell >> 2] >>> 0);
  }
  return out;
}

/** Copies one cell, or the cells of `size` bytes. */
export function copyCells(from: number, to: number, size = CELL_SIZE): void {
  for (let word = 0; word < size >> 2; word++) words[(to >> 2) + word] = words[(from >> 2) + word];
}

/** Copies `count` cells that lie `fromStride` bytes apart to places `toStride` bytes apart. */
export function copyColumn(
  from: number,
  fromStride: number,
  to: number,
  toStride: number,
  count: number,
): void {
  for (let row = 0; row < count; row++, from += fromStride, to += toStride) {
    setSlice(to, words[from >> 2], words[(from >> 2) + 1]);
  }
}

/** Rows whose first cells are the given columns of `rows`. They are copied to `arena` if need be. */
export function pickColumns(rows: Rows, columns: readonly number[], arena: SharedArena): Rows {
  if (columns.every((column, index) => column === index)) return rows;
  const { count } = rows;
  const start = arena.reserveCells(count * columns.length);
  const stride = columns.length * CELL_SIZE;
  columns.forEach((column, index) =>
    copyColumn(cellOf(rows, 0, column), rows.stride, start + index * CELL_SIZE, stride, count)
  );
  return { start, stride, count };
}

export function setSlice(cell: number, start: number, end: number): void {
  words[cell >> 2] = start;
  words[(cell >> 2) + 1] = end;
}

/** Room for a batch of rows. Its cells start out as zeros. */
export class RowBuffer implements Rows {
  readonly start: number;
  readonly stride: number;
  readonly capacity: number;
  count = 0;
  private readonly region: Region;

  constructor(width: number, mostRows = MOST_ROWS) {
    this.stride = Math.max(width, 1) * CELL_SIZE;
    this.capacity = Math.min(mostRows, Math.ceil(BATCH_BYTES / this.stride)) | 0;
    this.region = allocate(this.capacity * this.stride);
    this.start = this.region.start;
    bytes.fill(0, this.start, this.start + this.capacity * this.stride);
  }

  dispose(): void {
    release(this.region);
  }
}

/** Gathers rows one by one and hands them on in batches. */
export class RowCollector extends RowBuffer {
  constructor(width: number, private readonly deliver: (rows: Rows) => void, mostRows?: number) {
    super(width, mostRows);
  }

  /** The address of a new row, for the caller to fill. */
  next(): number {
    if (this.count === this.capacity) this.flush();
    return this.start + this.count++ * this.stride;
  }

  /** Hands on the rows so far. It must be called while the strings in them are still in place. */
  flush(): void {
    if (this.count === 0) return;
    const rows = sliceRows(this, 0, this.count);
    this.count = 0;
    this.deliver(rows);
  }
}

/** A value off the heap. Strings and addresses are bytes. */
export type Value = Integer | Uint8Array;

/** Reads a cell, copying its bytes. For single rows, not for bulk work. */
export function readCell(type: ColumnType, cell: number): Value {
  if (isSlice(type)) return bytes.slice(words[cell >> 2], words[(cell >> 2) + 1]);
  if (type === "F") return doubles[cell >> 3];
  return type === "L" ? loadUnsigned(cell) : loadSigned(cell);
}

/** Writes a cell. The bytes of a string go to the scratch area. */
export function writeCell(type: ColumnType, cell: number, value: Value | string): void {
  if (typeof value === "string" || value instanceof Uint8Array) {
    setSlice(cell, scratch.add(typeof value === "string" ? encode(value) : value), scratch.top);
  } else if (type === "F") {
    doubles[cell >> 3] = Number(value);
  } else {
    storeInteger(cell, value);
  }
}

/** A few rows of values, put on the heap in batches. */
export function* rowsOf(
  types: readonly ColumnType[],
  values: readonly (readonly (Value | string)[])[],
): Generator<Rows> {
  const rows = new RowBuffer(types.length, Math.min(values.length, MOST_ROWS));
  for (let first = 0; first < values.length; first += rows.capacity) {
    rows.count = Math.min(rows.capacity, values.length - first);
    for (let row = 0; row < rows.count; row++) {
      types.forEach((type, column) =>
        writeCell(type, cellOf(rows, row, column), values[first + row][column])
      );
    }
    yield rows;
  }
  rows.dispose();
}
