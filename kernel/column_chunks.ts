// The loops of core/formats/writers/parquet over a column, whose cells lie side by side up to `end`.
import { endOf, lengthOf, startOf } from "./batch";
import { copyBytes } from "./search";
import { findInvalidUtf8 } from "./utf8";

/** The first cell whose string is not UTF-8, or `end`. */
export function findInvalidString(cell: usize, end: usize): usize {
  for (; cell < end; cell += 8) {
    const slice = load<u64>(cell);
    const isAscii = lengthOf(slice) <= 16 && i8x16.bitmask(v128.load(startOf(slice))) == 0;
    if (!isAscii && findInvalidUtf8(startOf(slice), endOf(slice)) != endOf(slice)) break;
  }
  return cell;
}

/** Writes each string after its length at `out`, and returns the end. */
export function putPlainStrings(cell: usize, end: usize, out: usize): usize {
  for (; cell < end; cell += 8) {
    const slice = load<u64>(cell);
    store<u32>(out, u32(lengthOf(slice)));
    out = inline.always(copyBytes(startOf(slice), lengthOf(slice), out + 4));
  }
  return out;
}

/** Whether one string comes before another, by their bytes. */
function isBefore(slice: u64, other: u64): bool {
  const length = min(lengthOf(slice), lengthOf(other));
  for (let offset: usize = 0; offset < length; offset += 16) {
    const start = startOf(slice) + offset;
    const otherStart = startOf(other) + offset;
    const differing = i8x16.bitmask(i8x16.ne(v128.load(start), v128.load(otherStart)));
    if (differing == 0) continue;
    const first = usize(ctz(differing));
    if (offset + first >= length) break;
    return load<u8>(start + first) < load<u8>(otherStart + first);
  }
  return lengthOf(slice) < lengthOf(other);
}

/** Writes the least and the greatest of at least one string to two cells at `out`. */
export function findStringBounds(cell: usize, end: usize, out: usize): void {
  let least = load<u64>(cell);
  let greatest = least;
  for (; cell < end; cell += 8) {
    const slice = load<u64>(cell);
    if (inline.always(isBefore(slice, least))) least = slice;
    if (inline.always(isBefore(greatest, slice))) greatest = slice;
  }
  store<u64>(out, least);
  store<u64>(out, greatest, 8);
}

/** The same for integers. */
export function findIntegerBounds(cell: usize, end: usize, isUnsigned: bool, out: usize): void {
  const flip: i64 = isUnsigned ? i64.MIN_VALUE : 0;
  let least = i64.MAX_VALUE;
  let greatest = i64.MIN_VALUE;
  for (; cell < end; cell += 8) {
    least = min(least, load<i64>(cell) ^ flip);
    greatest = max(greatest, load<i64>(cell) ^ flip);
  }
  store<i64>(out, least ^ flip);
  store<i64>(out, greatest ^ flip, 8);
}

/** The same for doubles. Both are nan if any value is. */
export function findFloatBounds(cell: usize, end: usize, out: usize): void {
  let least = load<f64>(cell);
  let greatest = least;
  for (; cell < end; cell += 8) {
    const value = load<f64>(cell);
    if (value < least || isNaN(value)) least = value;
    if (value > greatest || isNaN(value)) greatest = value;
  }
  store<f64>(out, least);
  store<f64>(out, greatest, 8);
}
