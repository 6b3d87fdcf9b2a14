// Telling at a glance that a column which nothing reads would convert without a fault. Each function
// says whether all of `count` cells of text are of the plainest kind.
import { DOT, ZERO } from "./ascii";
import { lengthOf, startOf } from "./batch";
import { digitValues } from "./digits";
import { every } from "./vectors";

/** So many bytes fit one vector with a byte to spare, and as digits they fit a double. */
const LONGEST: u32 = 15;

/** A bit for each byte whose digit is at most `most`. */
function digitsUpTo(values: v128, most: u8): u32 {
  return i8x16.bitmask(i8x16.le_u(values, every(most)));
}

function dotsIn(text: v128): u32 {
  return i8x16.bitmask(i8x16.eq(text, every(DOT)));
}

/** Up to `mostDigits` digits, with no leading zero, and with `mayHavePoint` one point after the first. */
export function arePlainNumbers(
  cell: usize,
  stride: usize,
  count: i32,
  mostDigits: u32,
  mayHavePoint: bool,
): bool {
  let faults: u32 = 0;
  for (let row = 0; row < count; row++, cell += stride) {
    const slice = load<u64>(cell);
    const length = u32(lengthOf(slice));
    const text = v128.load(startOf(slice));
    const field = (1 << length) - 1;
    const digits = digitsUpTo(digitValues(text), 9) & field;
    const dots = select(dotsIn(text) & ~1, 0, mayHavePoint);
    const isZeroLed = u32(load<u8>(startOf(slice)) == ZERO) & (digits >> 1);
    faults |= (field & ~(digits | (dots & (0 - dots)))) | isZeroLed | u32(length > mostDigits);
  }
  return faults == 0;
}

/** Four numbers from 0 to 255, between dots. */
export function arePlainAddresses(cell: usize, stride: usize, count: i32): bool {
  let faults: u32 = 0;
  for (let row = 0; row < count; row++, cell += stride) {
    const slice = load<u64>(cell);
    const length = u32(lengthOf(slice));
    const text = v128.load(startOf(slice));
    const values = digitValues(text);
    const field = (1 << length) - 1;
    const digits = digitsUpTo(values, 9) & field;
    const dots = dotsIn(text) & field;
    const firsts = digits & ~(digits << 1);
    const triples = digits & (digits >> 1) & (digits >> 2);
    // A number of three digits is in range if it is up to 199, 249 or 255.
    const upToFive = digitsUpTo(values, 5);
    const isLow = (digitsUpTo(values, 4) >> 1) | ((upToFive >> 1) & (upToFive >> 2));
    const inRange = digitsUpTo(values, 1) | (digitsUpTo(values, 2) & isLow);
    faults |= (field ^ (digits | dots)) | (triples & ((triples >> 1) | ~inRange)) |
      (popcnt(dots) ^ 3) | (popcnt(firsts) ^ 4) | u32(length > LONGEST);
  }
  return faults == 0;
}
