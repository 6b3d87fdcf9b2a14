/** Turns a column of cells into the values that SQLite would hold for them. */
import { doubles, kernel, scratch, words } from "../../memory/mod.ts";
import {
  CELL_SIZE,
  type ColumnType,
  copyColumn,
  isMissing,
  LONGEST_ADDRESS,
  printAddress,
  readNumbers,
  type Rows,
} from "../../values/mod.ts";
import type { Numbers } from "./numbers.ts";
import { copyValid, isAscii, MOST_BYTES_PER_BYTE } from "./packed_rows.ts";
import { NULL_TEXT, setText, type Texts } from "./texts.ts";

/** Longer text is checked faster by the kernel. */
const SHORT_TEXT = 16;

export function readTypedNumbers(type: ColumnType, cells: Rows, out: Numbers): void {
  readNumbers(type, cells, out);
  if (type !== "L" && type !== "LS") return;
  for (let row = 0, cell = cells.start; row < cells.count; row++, cell += cells.stride) {
    if (isMissing(cell)) out[row] = NaN;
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
      (to - from <= SHORT_TEXT && isAscii(from, to)) || kernel.findInvalidUtf8(from, to) === to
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
