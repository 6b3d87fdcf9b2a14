// Expands one block of Snappy: runs of literal bytes, and matches in the output so far.
import { copyBytes } from "./search";

const LITERAL: u32 = 0;
const NEAR_MATCH: u32 = 1;
const MATCH: u32 = 2;
/** A longer literal has its length in the bytes after its tag. */
const LONGEST_SHORT_LITERAL: usize = 60;

/** Whether the block is valid and fills the output exactly. It may overwrite 15 bytes past that. */
export function expandSnappy(from: usize, end: usize, out: usize, outEnd: usize): bool {
  const first = out;
  // The block starts with its expanded size, which the caller knows.
  while (from < end && load<u8>(from++) >= 0x80);
  while (from < end) {
    const tag: u32 = load<u8>(from);
    const word = load<u32>(from, 1);
    const kind = tag & 3;
    let length: usize = (tag >> 2) + 1;
    if (kind == LITERAL) {
      from++;
      if (length > LONGEST_SHORT_LITERAL) {
        const size = u32(length - LONGEST_SHORT_LITERAL);
        length = (word & (u32.MAX_VALUE >> (32 - size * 8))) + 1;
        from += size;
        if (from > end) return false;
      }
      if (length > end - from || length > outEnd - out) return false;
      out = inline.always(copyBytes(from, length, out));
      from += length;
      continue;
    }
    const isNear = kind == NEAR_MATCH;
    const far = select<u32>(word & 0xffff, word, kind == MATCH);
    const distance: usize = select<u32>((tag >> 5 << 8) | (word & 0xff), far, isNear);
    length = select<usize>(((tag >> 2) & 7) + 4, length, isNear);
    from += 1 + (1 << (kind - 1));
    if (distance - 1 >= out - first || length > outEnd - out) return false;
    const match = out - distance;
    if (distance >= 16 || distance >= length) {
      inline.always(copyBytes(match, length, out));
    } else if (distance >= 8) {
      for (let at: usize = 0; at < length; at += 8) store<u64>(out + at, load<u64>(match + at));
    } else {
      for (let at: usize = 0; at < length; at++) store<u8>(out + at, load<u8>(match + at));
    }
    out += length;
  }
  return from == end && out == outEnd;
}
