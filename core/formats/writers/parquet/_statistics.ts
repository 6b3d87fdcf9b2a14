/** The least and the greatest value of a column chunk, by which readers skip row groups. */
import { bytes, doubles, kernel, scratch, words } from "../../../memory/mod.ts";
import {
  CELL_SIZE,
  cellOf,
  type IntegerType,
  readCell,
  type Rows,
  type Value,
} from "../../../values/mod.ts";

/** The footer has the bounds of text rounded outwards to this many bytes. */
export const LONGEST_BOUND = 64;
const LONGEST_CHARACTER = 4;
/** The first byte of the last characters of Unicode, after which rounding up may find none. */
const HIGHEST_LEAD = 0xf4;

interface Bounds {
  readonly min?: Value;
  readonly max?: Value;
}

export interface Statistics extends Bounds {
  readonly nulls: number;
}

/** A chunk with a nan has none, since readers do not agree on its place in the order. */
export function floatBounds(cells: Rows): Bounds {
  if (cells.count === 0) return {};
  const found = scratch.reserveCells(2);
  kernel.findFloatBounds(cells.start, cellOf(cells, cells.count, 0), found);
  const [min, max] = doubles.subarray(found >> 3);
  if (Number.isNaN(min)) return {};
  // The format wants a bound of zero to take in both zeros.
  return { min: min === 0 ? -0 : min, max: max === 0 ? 0 : max };
}

export function integerBounds(type: IntegerType, cells: Rows): Bounds {
  if (cells.count === 0) return {};
  const found = scratch.reserveCells(2);
  kernel.findIntegerBounds(cells.start, cellOf(cells, cells.count, 0), type === "L", found);
  return { min: readCell(type, found), max: readCell(type, found + CELL_SIZE) };
}

/** As much of a string as its rounding looks at. The rest would be kept until the file ends. */
function headOf(cell: number): Uint8Array {
  const start = words[cell >> 2];
  const kept = bytes[start] === HIGHEST_LEAD ? Infinity : LONGEST_BOUND + LONGEST_CHARACTER;
  return bytes.slice(start, Math.min(words[(cell >> 2) + 1], start + kept));
}

export function textBounds(cells: Rows): Bounds {
  const found = scratch.reserveCells(2);
  kernel.findStringBounds(cells.start, cellOf(cells, cells.count, 0), found);
  return { min: headOf(found), max: headOf(found + CELL_SIZE) };
}
