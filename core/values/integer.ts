/**
 * Exact integer arithmetic. Operands are exact values from -2^63 to 2^64-1, and results wrap to
 * signed 64 bits. Each operation is a short path over doubles, which compiled rules inline, and
 * falls back on bigints where the result might not be a safe integer.
 */
import { words } from "../memory/mod.ts";
import { RecordError } from "../messages/mod.ts";
import { nonFiniteText } from "./_float_text.ts";
import type { Integer, IntegerType } from "./_types.ts";

const SAFE = Number.MAX_SAFE_INTEGER;
const BIG_SAFE = BigInt(SAFE);
const WORD = 2 ** 32;

export const RANGE: Record<IntegerType, { readonly min: Integer; readonly max: Integer }> = {
  I: { min: 0, max: 2 ** 32 - 1 },
  IS: { min: -(2 ** 31), max: 2 ** 31 - 1 },
  L: { min: 0, max: 2n ** 64n - 1n },
  LS: { min: -(2n ** 63n), max: 2n ** 63n - 1n },
};

/** The same value as an `Integer`: a number if it is safe. */
export function normalize(value: bigint): Integer {
  return value >= -BIG_SAFE && value <= BIG_SAFE ? Number(value) : value;
}

/** Eight bytes seen three ways, to move between a bigint and its words without arithmetic. */
const pair = new Int32Array(2);
const pairSigned = new BigInt64Array(pair.buffer);
const pairUnsigned = new BigUint64Array(pair.buffer);

/** Bits 0 to 31, as an int32. */
export function lowWord(value: Integer): number {
  if (typeof value === "number") return value | 0;
  pairSigned[0] = value;
  return pair[0];
}

/** Bits 32 to 63, as an int32. */
export function highWord(value: Integer): number {
  if (typeof value === "number") return Math.floor(value / WORD) | 0;
  pairSigned[0] = value;
  return pair[1];
}

function joinLarge(low: number, high: number, seenAs: BigInt64Array | BigUint64Array): bigint {
  pair[0] = low;
  pair[1] = high;
  return seenAs[0];
}

/** The signed integer with these two int32 words. */
export function joinSigned(low: number, high: number): Integer {
  if (high === low >> 31) return low;
  const value = high * WORD + (low >>> 0);
  return Math.abs(value) <= SAFE ? value : joinLarge(low, high, pairSigned);
}

/** The unsigned integer with these two int32 words. */
export function joinUnsigned(low: number, high: number): Integer {
  if (high === 0) return low >>> 0;
  const value = (high >>> 0) * WORD + (low >>> 0);
  return value <= SAFE ? value : joinLarge(low, high, pairUnsigned);
}

export function loadSigned(cell: number): Integer {
  return joinSigned(words[cell >> 2], words[(cell >> 2) + 1]);
}

export function loadUnsigned(cell: number): Integer {
  return joinUnsigned(words[cell >> 2], words[(cell >> 2) + 1]);
}

export function storeInteger(cell: number, value: Integer): void {
  words[cell >> 2] = lowWord(value);
  words[(cell >> 2) + 1] = highWord(value);
}

function addLarge(a: Integer, b: Integer): Integer {
  return normalize(BigInt.asIntN(64, BigInt(a) + BigInt(b)));
}

export function add(a: Integer, b: Integer): Integer {
  if (typeof a === "number" && typeof b === "number") {
    const sum = a + b;
    if (sum <= SAFE && sum >= -SAFE) return sum;
  }
  return addLarge(a, b);
}

function subtractLarge(a: Integer, b: Integer): Integer {
  return normalize(BigInt.asIntN(64, BigInt(a) - BigInt(b)));
}

export function subtract(a: Integer, b: Integer): Integer {
  if (typeof a === "number" && typeof b === "number") {
    const difference = a - b;
    if (difference <= SAFE && difference >= -SAFE) return difference;
  }
  return subtractLarge(a, b);
}

export function negate(a: Integer): Integer {
  return typeof a === "number" ? 0 - a : subtractLarge(0, a);
}

function multiplyLarge(a: Integer, b: Integer): Integer {
  return normalize(BigInt.asIntN(64, BigInt(a) * BigInt(b)));
}

export function multiply(a: Integer, b: Integer): Integer {
  if (typeof a === "number" && typeof b === "number") {
    const product = a * b;
    // Here and below, adding zero turns -0 into 0.
    if (Math.abs(product) <= SAFE) return product + 0;
  }
  return multiplyLarge(a, b);
}

function divisor(value: Integer): bigint {
  if (value === 0) throw new RecordError("integer division by zero");
  return BigInt(value);
}

function divideLarge(a: Integer, b: Integer): Integer {
  return normalize(BigInt.asIntN(64, BigInt(a) / divisor(b)));
}

/** Truncates toward zero. A quotient of safe integers never rounds up to the next integer. */
export function divide(a: Integer, b: Integer): Integer {
  if (typeof a !== "number" || typeof b !== "number" || b === 0) return divideLarge(a, b);
  // V8 turns this form into a division of integers, or by a constant into a multiplication.
  if (b > 0 && (a | 0) === a && (b | 0) === b) return (a | 0) / (b | 0) | 0;
  return Math.trunc(a / b) + 0;
}

function remainderLarge(a: Integer, b: Integer): Integer {
  return normalize(BigInt.asIntN(64, BigInt(a) % divisor(b)));
}

/** Has the sign of `a`, as in C. */
export function remainder(a: Integer, b: Integer): Integer {
  // On doubles this is several times as fast as the % operator.
  if (typeof a === "number" && typeof b === "number" && b !== 0) return a - Math.trunc(a / b) * b;
  return remainderLarge(a, b);
}

export function bitAnd(a: Integer, b: Integer): Integer {
  return joinSigned(lowWord(a) & lowWord(b), highWord(a) & highWord(b));
}

export function bitOr(a: Integer, b: Integer): Integer {
  return joinSigned(lowWord(a) | lowWord(b), highWord(a) | highWord(b));
}

export function bitXor(a: Integer, b: Integer): Integer {
  return joinSigned(lowWord(a) ^ lowWord(b), highWord(a) ^ highWord(b));
}

function wrapI(value: Integer): Integer {
  return lowWord(value) >>> 0;
}

function wrapIS(value: Integer): Integer {
  return lowWord(value);
}

function wrapL(value: Integer): Integer {
  if (typeof value === "number" && value >= 0) return value;
  return joinUnsigned(lowWord(value), highWord(value));
}

export function wrapLS(value: Integer): Integer {
  if (typeof value === "number") return value;
  return joinSigned(lowWord(value), highWord(value));
}

/** Wraps a value to the width of a column, as an assignment does in C. */
export const WRAP: Record<IntegerType, (value: Integer) => Integer> = {
  I: wrapI,
  IS: wrapIS,
  L: wrapL,
  LS: wrapLS,
};

function truncateLarge(value: number): Integer {
  if (!Number.isFinite(value)) {
    const name = (value < 0 ? "-" : "") + nonFiniteText(value);
    throw new RecordError(`${name} has no integer value; use type F`);
  }
  const exact = BigInt(value);
  return exact >= RANGE.LS.min && exact <= RANGE.L.max ? exact : wrapLS(exact);
}

/** A float as an integer, toward zero. Outside -2^63 to 2^64-1 it wraps to signed 64 bits. */
export function truncate(value: number): Integer {
  return Math.abs(value) <= SAFE ? Math.trunc(value) + 0 : truncateLarge(value);
}
