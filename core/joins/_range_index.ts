/**
 * Finds the ranges that hold an address. The bounds of all ranges cut the addresses into segments,
 * one of which a binary search finds. For `all`, a segment tree lists each range at a few nodes, so
 * that nested ranges take no more room than others.
 */
import { view } from "../memory/mod.ts";
import { NOWHERE } from "./_key_index.ts";

/** The ranges of one size of address, as threads share them. */
export interface RangeIndex {
  /** The 32-bit words in an address. */
  readonly width: number;
  /** The first address of each segment, rising from 0. */
  readonly starts: Uint32Array;
  /** For each segment, the place of the row with the narrowest range. */
  readonly narrowest: Int32Array;
  /** Node `n` has the children `2n` and `2n + 1`, and the segments are the leaves. */
  readonly heads: Int32Array;
  /** The lists that `heads` point into: a row's place, then the index of the next entry, or 0. */
  readonly entries: Int32Array;
}

/** The segment of the address that lies in full at `address`. */
export function segmentOf({ width, starts }: RangeIndex, address: number): number {
  const head = view.getUint32(address);
  let low = 0;
  for (let high = starts.length / width; high - low > 1;) {
    const middle = (low + high) >>> 1;
    let difference = head - starts[middle * width];
    for (let word = 1; difference === 0 && word < width; word++) {
      difference = view.getUint32(address + word * 4) - starts[middle * width + word];
    }
    if (difference < 0) high = middle;
    else low = middle;
  }
  return low;
}

/** The places of all the rows whose ranges hold a segment, from the last to the first. */
export function placesOver({ narrowest, heads, entries }: RangeIndex, segment: number): number[] {
  const places: number[] = [];
  if (narrowest[segment] === NOWHERE) return places;
  for (let node = narrowest.length + segment; node > 0; node >>= 1) {
    for (let entry = heads[node]; entry !== 0; entry = entries[entry + 1]) {
      places.push(entries[entry]);
    }
  }
  return places.sort((first, second) => second - first);
}
