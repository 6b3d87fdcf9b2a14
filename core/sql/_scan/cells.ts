/** Turns a column of cells into the values that SQLite would hold for them. */
import { doubles, equalText, kernel, scratch, view, words } from "../../memory/mod.ts";
import {
  CELL_SIZE,
  type ColumnType,
  copyColumn,
  isMissing,
  LONGEST_ADDRESS,
  printAddress,
  type Rows,
} from "../../values/mod.ts";
import type { Numbers } from "./numbers.ts";
import { copyValid, MOST_BYTES_PER_BYTE } from "./packed_rows.ts";
import { NULL_TEXT, setText, type Texts } from "./texts.ts";

/** The first bytes of a text are read as two words, so that no branch depends on its length. */
const HEAD_SIZE = 8;
const HIGH_BITS = 0x80808080 | 0;
/** For each length up to `HEAD_SIZE`, the bits of the two words that belong to the text. */
const HEAD_MASKS = new Int32Array(
  Uint8Array.from(
    { length: (HEAD_SIZE + 1) * HEAD_SIZE },
    (_, at) => at % HEAD_SIZE < Math.floor(at / HEAD_SIZE) ? 0xff : 0,
  ).buffer,
);
const WORD = 2 ** 32;

export function readFloats({ start, stride, count }: Rows, out: Numbers): void {
  for (let row = 0, cell = start; row < count; row++, cell += stride) out[row] = doubles[cell >> 3];
}

export function readIntegers(type: ColumnType, { start, stride, count }: Rows, out: Numbers): void {
  const isUnsigned = type === "L";
  for (let row = 0, cell = start; row < count; row++, cell += stride) {
    const low = words[cell >> 2];
    const high = words[(cell >> 2) + 1];
    if (high === low >> 31 && (high === 0 || !isUnsigned)) out[row] = low;
    else out[row] = isMissing(cell) ? NaN : (isUnsigned ? high >>> 0 : high) * WORD + (low >>> 0);
  }
}

function isShortAscii(from: number, length: number): boolean {
  if (length > HEAD_SIZE) return false;
  const bits = (view.getInt32(from, true) & HEAD_MASKS[2 * length]) |
    (view.getInt32(from + 4, true) & HEAD_MASKS[2 * length + 1]);
  return (bits & HIGH_BITS) === 0;
}

/**
 * Tests cells for being the constant `text`, or with `isNegated` for not being it. They need no mending,
 * since no constant has U+FFFD.
 */
export function matchCells(
  { start, stride, count }: Rows,
  out: Numbers,
  [text, textEnd]: Texts,
  isNegated: boolean,
  hasNulls: boolean,
): void {
  const length = textEnd - text;
  const mask = 2 * Math.min(length, HEAD_SIZE);
  const [lowMask, highMask] = HEAD_MASKS.subarray(mask);
  const [low, high] = [view.getInt32(text, true), view.getInt32(text + 4, true)];
  for (let row = 0, word = start >> 2; row < count; row++, word += stride >> 2) {
    const from = words[word];
    const to = words[word + 1];
    const difference = ((to - from) ^ length) | ((view.getInt32(from, true) ^ low) & lowMask) |
      ((view.getInt32(from + 4, true) ^ high) & highMask);
    let isEqual = +(difference === 0);
    if (length > HEAD_SIZE && isEqual) isEqual = +equalText(from, to, text, textEnd);
    out[row] = isEqual ^ +isNegated;
    if (hasNulls && to === 0) out[row] = NaN;
  }
}

/** Empty text is NULL. A row whose text is no plain number is deferred. */
export function parseNumbers(
  { start, stride, count }: Rows,
  out: Numbers,
  deferred: Uint8Array,
): void {
  const copy = scratch.reserveCells(count);
  copyColumn(start, stride, copy, CELL_SIZE, count);
  for (let row = 0; row < count; row++) {
    row += kernel.convertDoubles(copy + row * CELL_SIZE, CELL_SIZE, count - row, true);
    if (row < count) doubles[(copy >> 3) + row] = NaN;
  }
  for (let row = 0; row < count; row++) {
    const value = out[row] = doubles[(copy >> 3) + row];
    if (!Number.isNaN(value)) continue;
    const word = (start + row * stride) >> 2;
    if (words[word] !== words[word + 1]) deferred[row] = 1;
  }
}

/** Text that is not UTF-8 is mended, as on its way to SQLite. With `hasNulls`, a cell of zeros is NULL. */
export function readTexts({ start, stride, count }: Rows, out: Texts, hasNulls: boolean): void {
  for (let row = 0, word = start >> 2; row < count; row++, word += stride >> 2) {
    const from = words[word];
    const to = words[word + 1];
    if (hasNulls && to === 0) {
      setText(out, row, NULL_TEXT, NULL_TEXT + 1);
    } else if (
      isShortAscii(from, to - from) || kernel.findInvalidUtf8(from, to) === to
    ) {
      setText(out, row, from, to);
    } else {
      const copy = scratch.reserve((to - from) * MOST_BYTES_PER_BYTE);
      setText(out, row, copy, scratch.top = copyValid(from, to, copy));
    }
  }
}

export function printAddresses({ start, stride, count }: Rows, out: Texts): void {
  let at = scratch.reserve(count * LONGEST_ADDRESS);
  for (let row = 0, word = start >> 2; row < count; row++, word += stride >> 2) {
    setText(out, row, at, at = printAddress(words[word], words[word + 1], at));
  }
  scratch.top = at;
}
