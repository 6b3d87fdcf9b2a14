/** Numbers as people write them, with a decimal comma, in groups, or with a currency sign. */
import {
  bytes,
  DOT,
  encode,
  isDigit,
  MINUS,
  PLUS,
  scratch,
  shown,
  SPACE,
  words,
  ZERO,
} from "../memory/mod.ts";
import { cellOf, isMissingMarker, parseDouble, setSlice } from "../values/mod.ts";
import type { Batch } from "./_batch.ts";
import { withoutSymbols } from "./_symbols.ts";

export interface Notation {
  /** The byte before the fraction. Default: a point. */
  readonly decimal?: number;
  /** The byte between groups of digits. A space stands for no-break spaces too. */
  readonly grouping?: number;
  /** Whether to leave out what `_symbols.ts` lists. */
  readonly hasSymbols?: boolean;
}

const NO_BREAK_SPACES = [[0xc2, 0xa0], [0xe2, 0x80, 0xaf], [0xe2, 0x80, 0x89]];
const GROUP_DIGITS = 3;
/** In India, all groups but the last have two digits. */
const SHORT_GROUP_DIGITS = 2;

export function hasNotation({ decimal, grouping }: Notation): boolean {
  return decimal !== undefined || grouping !== undefined;
}

/** The length of the grouping mark at `at`, or 0. */
function markLength(grouping: number | undefined, at: number): number {
  if (bytes[at] === grouping) return 1;
  if (grouping !== SPACE || bytes[at] < 0x80) return 0;
  return NO_BREAK_SPACES.find((mark) => mark.every((byte, index) => bytes[at + index] === byte))
    ?.length ?? 0;
}

/**
 * Writes a number at `out` with a decimal point and no groups, and returns the end, or -1 if a mark is
 * out of place. Text that is no number at all is left for the conversion to refuse.
 */
export function plainNumber(notation: Notation, start: number, end: number, out: number): number {
  const { decimal = DOT, grouping } = notation;
  if (notation.hasSymbols) [start, end] = [out, withoutSymbols(start, end, out)];
  if (end < 0) return -1;
  let at = start;
  if (at < end && (bytes[at] === MINUS || bytes[at] === PLUS)) bytes[out++] = bytes[at++];
  for (let groups = 0;; groups++) {
    const first = at;
    while (at < end && isDigit(bytes[at])) bytes[out++] = bytes[at++];
    const digits = at - first;
    const mark = at < end ? markLength(grouping, at) : 0;
    if (mark === 0) {
      if (groups > 0 && digits !== GROUP_DIGITS) return -1;
      break;
    }
    const isShort = groups === 0
      ? digits < 1 || bytes[first] === ZERO
      : digits < SHORT_GROUP_DIGITS;
    if (isShort || digits > GROUP_DIGITS) return -1;
    at += mark;
  }
  for (; at < end; at++) {
    if (bytes[at] === DOT && decimal !== DOT) return -1;
    bytes[out++] = bytes[at] === decimal ? DOT : bytes[at];
  }
  return out;
}

function exampleOf({ decimal = DOT, grouping }: Notation): string {
  const mark = grouping === undefined ? "" : String.fromCharCode(grouping);
  return `1${mark}234${String.fromCharCode(decimal)}5`;
}

/** Rewrites the text of a column as plain numbers. What is not in the notation goes to `reject`. */
export function rewriteNumbers(
  notation: Notation & { readonly isNullable?: boolean },
  batch: Batch,
  column: number,
  reject: (row: number, reason: string) => void,
): void {
  const { arena, stride } = batch;
  for (let row = 0, cell = cellOf(batch, 0, column); row < batch.count; row++, cell += stride) {
    const start = words[cell >> 2];
    const end = words[(cell >> 2) + 1];
    if (end - start < 2) continue;
    const out = arena.reserve(end - start);
    const outEnd = plainNumber(notation, start, end, out);
    if (outEnd >= 0 && parseDouble(out, outEnd) !== undefined) {
      setSlice(cell, out, arena.top = outEnd);
    } else if (outEnd === out || (notation.isNullable && isMissingMarker(start, end))) {
      setSlice(cell, 0, 0);
    } else reject(row, `${shown(start, end)} is not a number written like ${exampleOf(notation)}`);
  }
}

/** Empties the cells of a column that hold `text`. */
export function emptyMatches(text: string, batch: Batch, column: number): void {
  const wanted = encode(text);
  for (let row = 0; row < batch.count; row++) {
    const cell = cellOf(batch, row, column);
    const start = words[cell >> 2];
    if (words[(cell >> 2) + 1] - start !== wanted.length) continue;
    if (wanted.every((byte, index) => bytes[start + index] === byte)) setSlice(cell, 0, 0);
  }
}

/** The value of a heap string, or nothing if it is no number in the notation. */
export function numberIn(notation: Notation, start: number, end: number): number | undefined {
  const out = scratch.reserve(end - start);
  const outEnd = plainNumber(notation, start, end, out);
  return outEnd > out ? parseDouble(out, outEnd) : undefined;
}
