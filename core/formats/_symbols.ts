/** What stands beside a number's digits and is no part of its value: the attribute `symbols`. */
import { bytes, encode, isDigit, MINUS, SPACE } from "../memory/mod.ts";

/** Currency and percent signs. A column that mixes them is not one of numbers. */
export const UNIT_SIGNS = "$€£¥￥₹₩₽%";
const UNITS = [...UNIT_SIGNS].map(encode);
/** Spaces and joiners of no width, marks of direction, and a stray byte order mark. */
const INVISIBLE = [..."\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"].map(encode);
const SPACES = [..." \u00a0\u202f"].map(encode);
const MINUS_SIGNS = [..."-\u2212"].map(encode);
/** Longer text is no number, and is not searched. */
const LONGEST_TEXT = 128;
const [OPENING, CLOSING] = encode("()");

/** The length of the one of `marks` that is at `at`, or 0. */
function lengthAt(marks: readonly Uint8Array[], at: number): number {
  return marks.find((mark) => mark.every((byte, index) => bytes[at + index] === byte))?.length ?? 0;
}

/**
 * Writes a number at `out` without its symbols, and returns the end, or -1 if a sign splits its
 * digits. An accountant's brackets become a minus.
 */
export function withoutSymbols(start: number, end: number, out: number): number {
  if (end - start > LONGEST_TEXT) return -1;
  const first = out;
  if (bytes[start] === OPENING && bytes[end - 1] === CLOSING) {
    [start, end] = [start + 1, end - 1];
    bytes[out++] = MINUS;
  }
  let hasDigits = false;
  let isOver = false;
  for (let at = start; at < end;) {
    if (isDigit(bytes[at])) {
      if (isOver) return -1;
      hasDigits = true;
      bytes[out++] = bytes[at++];
      continue;
    }
    const space = lengthAt(SPACES, at);
    const isInner = space > 0 && hasDigits && at + space < end && isDigit(bytes[at + space]);
    const unit = lengthAt(UNITS, at);
    const minus = out === first ? lengthAt(MINUS_SIGNS, at) : 0;
    const known = space || unit || minus || lengthAt(INVISIBLE, at);
    isOver ||= hasDigits && unit > 0;
    if (isInner || minus > 0) bytes[out++] = isInner ? SPACE : MINUS;
    if (known === 0) bytes[out++] = bytes[at];
    at += known || 1;
  }
  return out;
}
