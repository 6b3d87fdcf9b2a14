/** Reading one number from text on the heap. Whole columns go through `_convert.ts`. */
import {
  bytes,
  hexValue,
  kernel,
  LOWER,
  LOWER_X,
  MINUS,
  PLUS,
  textOf,
  ZERO,
} from "../memory/mod.ts";
import { RANGE } from "./integer.ts";
import type { Integer } from "./_types.ts";

const { readDouble } = kernel;

/** The magnitude in digits that are known to be well formed and to fit in about 64 bits. */
function largeMagnitude(start: number, end: number, radix: number): bigint {
  // Twelve digits, and all that may come before them, are each a safe integer in either radix.
  const split = end - 12;
  const high = BigInt(magnitudeOf(start, split, radix));
  return high * BigInt(radix ** 12) + BigInt(magnitudeOf(split, end, radix));
}

/** The value of a run of digits, exact if it is a safe integer. NaN if any is not a digit. */
function magnitudeOf(start: number, end: number, radix: number): number {
  let value = 0;
  for (let at = start; at < end; at++) {
    const digit = radix === 10 ? bytes[at] - ZERO : hexValue(bytes[at]);
    if (digit < 0 || digit >= radix) return NaN;
    value = value * radix + digit;
  }
  return value;
}

/**
 * An integer with an optional sign, and with `hex` an optional 0x. Undefined if it is malformed or
 * outside -2^63 to 2^64-1.
 */
export function parseInteger(start: number, end: number, hex = false): Integer | undefined {
  const negative = bytes[start] === MINUS;
  if (negative || bytes[start] === PLUS) start++;
  if (hex && bytes[start] === ZERO && LOWER[bytes[start + 1]] === LOWER_X && end - start > 2) {
    start += 2;
  }
  if (start >= end) return undefined;
  const radix = hex ? 16 : 10;
  const estimate = magnitudeOf(start, end, radix);
  if (estimate <= Number.MAX_SAFE_INTEGER) return negative ? 0 - estimate : estimate;
  if (!(estimate < 2 ** 65)) return undefined;
  const magnitude = largeMagnitude(start, end, radix);
  const value = negative ? -magnitude : magnitude;
  return value >= RANGE.LS.min && value <= RANGE.L.max ? value : undefined;
}

export const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const INFINITY = /^[+-]?inf(inity)?$/i;
const NOT_A_NUMBER = /^[+-]?nan$/i;

function parseUnusualDouble(text: string): number | undefined {
  if (DECIMAL.test(text)) return Number(text);
  if (INFINITY.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  return NOT_A_NUMBER.test(text) ? NaN : undefined;
}

/** The nearest double to decimal text, `inf`, `infinity` or `nan`. Undefined if it is malformed. */
export function parseDouble(start: number, end: number): number | undefined {
  const value = readDouble(start, end);
  return Number.isNaN(value) ? parseUnusualDouble(textOf(start, end)) : value;
}
