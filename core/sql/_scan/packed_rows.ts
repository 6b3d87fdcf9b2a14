/**
 * Rows on their way from any thread to SQLite. A chunk is the counts of values and of columns, a
 * double and a tag for each value, and then all the text. So one call decodes a batch's strings.
 */
import {
  bytes,
  copyText,
  decode,
  doubles,
  encode,
  kernel,
  putAscii,
  scratch,
  textOf,
  words,
} from "../../memory/mod.ts";
import {
  CELL_SIZE,
  cellOf,
  type ColumnType,
  isMissing,
  isSlice,
  LONGEST_ADDRESS,
  LONGEST_NUMBER,
  printAddress,
  readCell,
  type Rows,
} from "../../values/mod.ts";
import type { SqlValue } from "../_table.ts";

/** The double of a text is its length in UTF-16 units. */
const Tag = { null: 0, number: 1, text: 2 } as const;
const HEADER_SIZE = 8;
/** A byte that is not UTF-8 becomes three. */
export const MOST_BYTES_PER_BYTE = 3;

export interface PackedColumn {
  readonly index: number;
  /** Whether text is to become a number where it is one, and NULL where it is empty. */
  readonly isNumeric: boolean;
  /** Whether a cell of zeros is NULL, and not the empty string. */
  readonly mayBeMissing: boolean;
}

const { readDouble, findInvalidUtf8 } = kernel;

function unitCount(start: number, end: number): number {
  let units = 0;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte < 0x80 || byte >= 0xc0) units += byte >= 0xf0 ? 2 : 1;
  }
  return units;
}

export class RowPacker {
  constructor(
    private readonly wanted: readonly PackedColumn[],
    private readonly types: readonly ColumnType[],
  ) {}

  /** The text goes column by column, and the values row by row. */
  pack(rows: Rows): Uint8Array<ArrayBuffer> {
    const width = this.wanted.length;
    const count = rows.count * width;
    const textOffset = HEADER_SIZE + count * (CELL_SIZE + 1);
    const room = this.wanted.reduce((sum, { index }) => sum + this.textRoom(rows, index), 0);
    const mark = scratch.mark();
    const start = (scratch.reserve(textOffset + room + CELL_SIZE) + 7) & ~7;
    words[start >> 2] = count;
    words[(start >> 2) + 1] = width;
    const values = (start + HEADER_SIZE) >> 3;
    const tags = start + HEADER_SIZE + count * CELL_SIZE;
    let out = start + textOffset;
    this.wanted.forEach((column, at) =>
      out = this.packColumn(rows, column, values + at, tags + at, out)
    );
    const chunk = bytes.slice(start, out);
    scratch.release(mark);
    return chunk;
  }

  private textRoom(rows: Rows, column: number): number {
    if (this.types[column] !== "S") return rows.count * Math.max(LONGEST_ADDRESS, LONGEST_NUMBER);
    return kernel.totalLength(cellOf(rows, 0, column), rows.stride, rows.count) *
      MOST_BYTES_PER_BYTE;
  }

  /** Writes values from the index `value` and tags from the address `tag`. Returns the new `out`. */
  private packColumn(
    rows: Rows,
    column: PackedColumn,
    value: number,
    tag: number,
    out: number,
  ): number {
    const { index, isNumeric, mayBeMissing } = column;
    const type = this.types[index];
    const width = this.wanted.length;
    let cell = cellOf(rows, 0, index);
    for (let row = 0; row < rows.count; row++, cell += rows.stride, value += width, tag += width) {
      const start = words[cell >> 2];
      const end = words[(cell >> 2) + 1];
      const isEmpty = start === end && (isNumeric || (start === 0 && mayBeMissing));
      if (type === "S" ? isEmpty : isMissing(cell)) {
        bytes[tag] = Tag.null;
        continue;
      }
      let number = NaN;
      if (isNumeric) number = type === "S" ? readDouble(start, end) : Number(readCell(type, cell));
      // SQLite converts a larger number from its text, which keeps all 64 bits of an integer.
      if (type === "F" || Math.abs(number) <= Number.MAX_SAFE_INTEGER) {
        bytes[tag] = Tag.number;
        doubles[value] = number;
        continue;
      }
      bytes[tag] = Tag.text;
      if (type === "S" && isAscii(start, end)) {
        out = copyText(start, end, out);
        doubles[value] = end - start;
        continue;
      }
      const text = out;
      if (!isSlice(type)) out = putAscii(String(readCell(type, cell)), out);
      else out = type === "S" ? copyValid(start, end, out) : printAddress(start, end, out);
      doubles[value] = unitCount(text, out);
    }
    return out;
  }
}

function isAscii(start: number, end: number): boolean {
  while (start < end && bytes[start] < 0x80) start++;
  return start === end;
}

/** Copies text, with replacement characters for what is not UTF-8. */
export function copyValid(start: number, end: number, out: number): number {
  if (findInvalidUtf8(start, end) === end) return copyText(start, end, out);
  const mended = encode(textOf(start, end));
  bytes.set(mended, out);
  return out + mended.length;
}

export function unpackRows(chunk: Uint8Array): SqlValue[] {
  const [count, width] = new Int32Array(chunk.buffer, 0, 2);
  const numbers = new Float64Array(chunk.buffer, HEADER_SIZE, count);
  const tags = chunk.subarray(HEADER_SIZE + count * CELL_SIZE);
  const text = decode(tags.subarray(count));
  const values = new Array<SqlValue>(count).fill(null);
  let offset = 0;
  for (let column = 0; column < width; column++) {
    for (let at = column; at < count; at += width) {
      if (tags[at] === Tag.number) values[at] = numbers[at];
      else if (tags[at] === Tag.text) values[at] = text.slice(offset, offset += numbers[at]);
    }
  }
  return values;
}
