/** SQLite's math functions, which the runtime's build of it leaves out. */
import { numericValue } from "./arguments.ts";
import type { Scalar, SqlFunction } from "./define.ts";

/** The result is NULL for an argument that is no number, and outside the function's domain. */
function real(
  syntax: string,
  help: string,
  compute: (...numbers: number[]) => number,
): SqlFunction {
  const call: Scalar = (...values) => {
    const numbers = values.map(numericValue);
    if (numbers.includes(undefined)) return null;
    const result = compute(...numbers.map(Number));
    return Number.isNaN(result) ? null : result;
  };
  return { syntax, help, load: () => call };
}

function rounding(syntax: string, help: string, round: (value: number) => number): SqlFunction {
  const call: Scalar = (value) => {
    const number = numericValue(value) ?? null;
    return typeof number === "number" ? round(number) : number;
  };
  return { syntax, help, load: () => call };
}

function ofPositive(logarithm: (value: number) => number): (value: number) => number {
  return (value) => value > 0 ? logarithm(value) : NaN;
}

const ln = ofPositive(Math.log);
const log10 = ofPositive(Math.log10);

function log(first: number, second?: number): number {
  if (second === undefined) return log10(first);
  return first > 1 ? ln(second) / ln(first) : NaN;
}

/** In C, but not in JavaScript, 1 and -1 to an infinite power are 1. */
function pow(base: number, exponent: number): number {
  return Math.abs(base) === 1 && !Number.isFinite(exponent) ? 1 : base ** exponent;
}

export const MATH_FUNCTIONS: readonly SqlFunction[] = [
  rounding("floor(Number)", "The number rounded down.", Math.floor),
  rounding("ceil(Number)", "The number rounded up.", Math.ceil),
  rounding("ceiling(Number)", "The same as ceil.", Math.ceil),
  rounding("trunc(Number)", "The number rounded toward zero.", Math.trunc),
  real("mod(Number, Divisor)", "The remainder, of reals too.", (value, by) => value % by),
  real("pow(Base, Exponent)", "The power, as a real.", pow),
  real("exp(Number)", "e to this power.", Math.exp),
  real("ln(Number)", "The natural logarithm.", ln),
  real("log([Base,] Number)", "The logarithm to a base above 1. Default: 10.", log),
  real("log10(Number)", "The logarithm to base 10.", log10),
  real("log2(Number)", "The logarithm to base 2.", ofPositive(Math.log2)),
  real("pi()", "3.141592653589793.", () => Math.PI),
  real("degrees(Radians)", "The angle in degrees.", (angle) => angle * (180 / Math.PI)),
  real("radians(Degrees)", "The angle in radians.", (angle) => angle * (Math.PI / 180)),
  real("sin(Radians)", "The sine.", Math.sin),
  real("cos(Radians)", "The cosine.", Math.cos),
  real("tan(Radians)", "The tangent.", Math.tan),
  real("asin(Number)", "The arc sine.", Math.asin),
  real("acos(Number)", "The arc cosine.", Math.acos),
  real("atan(Number)", "The arc tangent.", Math.atan),
  real("atan2(Y, X)", "The angle of the point X, Y.", Math.atan2),
  real("sinh(Number)", "The hyperbolic sine.", Math.sinh),
  real("cosh(Number)", "The hyperbolic cosine.", Math.cosh),
  real("tanh(Number)", "The hyperbolic tangent.", Math.tanh),
  real("asinh(Number)", "The inverse of sinh.", Math.asinh),
  real("acosh(Number)", "The inverse of cosh.", Math.acosh),
  real("atanh(Number)", "The inverse of tanh.", Math.atanh),
];

/** q has functions of its own with these names. */
export const POWER_FUNCTIONS: readonly SqlFunction[] = [
  real("sqrt(Number)", "The square root.", Math.sqrt),
  real("power(Base, Exponent)", "The same as pow.", pow),
];
