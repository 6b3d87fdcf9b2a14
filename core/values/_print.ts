/** Printing numbers onto the heap. Each function writes at `out` and returns the end of its text. */
import { kernel, putAscii } from "../memory/mod.ts";
import { exponentSuffix, nonFiniteText } from "./_float_text.ts";
import type { Integer } from "./_types.ts";

/** The bytes to reserve for a number: 24 of text, and 32 that the kernel may overwrite past it. */
export const LONGEST_NUMBER = 56;

const { printDouble, printGeneral, printSigned, printUnsigned } = kernel;

export function printInteger(value: Integer, out: number): number {
  // A safe integer has under 17 digits, so %.17g prints it whole.
  if (typeof value === "number") return printDouble(value, out);
  return value < 0n ? printSigned(value, out) : printUnsigned(value, out);
}

/** In %g's exponent form, with `decimals` before zeros are dropped, or as few as read back. */
function printExponential(value: number, decimals: number | undefined, out: number): number {
  if (!Number.isFinite(value)) return putAscii((value < 0 ? "-" : "") + nonFiniteText(value), out);
  const [digits, exponent] = value.toExponential(decimals).split("e");
  return putAscii(digits.replace(/\.?0+$/, "") + exponentSuffix(Number(exponent)), out);
}

/** C's %.17g. */
export function printFloat(value: number, out: number): number {
  // JavaScript breaks ties differently, but no double outside the kernel's range is a tie.
  return printDouble(value, out) || printExponential(value, 16, out);
}

/** The fewest digits that read back as the same double, laid out as %.17g would. */
export function printShortest(value: number, out: number): number {
  const magnitude = Math.abs(value);
  // Text of up to 15 digits survives the trip through a double, so %.15g finds it again.
  if (magnitude < 1e9 && Math.round(magnitude * 1e6) / 1e6 === magnitude) {
    return printGeneral(value, 15, out);
  }
  if (magnitude >= 1e-4 && magnitude < 1e17) return putAscii(String(value), out);
  return printExponential(value, undefined, out);
}
