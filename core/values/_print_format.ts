/** A column's print format, as in `-c Col+0x%x`: C's printf with exactly one conversion. */
import { bytes, encode, kernel, putAscii } from "../memory/mod.ts";
import { usageError, within } from "../messages/mod.ts";
import {
  exponentialText,
  fixedText,
  generalText,
  hexadecimalText,
  nonFiniteText,
} from "./_float_text.ts";
import { normalize } from "./integer.ts";
import { LONGEST_NUMBER } from "./_print.ts";
import { type ColumnType, type Integer, isNumeric } from "./_types.ts";

export interface PrintFormat {
  /** The bytes to reserve at `out`. */
  readonly longest: number;
  /** Prints a value of the column at `out`, and returns the end. */
  print(value: Integer, out: number): number;
}

interface Conversion {
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
  readonly modifier: string;
  readonly letter: string;
}

/** A conversion and the literal text around it. */
interface Format {
  readonly before: string;
  readonly conversion: Conversion;
  readonly after: string;
}

/** Gives the text of a value, one character to a byte. */
type Formatter = (value: Integer) => string;

const DIRECTIVE = /%([-+ #0']*)(\d*)(?:\.(\d*))?(hh|ll|[hlLqjzt]|)(.?)/gsu;
const LETTERS = "diuoxXceEfFgGaA";
const WIDEST = 1000;
/** The largest double in octal, with a sign and a prefix. */
const LONGEST_WHOLE_PART = 345;

function conversionOf(directive: RegExpExecArray): Conversion {
  const [text, flags, width, precision, modifier, letter] = directive;
  if (letter === "*") throw usageError("* is not allowed; write the width or precision in digits");
  if (letter === "" || !LETTERS.includes(letter)) {
    throw usageError(
      `${text} does not print a number; use %d, %u, %o, %x, %c, %e, %f, %g or %a, or %% for a percent sign`,
    );
  }
  if (Number(width) > WIDEST || Number(precision) > WIDEST) {
    throw usageError(`a width or precision may be at most ${WIDEST}`);
  }
  return {
    flags,
    width: Number(width),
    precision: precision === undefined ? undefined : Number(precision),
    modifier,
    letter,
  };
}

function parseFormat(format: string): Format {
  const directives = [...format.matchAll(DIRECTIVE)].filter(([text]) => text !== "%%");
  const conversions = directives.map(conversionOf);
  if (conversions.length !== 1) {
    throw usageError(`it needs one conversion, such as %d or %.2f, but has ${conversions.length}`);
  }
  const [directive] = directives;
  return {
    before: format.slice(0, directive.index).replaceAll("%%", "%"),
    conversion: conversions[0],
    after: format.slice(directive.index + directive[0].length).replaceAll("%%", "%"),
  };
}

/** Fills the width. Zeros, where allowed and asked for, go between the prefix and the digits. */
function pad(conversion: Conversion, prefix: string, digits: string, zeros: boolean): string {
  const { flags, width } = conversion;
  if (prefix.length + digits.length >= width) return prefix + digits;
  if (flags.includes("-")) return (prefix + digits).padEnd(width);
  if (zeros && flags.includes("0")) return prefix + digits.padStart(width - prefix.length, "0");
  return (prefix + digits).padStart(width);
}

/** What stands where a negative number has its minus sign. */
function positiveSign({ flags }: Conversion): string {
  if (flags.includes("+")) return "+";
  return flags.includes(" ") ? " " : "";
}

const FLOAT_TEXT: Record<string, typeof hexadecimalText> = {
  f: fixedText,
  e: exponentialText,
  g: generalText,
  a: hexadecimalText,
};

function floatFormatter(conversion: Conversion): Formatter {
  const letter = conversion.letter.toLowerCase();
  const textOf = FLOAT_TEXT[letter];
  const alternate = conversion.flags.includes("#");
  const positive = positiveSign(conversion);
  const prefix = letter === "a" ? "0x" : "";
  return (value) => {
    const float = Number(value);
    const sign = float < 0 || Object.is(float, -0) ? "-" : positive;
    if (!Number.isFinite(float)) return pad(conversion, sign, nonFiniteText(float), false);
    const digits = textOf(Math.abs(float), alternate, conversion.precision);
    return pad(conversion, sign + prefix, digits, true);
  };
}

/**
 * How an integer conversion sees a value. Only `h` and `hh` cut bits off. An unsigned conversion
 * shows a negative value in two's complement, at the column's width unless the modifier is wider.
 */
function integerView(conversion: Conversion, type: ColumnType): (value: Integer) => Integer {
  const { letter, modifier } = conversion;
  const signed = letter === "d" || letter === "i";
  if (modifier === "h" || modifier === "hh" || letter === "c") {
    const bits = modifier === "h" && letter !== "c" ? 16 : 8;
    const wrap = signed ? BigInt.asIntN : BigInt.asUintN;
    return (value) => Number(wrap(bits, BigInt(value)));
  }
  if (signed) return (value) => value;
  const bits = type === "IS" && modifier === "" ? 32 : 64;
  return (value) => value < 0 ? normalize(BigInt.asUintN(bits, BigInt(value))) : value;
}

const RADIX: Record<string, number> = { d: 10, i: 10, u: 10, o: 8, x: 16 };

function integerFormatter(conversion: Conversion, type: ColumnType): Formatter {
  const { flags, precision } = conversion;
  const letter = conversion.letter.toLowerCase();
  const see = integerView(conversion, type);
  if (letter === "c") {
    return (value) => pad(conversion, "", String.fromCharCode(Number(see(value))), false);
  }
  const radix = RADIX[letter];
  const alternate = flags.includes("#");
  const positive = letter === "d" || letter === "i" ? positiveSign(conversion) : "";
  return (value) => {
    const seen = see(value);
    let digits = (seen < 0 ? -seen : seen).toString(radix);
    if (precision !== undefined) digits = (seen === 0 ? "" : digits).padStart(precision, "0");
    let prefix = seen < 0 ? "-" : positive;
    if (alternate && letter === "o" && !digits.startsWith("0")) digits = `0${digits}`;
    if (alternate && letter === "x" && seen !== 0) prefix = "0x";
    return pad(conversion, prefix, digits, precision === undefined);
  };
}

/** A float under an integer conversion is truncated. One that is not finite keeps its name. */
function truncatingFormatter(conversion: Conversion): Formatter {
  const formatInteger = integerFormatter(conversion, "F");
  const formatName = floatFormatter({ ...conversion, letter: "f" });
  return (value) => {
    if (!Number.isFinite(value)) return formatName(value);
    const whole = Math.trunc(Number(value));
    return formatInteger(Number.isSafeInteger(whole) ? whole : BigInt(whole));
  };
}

function formatterOf(conversion: Conversion, type: ColumnType): Formatter {
  const letter = conversion.letter.toLowerCase();
  let formatter: Formatter;
  if (letter in FLOAT_TEXT) formatter = floatFormatter(conversion);
  else if (type === "F") formatter = truncatingFormatter(conversion);
  else formatter = integerFormatter(conversion, type);
  return letter === conversion.letter ? formatter : (value) => formatter(value).toUpperCase();
}

const { printGeneral } = kernel;
const KERNEL_PRECISION = 17;

function printerOf(conversion: Conversion, type: ColumnType): PrintFormat["print"] {
  const formatter = formatterOf(conversion, type);
  const { flags, width, precision = 6, letter } = conversion;
  if (letter === "g" && flags === "" && width === 0 && precision <= KERNEL_PRECISION) {
    const digits = Math.max(precision, 1);
    return (value, out) =>
      printGeneral(Number(value), digits, out) || putAscii(formatter(value), out);
  }
  return (value, out) => putAscii(formatter(value), out);
}

function putLiteral(literal: Uint8Array, out: number): number {
  for (let index = 0; index < literal.length; index++) bytes[out + index] = literal[index];
  return out + literal.length;
}

/** Compiles a format for the values of a column. One that cannot work is a usage error. */
export function compilePrintFormat(format: string, type: ColumnType): PrintFormat {
  const { before, conversion, after } = within(`print format ${JSON.stringify(format)}`, () => {
    if (!isNumeric(type)) throw usageError(`it needs a numeric column, and this one is ${type}`);
    return parseFormat(format);
  });
  const print = printerOf(conversion, type);
  const head = encode(before);
  const tail = encode(after);
  const wholePart = type === "F" && !/[ega]/i.test(conversion.letter) ? LONGEST_WHOLE_PART : 0;
  const number = wholePart + (conversion.precision ?? 0) + LONGEST_NUMBER;
  const longest = head.length + Math.max(conversion.width, number) + tail.length;
  if (before === "" && after === "") return { longest, print };
  return { longest, print: (value, out) => putLiteral(tail, print(value, putLiteral(head, out))) };
}
