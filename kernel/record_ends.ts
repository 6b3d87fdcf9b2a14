// Which entries of the index of separators.ts end records.
import { Dialect, lineEnds } from "./separators";

function isLineEnd(entry: usize, newline: u32): bool {
  return load<u8>(load<u32>(entry)) == newline;
}

/** The first entry after `entry` that ends a record, or `indexEnd`. */
export function nextLineEnd(entry: usize, indexEnd: usize, newline: u32): usize {
  do entry += 4; while (entry < indexEnd && !isLineEnd(entry, newline));
  return entry;
}

/**
 * Lists the entries of the index that end records, and returns how many they are. With `leaps`, it
 * first looks where a record would end if it were like the one before, and so may pass over some.
 */
function listRecordEnds(dialect: Dialect, indexEnd: usize, leaps: bool): u32 {
  const newline = dialect.newline;
  let out = dialect.recordEnds;
  let leap: usize = 4;
  for (let first = dialect.index;; out += 4) {
    let last = first + leap;
    if (last >= indexEnd || !isLineEnd(last, newline)) {
      last = inline.always(nextLineEnd(first, indexEnd, newline));
      if (last == indexEnd) break;
      if (leaps) leap = last - first;
    }
    store<u32>(out, last);
    first = last;
  }
  return u32(out - dialect.recordEnds) >> 2;
}

/** Lists the ends of up to `wanted` records of the index, and returns how many it found. */
export function findRecords(dialect: Dialect, indexEnd: usize, wanted: u32): u32 {
  let records = listRecordEnds(dialect, indexEnd, true);
  // No leap has passed over a record if every line end is accounted for.
  if (records != lineEnds) records = listRecordEnds(dialect, indexEnd, false);
  dialect.hasOneLineEach = u32(records == lineEnds);
  return min(records, wanted);
}

/**
 * If every record is one line and takes `size` bytes of the index, writes where up to `wanted` of them
 * start to `starts`, and returns how many. Otherwise it returns 0.
 */
export function listEvenRecords(
  dialect: Dialect,
  indexEnd: usize,
  size: usize,
  wanted: u32,
  starts: usize,
): u32 {
  if (lineEnds != u32((indexEnd - 4 - dialect.index) / size)) return 0;
  const newline = dialect.newline;
  const count = min(lineEnds, wanted);
  let entry = dialect.index;
  let lineEnd = load<u32>(entry);
  let misfits: u32 = 0;
  for (const startsEnd = starts + count * 4; starts < startsEnd; starts += 4) {
    store<u32>(starts, lineEnd + 1);
    lineEnd = load<u32>(entry += size);
    misfits |= u32(load<u8>(lineEnd)) ^ newline;
  }
  // Only if all the line ends are where they should be is there none within a record.
  for (entry += size; entry < indexEnd; entry += size) misfits |= u32(!isLineEnd(entry, newline));
  return misfits == 0 ? count : 0;
}
