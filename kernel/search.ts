// Searching a range of bytes, 16 at a time.

/** The address of the first `byte` in the range, or `end`. */
export function findByte(byte: u32, start: usize, end: usize): usize {
  const wanted = i8x16.splat(byte as i8);
  for (let at = start; at < end; at += 16) {
    const hits = i8x16.bitmask(i8x16.eq(v128.load(at), wanted));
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
