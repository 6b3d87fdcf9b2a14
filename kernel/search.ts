// Searching a range of bytes, 16 at a time.

/** One bit for each lane of four comparisons. */
export function joinMasks(first: v128, second: v128, third: v128, fourth: v128): u64 {
  const low = i8x16.bitmask(first) | (i8x16.bitmask(second) << 16);
  const high = i8x16.bitmask(third) | (i8x16.bitmask(fourth) << 16);
  return u64(u32(low)) | (u64(u32(high)) << 32);
}

/** One bit for each of the 64 bytes at `at` that equals `wanted`. */
export function maskOf(at: usize, wanted: v128): u64 {
  return inline.always(joinMasks(
    i8x16.eq(v128.load(at), wanted),
    i8x16.eq(v128.load(at, 16), wanted),
    i8x16.eq(v128.load(at, 32), wanted),
    i8x16.eq(v128.load(at, 48), wanted),
  ));
}

export function sumOfLanes(bytes: v128): u32 {
  const sums = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes));
  return i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1) +
    i32x4.extract_lane(sums, 2) + i32x4.extract_lane(sums, 3);
}

/** The address of the first `byte` in the range, or `end`. */
export function findByte(byte: u32, start: usize, end: usize): usize {
  const wanted = i8x16.splat(byte as i8);
  for (let at = start; at < end; at += 16) {
    const hits = i8x16.bitmask(i8x16.eq(v128.load(at), wanted));
    if (hits != 0) return min(at + ctz(hits), end);
  }
  return end;
}

/** The address of the first of two bytes in the range, or `end`. */
export function findEither(one: u32, other: u32, start: usize, end: usize): usize {
  const first = i8x16.splat(one as i8);
  const second = i8x16.splat(other as i8);
  for (let at = start; at < end; at += 16) {
    const text = v128.load(at);
    const hits = i8x16.bitmask(v128.or(i8x16.eq(text, first), i8x16.eq(text, second)));
    if (hits != 0) return min(at + ctz(hits), end);
  }
  return end;
}

/** Whether the `length` bytes at the two addresses are the same. */
export function sameBytes(first: usize, second: usize, length: usize): bool {
  for (let offset: usize = 0; offset < length; offset += 16) {
    const differing = i8x16.bitmask(
      i8x16.ne(v128.load(first + offset), v128.load(second + offset)),
    );
    if (differing != 0) return offset + ctz(differing) >= length;
  }
  return true;
}

/** The address of the first occurrence of a pattern of one byte or more, or -1. */
export function findPattern(pattern: usize, length: usize, start: usize, end: usize): isize {
  if (end - start < length) return -1;
  const last = end - length;
  const head = v128.load8_splat(pattern);
  const tail = v128.load8_splat(pattern + length - 1);
  for (let at = start; at <= last; at += 16) {
    const heads = i8x16.eq(v128.load(at), head);
    const tails = i8x16.eq(v128.load(at + length - 1), tail);
    for (let hits = i8x16.bitmask(v128.and(heads, tails)); hits != 0; hits &= hits - 1) {
      const candidate = at + ctz(hits);
      if (candidate > last) return -1;
      if (length <= 2 || sameBytes(candidate, pattern, length)) return candidate;
    }
  }
  return -1;
}

/** A byte lane counts at most 255 hits, at four vectors a step. */
const BYTES_PER_TALLY: usize = 63 * 64;

/** How often `byte` occurs in the range. */
export function countByte(byte: u32, start: usize, end: usize): u32 {
  const wanted = i8x16.splat(byte as i8);
  let count: u32 = 0;
  let at = start;
  while (at + 64 <= end) {
    const stop = min(at + BYTES_PER_TALLY, end);
    let tally = i8x16.splat(0);
    for (; at + 64 <= stop; at += 64) {
      const first = i8x16.add(i8x16.eq(v128.load(at), wanted), i8x16.eq(v128.load(at, 16), wanted));
      const second = i8x16.add(
        i8x16.eq(v128.load(at, 32), wanted),
        i8x16.eq(v128.load(at, 48), wanted),
      );
      tally = i8x16.sub(tally, i8x16.add(first, second));
    }
    count += sumOfLanes(tally);
  }
  for (; at < end; at++) count += u32(load<u8>(at) == byte);
  return count;
}

/** Copies bytes to `out` and returns the end of the copy. May overwrite 16 bytes past it. */
export function copyBytes(start: usize, length: usize, out: usize): usize {
  v128.store(out, v128.load(start));
  for (let offset: usize = 16; offset < length; offset += 16) {
    v128.store(out + offset, v128.load(start + offset));
  }
  return out + length;
}
