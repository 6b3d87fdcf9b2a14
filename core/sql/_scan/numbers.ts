/** SQLite's operations on numbers, for a batch at a time. NULL is a nan, and true is 1. */
import type { Operation } from "./plan.ts";

export type Numbers = Float64Array;
type Step = (count: number, out: Numbers, first: Numbers, second: Numbers, third: Numbers) => void;

/** Each has a loop of its own, so that it is compiled for its one operation. */
export const NUMERIC_STEPS: Partial<Record<Operation, Step>> = {
  and(count, out, first, second) {
    for (let row = 0; row < count; row++) {
      const isFalse = +(first[row] === 0) | +(second[row] === 0);
      const isNull = Number.isNaN(first[row]) || Number.isNaN(second[row]);
      out[row] = isNull && isFalse === 0 ? NaN : isFalse ^ 1;
    }
  },
  or(count, out, first, second) {
    for (let row = 0; row < count; row++) {
      const isTrue = +(Math.abs(first[row]) > 0) | +(Math.abs(second[row]) > 0);
      const isNull = Number.isNaN(first[row]) || Number.isNaN(second[row]);
      out[row] = isNull && isTrue === 0 ? NaN : isTrue;
    }
  },
  not(count, out, first) {
    for (let row = 0; row < count; row++) {
      out[row] = Number.isNaN(first[row]) ? NaN : +(first[row] === 0);
    }
  },
  isNull(count, out, first) {
    for (let row = 0; row < count; row++) out[row] = +Number.isNaN(first[row]);
  },
  choose(count, out, test, first, second) {
    for (let row = 0; row < count; row++) out[row] = test[row] ? first[row] : second[row];
  },
  "+"(count, out, first, second) {
    for (let row = 0; row < count; row++) out[row] = first[row] + second[row];
  },
  "-"(count, out, first, second) {
    for (let row = 0; row < count; row++) out[row] = first[row] - second[row];
  },
  "*"(count, out, first, second) {
    for (let row = 0; row < count; row++) out[row] = first[row] * second[row];
  },
  "/"(count, out, first, second) {
    for (let row = 0; row < count; row++) {
      out[row] = second[row] === 0 ? NaN : first[row] / second[row];
    }
  },
  "%"(count, out, first, second) {
    for (let row = 0; row < count; row++) {
      out[row] = first[row] - Math.trunc(first[row] / second[row]) * second[row];
    }
  },
  abs(count, out, first) {
    for (let row = 0; row < count; row++) out[row] = Math.abs(first[row]);
  },
  toInteger(count, out, first) {
    for (let row = 0; row < count; row++) out[row] = Math.trunc(first[row]);
  },
  toReal(count, out, first) {
    out.set(first.subarray(0, count));
  },
};

/** Below 2^53, the rounding of a quotient never reaches the next integer. */
export function divideIntegers(count: number, out: Numbers, first: Numbers, second: Numbers): void {
  for (let row = 0; row < count; row++) {
    out[row] = second[row] === 0 ? NaN : Math.trunc(first[row] / second[row]);
  }
}

/** `outcomes` has a bit for each of less, equal and greater. */
export function compareNumbers(
  count: number,
  out: Numbers,
  first: Numbers,
  second: Numbers,
  outcomes: number,
): void {
  for (let row = 0; row < count; row++) {
    const left = first[row];
    const right = second[row];
    const isTrue = outcomes >> (1 + +(left > right) - +(left < right)) & 1;
    out[row] = Number.isNaN(left) || Number.isNaN(right) ? NaN : isTrue;
  }
}

/** Defers the rows whose value a double may not hold exactly. */
export function deferLarge(count: number, values: Numbers, deferred: Uint8Array): void {
  for (let row = 0; row < count; row++) {
    if (Math.abs(values[row]) > Number.MAX_SAFE_INTEGER) deferred[row] = 1;
  }
}

/** Defers the rows whose value SQLite keeps as a real, in a column of integers. */
export function deferFractions(count: number, values: Numbers, deferred: Uint8Array): void {
  for (let row = 0; row < count; row++) {
    if (values[row] > Math.floor(values[row])) deferred[row] = 1;
  }
}
