/**
 * How a stored column packs its values: in 1, 2, 4 or 8 bytes each.
 *
 * At its type's full width a value is as in a cell, and a string or address is its id in a
 * dictionary. A narrower integer is signed if its type is. A narrower float is a signed number of
 * hundredths, as most prices are.
 */
import { type ArrayKind, newArray } from "../keys/mod.ts";
import { doubles, words } from "../memory/mod.ts";
import type { ColumnType } from "../values/mod.ts";

export type Width = 1 | 2 | 4 | 8;
/** A value of 8 bytes takes two elements. */
export type Values = Uint8Array | Uint16Array | Int32Array;

export const FLOAT_SCALE = 100;

export function newValues(width: Width, count: number, options: { shared: boolean }): Values {
  const kind: ArrayKind<Values> = width === 1 ? Uint8Array : width === 2 ? Uint16Array : Int32Array;
  return newArray(kind, width === 8 ? count * 2 : count, options);
}

export function isSigned(type: ColumnType): boolean {
  return type === "IS" || type === "LS" || type === "F";
}

/** How far to shift an element left and back, to give it its sign. */
export function signShift(type: ColumnType, width: Width): number {
  return isSigned(type) && width < 4 ? 32 - width * 8 : 0;
}

/** The least width that holds these bits. */
export function widthOf(bits: number): Width {
  return bits >>> 8 === 0 ? 1 : bits >>> 16 === 0 ? 2 : 4;
}

/** The bits that a signed value needs, with one for its sign. */
function signedBits(value: number): number {
  return (value << 1) ^ (value >> 31);
}

/** The width that some values of a 4-byte type need. */
export function widthOfWords(type: ColumnType, values: Int32Array): Width {
  const hasSign = isSigned(type);
  let bits = 0;
  for (let row = 0; row < values.length; row++) {
    bits |= hasSign ? signedBits(values[row]) : values[row];
  }
  return widthOf(bits);
}

function narrowFloats(cell: number, stride: number, count: number, out: Int32Array): Width {
  let bits = 0;
  for (let row = 0; row < count; row++, cell += stride) {
    const value = doubles[cell >> 3];
    const scaled = out[row] = Math.floor(value * FLOAT_SCALE + 0.5) | 0;
    if (scaled / FLOAT_SCALE !== value || (scaled === 0 && words[(cell >> 2) + 1] !== 0)) return 8;
    bits |= signedBits(scaled);
  }
  return widthOf(bits);
}

/** Returns the width that some cells of numbers need. Below 8, `out` then has their packed values. */
export function narrowCells(
  type: ColumnType,
  cell: number,
  stride: number,
  count: number,
  out: Int32Array,
): Width {
  if (type === "F") return narrowFloats(cell, stride, count, out);
  const signMask = isSigned(type) ? -1 : 0;
  let bits = 0;
  let excess = 0;
  for (let row = 0; row < count; row++, cell += stride) {
    const low = out[row] = words[cell >> 2];
    bits |= signMask === 0 ? low : signedBits(low);
    excess |= words[(cell >> 2) + 1] ^ ((low >> 31) & signMask);
  }
  return excess !== 0 && (type === "L" || type === "LS") ? 8 : widthOf(bits);
}

/** Copies the narrow values from `from` up to `to` into the same rows of a wider array. */
export function widenValues(
  type: ColumnType,
  source: Values,
  from: number,
  to: number,
  { values, width }: { values: Values; width: Width },
): void {
  const shift = signShift(type, source.BYTES_PER_ELEMENT as Width);
  if (width < 8) {
    for (let row = from; row < to; row++) values[row] = source[row] << shift >> shift;
  } else if (type === "F") {
    const floats = new Float64Array(values.buffer);
    for (let row = from; row < to; row++) {
      floats[row] = (source[row] << shift >> shift) / FLOAT_SCALE;
    }
  } else {
    const signMask = isSigned(type) ? -1 : 0;
    for (let row = from; row < to; row++) {
      const low = values[row * 2] = source[row] << shift >> shift;
      values[row * 2 + 1] = (low >> 31) & signMask;
    }
  }
}
