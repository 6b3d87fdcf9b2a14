// Passing over the numbers that plainly lose nothing when they are converted.
import { CASE_BIT, DOT, LOWER_E, MINUS, PLUS, ZERO } from "./ascii";
import { every } from "./vectors";

/** Only an exponent as long as that of `1e-999` can leave the range of a double. */
const LONG_EXPONENT: usize = 5;
/** A double holds any integer of `SAFE_DIGITS` digits, and prints with at most `DOUBLE_DIGITS`. */
const SAFE_DIGITS: usize = 15;
const DOUBLE_DIGITS: usize = 17;

function isPlainFloat(first: usize, end: usize): bool {
  const length = end - first;
  if (length > LONG_EXPONENT && (load<u8>(end - LONG_EXPONENT) | CASE_BIT) == LOWER_E) return false;
  if (length <= SAFE_DIGITS) return true;
  const point = usize(ctz(i8x16.bitmask(i8x16.eq(v128.load(first), every(DOT)))));
  const uncounted: usize = load<u8>(first) == ZERO ? 2 : 1;
  return point <= SAFE_DIGITS && length - uncounted <= DOUBLE_DIGITS;
}

/** Returns how many of `count` cells of text come before one that needs a closer look. */
export function countPlainlyExact(cell: usize, stride: usize, count: i32, isFloat: bool): i32 {
  for (let row = 0; row < count; row++, cell += stride) {
    const start = load<u32>(cell) as usize;
    const end = load<u32>(cell, 4) as usize;
    const first = start + usize(load<u8>(start) == MINUS);
    const lead = load<u8>(first);
    const isZeroLed = i32(lead == ZERO) & i32(u8(load<u8>(first, 1) - ZERO) < 10);
    if ((isZeroLed | i32(lead == PLUS)) & i32(first + 1 < end)) return row;
    if (isFloat && first < end && !inline.always(isPlainFloat(first, end))) return row;
  }
  return count;
}
