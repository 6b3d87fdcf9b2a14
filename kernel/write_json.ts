// Prints strings as JSON.
import {
  BACKSLASH,
  CARRIAGE_RETURN,
  LINE_FEED,
  LOWER_N,
  LOWER_R,
  LOWER_T,
  QUOTE,
  SPACE,
  TAB,
} from "./ascii";
import { every } from "./vectors";

/** U+FFFD in UTF-8, lowest byte first. */
const REPLACEMENT: u32 = 0xbdbfef;
/** The text `\u00`, lowest byte first. */
const CODE_PREFIX: u32 = 0x3030755c;

/** The letter of a byte's short escape, or 0. */
function escapeLetter(byte: u8): u8 {
  if (byte == QUOTE || byte == BACKSLASH) return byte;
  if (byte == LINE_FEED) return LOWER_N;
  if (byte == CARRIAGE_RETURN) return LOWER_R;
  if (byte == TAB) return LOWER_T;
  return 0;
}

function hexDigit(value: u8): u8 {
  return value + (value < 10 ? 0x30 : 0x57);
}

function printEscape(byte: u8, out: usize): usize {
  const letter = escapeLetter(byte);
  store<u32>(out, CODE_PREFIX);
  if (letter != 0) {
    store<u8>(out, letter, 1);
    return out + 2;
  }
  store<u8>(out, hexDigit(byte >> 4), 4);
  store<u8>(out, hexDigit(byte & 15), 5);
  return out + 6;
}

/** The length of the UTF-8 character at `start`, or minus that of the broken start of one. */
function characterLength(start: usize, end: usize): i32 {
  const first = load<u8>(start);
  if (first < 0xc2 || first > 0xf4) return -1;
  const length = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  // The second byte rules out overlong forms, surrogates and all past U+10FFFF.
  let lowest: u8 = first == 0xe0 ? 0xa0 : first == 0xf0 ? 0x90 : 0x80;
  let highest: u8 = first == 0xed ? 0x9f : first == 0xf4 ? 0x8f : 0xbf;
  for (let index = 1; index < length; index++) {
    const byte = load<u8>(start + index);
    if (start + index == end || byte < lowest || byte > highest) return -index;
    lowest = 0x80;
    highest = 0xbf;
  }
  return length;
}

/** Prints a string in quotes. Bytes that are not UTF-8 become U+FFFD. One byte takes at most 6. */
export function printJsonString(start: usize, end: usize, out: usize): usize {
  store<u8>(out++, QUOTE);
  for (;;) {
    const vector = v128.load(start);
    v128.store(out, vector);
    // As signed numbers, the bytes past ASCII are below a space too.
    const special = v128.or(
      i8x16.lt_s(vector, every(SPACE)),
      v128.or(i8x16.eq(vector, every(QUOTE)), i8x16.eq(vector, every(BACKSLASH))),
    );
    const plain = ctz(i8x16.bitmask(special) | 0x10000) as usize;
    if (plain >= end - start) break;
    start += plain;
    out += plain;
    if (plain == 16) continue;
    if (load<u8>(start) < 0x80) {
      out = printEscape(load<u8>(start++), out);
      continue;
    }
    const length = characterLength(start, end);
    store<u32>(out, length > 0 ? load<u32>(start) : REPLACEMENT);
    out += length > 0 ? length : 3;
    start += abs(length);
  }
  out += end - start;
  store<u8>(out, QUOTE);
  return out + 1;
}
