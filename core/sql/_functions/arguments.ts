/** The arguments of functions, as numbers and as text. */
import { decode } from "../../memory/mod.ts";
import type { SqlValue } from "../_table.ts";
import { valueText } from "../_value_text.ts";
import type { Scalar } from "./define.ts";

const INTEGER_TEXT = /^\s*[+-]?\d+\s*$/;
const REAL_TEXT = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;
const MOST_REMEMBERED = 256;

export function fitsInteger(value: bigint): boolean {
  return BigInt.asIntN(64, value) === value;
}

/** The number that a value is or spells, by SQLite's numeric affinity. */
export function numericValue(value: SqlValue): number | bigint | undefined {
  if (typeof value === "number" || typeof value === "bigint") return value;
  if (typeof value !== "string" || !REAL_TEXT.test(value)) return undefined;
  return INTEGER_TEXT.test(value) && fitsInteger(BigInt(value)) ? BigInt(value) : Number(value);
}

export function notNumber(value: SqlValue): Error {
  return new Error(`${JSON.stringify(valueText(value))} is not a number`);
}

/** A blob is the text that its bytes spell, as in SQLite's own functions. */
export function textValue(value: SqlValue): string {
  return value instanceof Uint8Array ? decode(value) : valueText(value);
}

/** A function that gives NULL if any of its arguments is NULL. */
export function strict(call: Scalar): Scalar {
  return (...values) => values.includes(null) ? null : call(...values);
}

/** Keeps what was compiled of an argument, which is mostly the same in every row. */
export function memoized<Compiled>(
  compile: (source: string) => Compiled,
): (source: SqlValue) => Compiled {
  const compiled = new Map<SqlValue, Compiled>();
  return (source) => {
    if (compiled.size > MOST_REMEMBERED) compiled.clear();
    if (!compiled.has(source)) compiled.set(source, compile(textValue(source)));
    return compiled.get(source)!;
  };
}

/** Why a number cannot be the second argument of `percentile`, if it cannot. */
export function fractionProblem(fraction: number): string | undefined {
  if (fraction >= 0 && fraction <= 1) return undefined;
  const percent = fraction > 1 && fraction <= 100 ? fraction : 95;
  const wanted = percent === 100 ? "1.0" : Number((percent / 100).toPrecision(15));
  return `${fraction} is not a fraction from 0 to 1; write ${wanted} for ${percent}%`;
}
