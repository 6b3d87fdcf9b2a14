/** Prints dates as glibc's strftime does in the C locale, for TimeToDate and TimeToGmDate. */
import {
  bytes,
  LOWER,
  MINUS,
  PLUS,
  putAscii,
  SPACE,
  translate,
  UPPER,
  ZERO,
} from "../../memory/mod.ts";
import { RecordError } from "../../messages/mod.ts";
import { HOUR, MINUTE } from "./calendar.ts";
import {
  COMPOSITE_CODES,
  MODIFIED_CODES,
  Moment,
  NUMBER_CODES,
  type NumberCode,
  WORD_CODES,
} from "./print_codes.ts";
import type { Zone } from "./zone.ts";

/** A printed date is cut to this many bytes. The printer may overwrite 64 more. */
export const LONGEST_DATE = 127;
const LONGEST_PIECE = 64;

/** About 250,000 years from 1970, in either direction. */
const LARGEST_TIME = 8e12;
/** Any greater width fills the whole date with padding too. */
const LARGEST_WIDTH = 1024;
const NO_SIGN = 0;

/** Literal text, or a directive: flags, width, modifier and code. */
const TOKEN = /[^%]{1,64}|%([-_0^#]*)(\d*)([EO]?)(.?)/gs;

/**
 * Writes a part of the date at `out`, which lies before `limit`, and returns its end. Whatever it
 * writes from `limit` on is cut off, and is at most `LONGEST_PIECE` bytes.
 */
type Piece = (moment: Moment, out: number, limit: number) => number;

/** Makes a function that writes a UNIX time at the heap address `out` and returns the end. */
export function compileDatePrinter(
  format: Uint8Array,
  zone: Zone,
): (time: number, out: number) => number {
  // One character for each byte, so that text in any encoding passes through.
  const print = formatPiece(Array.from(format, (byte) => String.fromCharCode(byte)).join(""));
  const moment = new Moment();
  return (time, out) => {
    if (!(Math.abs(time) <= LARGEST_TIME)) {
      throw new RecordError(
        `time ${time} is out of range for a date; give it in seconds since 1970`,
      );
    }
    moment.set(Math.floor(time), zone);
    const limit = out + LONGEST_DATE;
    return Math.min(print(moment, out, limit), limit);
  };
}

function formatPiece(format: string): Piece {
  const pieces = Array.from(format.matchAll(TOKEN), tokenPiece);
  return (moment, out, limit) => {
    for (let index = 0; index < pieces.length && out < limit; index++) {
      out = pieces[index](moment, out, limit);
    }
    return out;
  };
}

function tokenPiece([token, flags, widthText, modifier, code]: RegExpExecArray): Piece {
  if (flags === undefined) return (_, out) => putAscii(token, out);
  const width = Math.min(Number(widthText), LARGEST_WIDTH);
  const padding = flags.replace(/[#^]/g, "").at(-1);
  const known = modifier === "" || MODIFIED_CODES[modifier].includes(code) ? code : "";

  const number = NUMBER_CODES[known];
  if (number !== undefined) return numberPiece(number, width, padding ?? number.padding);
  if (known === "z") return offsetPiece(width, padding ?? "0");

  let piece = textPiece(known, token);
  const table = caseTable(known, flags);
  if (table !== undefined) piece = recased(piece, table);
  return width === 0 ? piece : padded(piece, width, padding === "0" ? ZERO : SPACE);
}

/** A directive with an unknown code prints as it is written. */
function textPiece(code: string, token: string): Piece {
  const composite = COMPOSITE_CODES[code];
  if (composite !== undefined) {
    // It is short, and is written whole so that its padding can be measured.
    const print = formatPiece(composite);
    return (moment, out) => print(moment, out, out + LONGEST_PIECE);
  }
  const word = WORD_CODES[code] ?? (() => token);
  return (moment, out) => {
    const text = word(moment);
    return putAscii(text.length > LONGEST_PIECE ? text.slice(0, LONGEST_PIECE) : text, out);
  };
}

/** The flag `^` asks for upper case, and `#` for the case that a word does not usually have. */
function caseTable(code: string, flags: string): Uint8Array | undefined {
  if (code === "P") return undefined;
  if (flags.includes("#") && /[pZ]/.test(code)) return LOWER;
  if (flags.includes("#") && /[AaBbh]/.test(code)) return UPPER;
  return flags.includes("^") ? UPPER : undefined;
}

function recased(piece: Piece, table: Uint8Array): Piece {
  return (moment, out, limit) => translate(table, out, piece(moment, out, limit), out);
}

function padded(piece: Piece, width: number, filler: number): Piece {
  return (moment, out, limit) => {
    const end = piece(moment, out, limit);
    const shift = Math.min(width - (end - out), limit - out);
    if (shift <= 0) return end;
    bytes.copyWithin(out + shift, out, end);
    putFiller(filler, shift, out, limit);
    return end + shift;
  };
}

function numberPiece(code: NumberCode, givenWidth: number, padding: string): Piece {
  const width = padding === "-" ? givenWidth : Math.max(givenWidth, code.width);
  const zeros = padding === "0";
  const valueOf = code.value;
  return (moment, out, limit) => {
    const value = valueOf(moment);
    if (width === 2 && zeros && value >= 0 && value < 100) return putTwoDigits(value, out);
    return putNumber(value < 0 ? MINUS : NO_SIGN, Math.abs(value), width, zeros, out, limit);
  };
}

function offsetPiece(givenWidth: number, padding: string): Piece {
  const width = padding === "-" ? givenWidth : Math.max(givenWidth, "+HHMM".length);
  return ({ offset }, out, limit) => {
    const size = Math.abs(offset);
    const digits = Math.floor(size / HOUR) * 100 + Math.floor(size % HOUR / MINUTE);
    return putNumber(offset < 0 ? MINUS : PLUS, digits, width, padding === "0", out, limit);
  };
}

/** Pads to `width` with zeros after the sign, or with spaces before it. */
function putNumber(
  sign: number,
  size: number,
  width: number,
  zeros: boolean,
  out: number,
  limit: number,
): number {
  let digits = 1;
  for (let power = 10; power <= size; power *= 10) digits++;
  const missing = width - digits - (sign === NO_SIGN ? 0 : 1);
  if (!zeros) out = putFiller(SPACE, missing, out, limit);
  if (sign !== NO_SIGN) bytes[out++] = sign;
  if (zeros) out = putFiller(ZERO, missing, out, limit);
  for (let at = out + digits - 1; at >= out; at--) {
    const rest = Math.floor(size / 10);
    bytes[at] = ZERO + size - rest * 10;
    size = rest;
  }
  return out + digits;
}

function putTwoDigits(value: number, out: number): number {
  const tens = value / 10 | 0;
  bytes[out] = ZERO + tens;
  bytes[out + 1] = ZERO + value - tens * 10;
  return out + 2;
}

/** Writes `count` copies of a byte, or as many as fit before `limit`. */
function putFiller(filler: number, count: number, out: number, limit: number): number {
  for (; count > 0 && out < limit; count--) bytes[out++] = filler;
  return out;
}
