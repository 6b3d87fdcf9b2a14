/** The least and the greatest value of a column chunk, by which readers skip row groups. */
import { bytes, compareText, doubles, words } from "../../../memory/mod.ts";
import { type IntegerType, readCell, type Rows, type Value } from "../../../values/mod.ts";

/** The footer has the bounds of text rounded outwards to this many bytes. */
export const LONGEST_BOUND = 64;
const LONGEST_CHARACTER = 4;
/** The first byte of the last characters of Unicode, after which rounding up may find none. */
const HIGHEST_LEAD = 0xf4;
const SIGN_BIT = 1 << 31;

interface Bounds {
  readonly min?: Value;
  readonly max?: Value;
}

export interface Statistics extends Bounds {
  readonly nulls: number;
}

/** A chunk with a nan has none, since readers do not agree on its place in the order. */
export function floatBounds({ start, stride, count }: Rows): Bounds {
  let min = Infinity;
  let max = -Infinity;
  for (let row = 0, cell = start; row < count; row++, cell += stride) {
    const value = doubles[cell >> 3];
    if (Number.isNaN(value)) return {};
    if (value < min) min = value;
    if (value > max) max = value;
  }
  // The format wants a bound of zero to take in both zeros.
  return count === 0 ? {} : { min: min === 0 ? -0 : min, max: max === 0 ? 0 : max };
}

/** Whether one cell's integer is less than another's. `flip` is the sign bit if they are unsigned. */
function isLess(cell: number, other: number, flip: number): boolean {
  const high = words[(cell >> 2) + 1] ^ flip;
  const otherHigh = words[(other >> 2) + 1] ^ flip;
  if (high !== otherHigh) return high < otherHigh;
  return (words[cell >> 2] ^ SIGN_BIT) < (words[other >> 2] ^ SIGN_BIT);
}

export function integerBounds(type: IntegerType, { start, stride, count }: Rows): Bounds {
  if (count === 0) return {};
  const flip = type === "L" ? SIGN_BIT : 0;
  let least = start;
  let greatest = start;
  for (let row = 0, cell = start; row < count; row++, cell += stride) {
    if (isLess(cell, least, flip)) least = cell;
    if (isLess(greatest, cell, flip)) greatest = cell;
  }
  return { min: readCell(type, least), max: readCell(type, greatest) };
}

function isBefore(cell: number, other: number): boolean {
  const [word, otherWord] = [cell >> 2, other >> 2];
  return compareText(words[word], words[word + 1], words[otherWord], words[otherWord + 1]) < 0;
}

/** As much of a string as its rounding looks at. The rest would be kept until the file ends. */
function headOf(cell: number): Uint8Array {
  const start = words[cell >> 2];
  const kept = bytes[start] === HIGHEST_LEAD ? Infinity : LONGEST_BOUND + LONGEST_CHARACTER;
  return bytes.slice(start, Math.min(words[(cell >> 2) + 1], start + kept));
}

export function textBounds({ start, stride, count }: Rows): Bounds {
  let least = start;
  let greatest = start;
  for (let row = 0, cell = start; row < count; row++, cell += stride) {
    if (isBefore(cell, least)) least = cell;
    else if (isBefore(greatest, cell)) greatest = cell;
  }
  return { min: headOf(least), max: headOf(greatest) };
}
