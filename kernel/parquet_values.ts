// Fills a column of cells, `stride` bytes apart, from the values of a Parquet page.
import { setSlice, sliceOf } from "./batch";
import { MISSING } from "./missing";

/** How a plain value becomes a cell. */
const enum PlainKind {
  Signed32,
  Unsigned32,
  Float32,
  Bits64,
  /** Bytes of one length. */
  Fixed,
  /** Bytes after their length. */
  Counted,
}

function readCounted(from: usize, end: usize, cell: usize, stride: usize, count: u32): usize {
  for (; count > 0; count--, cell += stride) {
    const start = from + 4;
    const length = load<u32>(from);
    if (start > end || length > end - start) return 0;
    from = start + length;
    setSlice(cell, start, from);
  }
  return from;
}

/** Reads plain values of `size` bytes each. Returns their end, or 0 if there are too few. */
export function readPlain(
  kind: u32,
  size: u32,
  from: usize,
  end: usize,
  cell: usize,
  stride: usize,
  count: u32,
): usize {
  if (kind == PlainKind.Counted) return readCounted(from, end, cell, stride, count);
  if (u64(size) * count > u64(end - from)) return 0;
  // The commonest kind has a loop of its own, with no choice in it.
  if (kind == PlainKind.Bits64) {
    for (; count > 0; count--, cell += stride, from += 8) store<u64>(cell, load<u64>(from));
  }
  for (; count > 0; count--, cell += stride, from += size) {
    if (kind == PlainKind.Signed32) store<i64>(cell, load<i32>(from));
    else if (kind == PlainKind.Unsigned32) store<u64>(cell, load<u32>(from));
    else if (kind == PlainKind.Float32) store<f64>(cell, load<f32>(from));
    else setSlice(cell, from, from + size);
  }
  return from;
}

/** Copies the cells of a dictionary of `size` that 32-bit indexes name. False if one is outside it. */
export function gatherCells(
  indexes: usize,
  dictionary: usize,
  size: u32,
  cell: usize,
  stride: usize,
  count: u32,
): bool {
  for (const end = indexes + count * 4; indexes < end; indexes += 4, cell += stride) {
    const index = load<u32>(indexes);
    if (index >= size) return false;
    store<u64>(cell, load<u64>(dictionary + index * 8));
  }
  return true;
}

/** How many of `count` levels are `defined`. It is -1 if one is higher. */
export function countDefined(levels: usize, count: u32, defined: u32): i32 {
  let found = 0;
  for (const end = levels + count * 4; levels < end; levels += 4) {
    const level = load<u32>(levels);
    if (level > defined) return -1;
    found += i32(level == defined);
  }
  return found;
}

/** Moves the first `present` cells to the rows whose level is `defined`, and empties the others. */
export function spreadCells(
  levels: usize,
  defined: u32,
  present: u32,
  isNumber: bool,
  cell: usize,
  stride: usize,
  count: u32,
): void {
  // An empty string needs a real address, since the profiler looks at the byte before its end.
  const empty = isNumber ? MISSING : sliceOf(levels, levels);
  while (count > present) {
    const isDefined = load<u32>(levels + --count * 4) == defined;
    present -= u32(isDefined);
    store<u64>(cell + count * stride, select(load<u64>(cell + present * stride), empty, isDefined));
  }
}

/** Undoes BYTE_STREAM_SPLIT, which stores the first bytes of all values, then the second, and so on. */
export function joinStreams(from: usize, size: u32, count: u32, out: usize): void {
  for (let stream: u32 = 0; stream < size; stream++) {
    for (let index: u32 = 0; index < count; index++) {
      store<u8>(out + index * size + stream, load<u8>(from++));
    }
  }
}
