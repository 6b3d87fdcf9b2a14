import { every } from "./vectors";
// The searches behind wildcards and regular expressions, 16 bytes at a time.

/** Which of the 16 bytes equal `wanted`, once the bits of `mask` are set in them. */
function fitting(at: usize, mask: v128, wanted: v128): i32 {
  return i8x16.bitmask(i8x16.eq(v128.or(v128.load(at), mask), wanted));
}

function fitsMasked(text: usize, masks: usize, length: usize, at: usize): bool {
  for (let offset: usize = 0; offset < length; offset += 16) {
    const misses = fitting(at + offset, v128.load(masks + offset), v128.load(text + offset)) ^
      0xffff;
    if (misses != 0) return offset + ctz(misses) >= length;
  }
  return true;
}

/**
 * The first address where each byte, with the bits of its mask set, equals the byte of `text`; or
 * -1. The text has one byte or more. A mask of 0x20 ignores a letter's case, and 0xff the byte.
 */
export function findMasked(
  text: usize,
  masks: usize,
  length: usize,
  start: usize,
  end: usize,
): isize {
  if (end - start < length) return -1;
  const last = end - length;
  const head = v128.load8_splat(text);
  const headMask = v128.load8_splat(masks);
  const tail = v128.load8_splat(text + length - 1);
  const tailMask = v128.load8_splat(masks + length - 1);
  for (let at = start; at <= last; at += 16) {
    let hits = fitting(at, headMask, head) & fitting(at + length - 1, tailMask, tail);
    for (; hits != 0; hits &= hits - 1) {
      const candidate = at + ctz(hits);
      if (candidate > last) return -1;
      if (fitsMasked(text, masks, length, candidate)) return candidate;
    }
  }
  return -1;
}

/**
 * The address of the first byte that is in a set, or `end`. The set is 32 bytes: byte 0xHL is bit
 * H mod 8 of the one at L, or at 16 + L if H is 8 or more.
 */
export function findInSet(set: usize, start: usize, end: usize): usize {
  const lowHalf = v128.load(set);
  const highHalf = v128.load(set, 16);
  const bits = i8x16(1, 2, 4, 8, 16, 32, 64, -128, 1, 2, 4, 8, 16, 32, 64, -128);
  for (let at = start; at < end; at += 16) {
    const chunk = v128.load(at);
    // An index with its top bit set selects zero, so each half answers only for its own bytes.
    const index = v128.and(chunk, every(0x8f));
    const rows = v128.or(
      i8x16.swizzle(lowHalf, index),
      i8x16.swizzle(highHalf, v128.xor(index, every(0x80))),
    );
    const members = v128.and(rows, i8x16.swizzle(bits, i8x16.shr_u(chunk, 4)));
    const hits = i8x16.bitmask(i8x16.ne(members, i8x16.splat(0)));
    if (hits != 0) return min(at + ctz(hits), end);
  }
  return end;
}
