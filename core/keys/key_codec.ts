/**
 * Turns the columns of a key into one byte string, and back. Equal values give equal bytes.
 *
 * The bytes are stored and hashed, so they never change. A number is 4 or 8 bytes, little-endian.
 * A string or address is its bytes, after its length unless it comes last. A length is one byte, or
 * 255 and four bytes.
 */
import { bytes, copyText, doubles, scratch, view, words } from "../memory/mod.ts";
import {
  CELL_SIZE,
  cellOf,
  type ColumnType,
  IPV4_SIZE,
  IPV6_SIZE,
  isInteger,
  isMissing,
  isSlice,
  packedSize,
  type Rows,
  setSlice,
} from "../values/mod.ts";

const LONG_LENGTH = 255;
/** The most that a column takes, apart from the contents of a string. */
const FIELD_ROOM = 8;

export class KeyCodec {
  /** Whether the key is simply the bytes of its one column. */
  readonly isPlain: boolean;

  constructor(readonly types: readonly ColumnType[]) {
    this.isPlain = types.length === 1 && isSlice(types[0]);
  }

  /** The keys of some rows, as one column of strings, which may be in those rows or the scratch area. */
  encode(rows: Rows, columns: readonly number[]): Rows {
    if (this.isPlain) return { ...rows, start: cellOf(rows, 0, columns[0]) };
    const start = scratch.reserveCells(rows.count);
    if (this.types.length === 1 && isInteger(this.types[0])) {
      pointAtCells(cellOf(rows, 0, columns[0]), rows, packedSize(this.types[0]), start);
      return { start, stride: CELL_SIZE, count: rows.count };
    }
    for (let row = 0; row < rows.count; row++) {
      const key = this.encodeRow(rows.start + row * rows.stride, columns);
      setSlice(start + row * CELL_SIZE, key, scratch.top);
    }
    return { start, stride: CELL_SIZE, count: rows.count };
  }

  /** Writes the key of one row to the scratch area, and returns its start. It ends at `scratch.top`. */
  encodeRow(row: number, columns: readonly number[]): number {
    const { types } = this;
    let room = types.length * FIELD_ROOM;
    for (let index = 0; index < types.length; index++) {
      const word = (row >> 2) + columns[index] * 2;
      if (isSlice(types[index])) room += words[word + 1] - words[word];
    }
    const start = scratch.reserve(room);
    let out = start;
    for (let index = 0; index < types.length; index++) {
      const type = types[index];
      const word = (row >> 2) + columns[index] * 2;
      if (isSlice(type)) {
        if (index < types.length - 1) out = putLength(words[word + 1] - words[word], out);
        out = copyText(words[word], words[word + 1], out);
      } else if (type === "F" && !isMissing(word * 4)) {
        // Adding zero turns -0 into 0, and every nan is written alike.
        const value = doubles[word >> 1];
        if (value === value) view.setFloat64(out, value + 0, true);
        else view.setBigUint64(out, 0x7ff8000000000000n, true);
        out += 8;
      } else {
        view.setInt32(out, words[word], true);
        view.setInt32(out + 4, words[word + 1], true);
        out += packedSize(type);
      }
    }
    scratch.top = out;
    return start;
  }

  /** Replaces the key in the first cell of each row with its columns. */
  decodeInPlace({ start, stride, count }: Rows): void {
    if (this.isPlain) return;
    for (let cell = start; cell < start + count * stride; cell += stride) {
      this.decode(words[cell >> 2], words[(cell >> 2) + 1], cell);
    }
  }

  /** Fills consecutive cells from a key. Returns false if the bytes are not a key of these types. */
  decode(start: number, end: number, cell: number): boolean {
    const { types } = this;
    for (let index = 0; index < types.length; index++, cell += CELL_SIZE) {
      const type = types[index];
      let length = packedSize(type);
      if (isSlice(type) && index === types.length - 1) {
        length = end - start;
      } else if (isSlice(type)) {
        length = bytes[start++];
        if (length === LONG_LENGTH) {
          length = view.getUint32(start, true);
          start += 4;
        }
      }
      if (length < 0 || start + length > end) return false;
      if (type === "IP" && length !== 0 && length !== IPV4_SIZE && length !== IPV6_SIZE) {
        return false;
      }
      if (isSlice(type)) setSlice(cell, start, start + length);
      else decodeNumber(type, start, cell);
      start += length;
    }
    return start === end;
  }
}

/** The key of one integer is the first `size` bytes of its cell, and needs no copy. */
function pointAtCells(cell: number, { stride, count }: Rows, size: number, out: number): void {
  for (let row = 0; row < count; row++, cell += stride, out += CELL_SIZE) {
    setSlice(out, cell, cell + size);
  }
}

function decodeNumber(type: ColumnType, start: number, cell: number): void {
  const low = view.getInt32(start, true);
  words[cell >> 2] = low;
  if (type === "I" || type === "IS") words[(cell >> 2) + 1] = type === "IS" ? low >> 31 : 0;
  else words[(cell >> 2) + 1] = view.getInt32(start + 4, true);
}

function putLength(length: number, out: number): number {
  bytes[out] = Math.min(length, LONG_LENGTH);
  if (length < LONG_LENGTH) return out + 1;
  view.setUint32(out + 1, length, true);
  return out + 5;
}
