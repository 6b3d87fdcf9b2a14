/** URL encoding and Base64, from heap string to heap string. */
import {
  bytes,
  EQUALS,
  give,
  giveScratch,
  hexValue,
  PERCENT,
  PLUS,
  returned,
  scratch,
  SPACE,
} from "../memory/mod.ts";

const ALPHANUMERICS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
const BASE64_DIGITS = `${ALPHANUMERICS}+/`;
const HEX_DIGITS = "0123456789ABCDEF";
const ABSENT = -1;

/** For each byte, its position in whichever of the alphabets has it. */
function positionsIn(...alphabets: string[]): Int8Array {
  const positions = new Int8Array(256).fill(ABSENT);
  for (const alphabet of alphabets) {
    for (let index = 0; index < alphabet.length; index++) {
      positions[alphabet.charCodeAt(index)] = index;
    }
  }
  return positions;
}

const UNRESERVED = positionsIn(`${ALPHANUMERICS}-._~`);
const BASE64_VALUES = positionsIn(BASE64_DIGITS, `${ALPHANUMERICS}-_`);

export function encodeUrl(start: number, end: number): number {
  const first = scratch.reserve(3 * (end - start));
  let out = first;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (UNRESERVED[byte] !== ABSENT) {
      bytes[out++] = byte;
    } else {
      bytes[out++] = PERCENT;
      bytes[out++] = HEX_DIGITS.charCodeAt(byte >> 4);
      bytes[out++] = HEX_DIGITS.charCodeAt(byte & 15);
    }
  }
  return giveScratch(first, out);
}

/** A `+` is a space, and a `%` without two hexadecimal digits stays as it is. */
export function decodeUrl(start: number, end: number): number {
  let at = start;
  while (at < end && bytes[at] !== PERCENT && bytes[at] !== PLUS) at++;
  if (at === end) return give(start, end);
  const first = scratch.reserve(end - start);
  let out = first;
  for (at = start; at < end; at++) {
    const byte = bytes[at];
    // A byte that is no digit has the value -1, which makes the whole negative.
    const escaped = byte === PERCENT && at + 2 < end
      ? (hexValue(bytes[at + 1]) << 4) | hexValue(bytes[at + 2])
      : ABSENT;
    if (escaped >= 0) at += 2;
    bytes[out++] = escaped >= 0 ? escaped : byte === PLUS ? SPACE : byte;
  }
  return giveScratch(first, out);
}

/** Makes a function that applies `decodeUrl` some number of times. */
export function urlDecoder(times: number): (start: number, end: number) => number {
  return (start, end) => {
    for (let turn = 0; turn < times; turn++) {
      start = decodeUrl(start, end);
      end = returned.end;
    }
    return give(start, end);
  };
}

export function encodeBase64(start: number, end: number): number {
  const first = scratch.reserve(4 * Math.ceil((end - start) / 3));
  let out = first;
  for (let at = start; at < end; at += 3) {
    const left = end - at;
    const bits = (bytes[at] << 16) | (left > 1 ? bytes[at + 1] << 8 : 0) |
      (left > 2 ? bytes[at + 2] : 0);
    bytes[out++] = BASE64_DIGITS.charCodeAt(bits >> 18);
    bytes[out++] = BASE64_DIGITS.charCodeAt((bits >> 12) & 63);
    bytes[out++] = left > 1 ? BASE64_DIGITS.charCodeAt((bits >> 6) & 63) : EQUALS;
    bytes[out++] = left > 2 ? BASE64_DIGITS.charCodeAt(bits & 63) : EQUALS;
  }
  return giveScratch(first, out);
}

/** Takes the URL-safe alphabet too, and skips other bytes. After padding, a new text may start. */
export function decodeBase64(start: number, end: number): number {
  const first = scratch.reserve(end - start);
  let out = first;
  let bits = 0;
  let bitCount = 0;
  for (let at = start; at < end; at++) {
    const value = BASE64_VALUES[bytes[at]];
    if (bytes[at] === EQUALS) bitCount = 0;
    if (value === ABSENT) continue;
    bits = (bits << 6) | value;
    bitCount += 6;
    if (bitCount >= 8) {
      bitCount -= 8;
      bytes[out++] = bits >> bitCount;
    }
  }
  return giveScratch(first, out);
}
