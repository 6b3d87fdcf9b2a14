/**
 * C's %f, %e, %g and %a for a finite magnitude, at any precision. They round the double's exact
 * value, and a tie goes to the even digit. `alternate` is the # flag.
 */

const FRACTION_BITS = 52;
const FRACTION_HEX_DIGITS = FRACTION_BITS / 4;
const EXPONENT_BIAS = 1023;
/** The powers of ten that a double holds exactly. */
const EXACT_POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

const double = new DataView(new ArrayBuffer(8));

/** The magnitude as `significand * 2^(exponent - 52)`. */
function decompose(magnitude: number): { significand: bigint; exponent: number } {
  double.setFloat64(0, magnitude);
  const bits = double.getBigUint64(0);
  const biased = Number(bits >> BigInt(FRACTION_BITS));
  const hidden = biased === 0 ? 0n : 1n << BigInt(FRACTION_BITS);
  return {
    significand: hidden | BigInt.asUintN(FRACTION_BITS, bits),
    exponent: Math.max(biased, 1) - EXPONENT_BIAS,
  };
}

function divideToEven(dividend: bigint, divisor: bigint): bigint {
  const quotient = dividend / divisor;
  const roundsUp = 2n * (dividend % divisor) + (quotient & 1n) > divisor;
  return roundsUp ? quotient + 1n : quotient;
}

/** `base^exponent`, or 1 if the exponent is negative. */
function wholePower(base: bigint, exponent: number): bigint {
  return base ** BigInt(Math.max(exponent, 0));
}

/** The digits of the integer nearest to `magnitude * 10^decimals`. */
function scaledDigits(magnitude: number, decimals: number): string {
  if (Math.abs(decimals) < EXACT_POWERS.length) {
    const power = EXACT_POWERS[Math.abs(decimals)];
    const scaled = decimals < 0 ? magnitude / power : magnitude * power;
    const nearest = Math.round(scaled);
    // Rounding the product can produce an exact tie, but cannot carry it past one.
    if (scaled < 2 ** FRACTION_BITS && nearest - scaled !== 0.5) return String(nearest);
  }
  const { significand, exponent } = decompose(magnitude);
  const twos = exponent - FRACTION_BITS;
  const dividend = significand * wholePower(2n, twos) * wholePower(10n, decimals);
  return String(divideToEven(dividend, wholePower(2n, -twos) * wholePower(10n, -decimals)));
}

/** The magnitude rounded to `count` digits, and the power of ten of the first. */
function significantDigits(magnitude: number, count: number): { digits: string; exponent: number } {
  if (magnitude === 0) return { digits: "0".repeat(count), exponent: 0 };
  // The estimate may be too low, so raise the exponent until only `count` digits remain.
  for (let exponent = Math.floor(Math.log10(magnitude) - 1e-9);; exponent++) {
    const digits = scaledDigits(magnitude, count - 1 - exponent);
    if (digits.length === count) return { digits, exponent };
  }
}

/** Puts a point before the last `decimals` digits, with zeros in front where they are too few. */
function withPoint(digits: string, decimals: number, alternate: boolean): string {
  if (decimals === 0) return alternate ? `${digits}.` : digits;
  const padded = digits.padStart(decimals + 1, "0");
  return `${padded.slice(0, -decimals)}.${padded.slice(-decimals)}`;
}

function withoutTrailingZeros(text: string): string {
  return text.includes(".") ? text.replace(/\.?0*$/, "") : text;
}

/** The name of a value that is not finite, without a sign. */
export function nonFiniteText(value: number): string {
  return Number.isNaN(value) ? "nan" : "inf";
}

export function exponentSuffix(exponent: number): string {
  return (exponent < 0 ? "e-" : "e+") + String(Math.abs(exponent)).padStart(2, "0");
}

export function fixedText(magnitude: number, alternate: boolean, precision = 6): string {
  return withPoint(scaledDigits(magnitude, precision), precision, alternate);
}

export function exponentialText(magnitude: number, alternate: boolean, precision = 6): string {
  const { digits, exponent } = significantDigits(magnitude, precision + 1);
  return withPoint(digits, precision, alternate) + exponentSuffix(exponent);
}

export function generalText(magnitude: number, alternate: boolean, precision = 6): string {
  const count = Math.max(precision, 1);
  const { digits, exponent } = significantDigits(magnitude, count);
  const positional = exponent >= -4 && exponent < count;
  const text = withPoint(digits, positional ? count - 1 - exponent : count - 1, alternate);
  const suffix = positional ? "" : exponentSuffix(exponent);
  return (alternate ? text : withoutTrailingZeros(text)) + suffix;
}

/** %a without its leading 0x. */
export function hexadecimalText(magnitude: number, alternate: boolean, precision?: number): string {
  const { significand, exponent } = decompose(magnitude);
  const places = precision ?? FRACTION_HEX_DIGITS;
  const rounded = divideToEven(
    significand * wholePower(16n, places - FRACTION_HEX_DIGITS),
    wholePower(16n, FRACTION_HEX_DIGITS - places),
  );
  let text = withPoint(rounded.toString(16), places, alternate);
  if (precision === undefined) text = text.replace(alternate ? /0*$/ : /\.?0*$/, "");
  const power = magnitude === 0 ? 0 : exponent;
  return `${text}p${power < 0 ? "" : "+"}${power}`;
}
