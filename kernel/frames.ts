// The columns of a frame of rows, as core/udb/_frames.ts lays them out.
import { lengthOf, sliceOf, startOf } from "./batch";
import { copyBytes } from "./search";

/** The total length of `count` strings. */
export function totalLength(cell: usize, stride: usize, count: u32): f64 {
  let total: u64 = 0;
  for (; count > 0; count--, cell += stride) total += lengthOf(load<u64>(cell));
  return total as f64;
}

/** Writes the lengths of `count` strings and then their bytes at `out`, and returns the end. */
export function packStrings(cell: usize, stride: usize, count: u32, out: usize): usize {
  let text = out + count * 4;
  for (; count > 0; count--, cell += stride, out += 4) {
    const slice = load<u64>(cell);
    store<u32>(out, u32(lengthOf(slice)));
    text = copyBytes(startOf(slice), lengthOf(slice), text);
  }
  return text;
}

/** Writes `count` numbers of `size` bytes at `out`, and returns the end. It may write 4 bytes past it. */
export function packNumbers(
  size: usize,
  cell: usize,
  stride: usize,
  count: u32,
  out: usize,
): usize {
  for (; count > 0; count--, cell += stride, out += size) store<u64>(out, load<u64>(cell));
  return out;
}

/** Points cells at packed strings. Returns their end, or 0 if that would be past `end`. */
export function unpackStrings(
  at: usize,
  end: usize,
  cell: usize,
  stride: usize,
  count: u32,
): usize {
  let text = u64(at + count * 4);
  for (; count > 0; count--, cell += stride, at += 4) {
    const next = text + load<u32>(at);
    store<u64>(cell, sliceOf(usize(text), usize(next)));
    text = next;
  }
  return text > u64(end) ? 0 : usize(text);
}

/** Fills cells from packed numbers of `size` bytes, and returns their end. */
export function unpackNumbers(
  size: usize,
  isSigned: bool,
  at: usize,
  cell: usize,
  stride: usize,
  count: u32,
): usize {
  const shift: i64 = size == 4 ? 32 : 0;
  const mask: i64 = size == 4 && !isSigned ? 0xffffffff : -1;
  for (; count > 0; count--, cell += stride, at += size) {
    store<i64>(cell, ((load<i64>(at) << shift) >> shift) & mask);
  }
  return at;
}
