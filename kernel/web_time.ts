// Runs of a web log's times, such as `17/May/2015:10:05:03 +0000`, that lie in one minute.
import { COLON, ZERO } from "./ascii";
import { lengthOf, startOf } from "./batch";

const LENGTH: usize = 26;
const YEAR: usize = 7;
const HOUR: usize = 12;
/** A slash and a 2. */
const THIS_MILLENNIUM: u16 = 0x322f;
const SECOND: usize = 18;
/** A bit for each of the last 16 bytes but the two of the second. */
const ALL_BUT_SECOND = 0xffff ^ (3 << 8);

function isWebTime(slice: u64): bool {
  const second = startOf(slice) + SECOND;
  return lengthOf(slice) == LENGTH && u8(load<u8>(second) - ZERO) < 6 &&
    u8(load<u8>(second, 1) - ZERO) < 10;
}

/** How many of `count` cells, from the first on, differ from it only in a valid second. At least 1. */
export function countSameMinute(cell: usize, stride: usize, count: i32): i32 {
  const first = load<u64>(cell);
  // Long ago, a zone could be some seconds away from the whole minute.
  if (!isWebTime(first) || load<u16>(startOf(first), YEAR - 1) != THIS_MILLENNIUM) return 1;
  if (
    load<u8>(startOf(first), SECOND - 1) != COLON || load<u8>(startOf(first), HOUR - 1) != COLON
  ) return 1;
  const head = v128.load(startOf(first));
  const tail = v128.load(startOf(first), LENGTH - 16);
  for (let row = 1; row < count; row++) {
    const slice = load<u64>(cell += stride);
    if (!inline.always(isWebTime(slice))) return row;
    const differing = i8x16.bitmask(i8x16.ne(v128.load(startOf(slice)), head)) |
      (i8x16.bitmask(i8x16.ne(v128.load(startOf(slice), LENGTH - 16), tail)) & ALL_BUT_SECOND);
    if (differing != 0) return row;
  }
  return count;
}
