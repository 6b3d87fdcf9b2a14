import type { Arena } from "../memory/mod.ts";
import { literals } from "./_literals.ts";
import { clip, LAST_BYTE, type Ranges } from "./_ranges.ts";

/** A set of bytes, with bit N for byte N. It combines with `|` and `&`, and compares by value. */
export type ByteSet = bigint;

export const NO_BYTES: ByteSet = 0n;
export const ALL_BYTES: ByteSet = (1n << 256n) - 1n;

/** The bytes among the characters. */
export function byteSetOf(ranges: Ranges): ByteSet {
  let set = NO_BYTES;
  for (const [low, high] of clip(ranges, 0, LAST_BYTE)) {
    set |= (1n << BigInt(high + 1)) - (1n << BigInt(low));
  }
  return set;
}

/** The set for matching: 1 at each of its bytes, and 0 at the others. */
export function tableOf(set: ByteSet): Uint8Array {
  const digits = set.toString(2);
  return new Uint8Array(256).map((_, byte) => digits[digits.length - 1 - byte] === "1" ? 1 : 0);
}

/** The bytes of the set in order, unless there are more than `most`. */
export function fewBytes(set: ByteSet, most: number): number[] | undefined {
  const members: number[] = [];
  for (; set !== NO_BYTES; set &= set - 1n) {
    if (members.length === most) return undefined;
    members.push((set & -set).toString(2).length - 1);
  }
  return members;
}

/** The kernel finds a byte of a set faster than a loop does, as long as such bytes are rare. */
const MOST_SOUGHT = 8;
export const NO_SEARCH = 0;
const searches = new WeakMap<Arena, Map<string, number>>();

/** The address of the set as `kernel.findInSet` reads it, or `NO_SEARCH` if a loop is better. */
export function searchFor(set: ByteSet): number {
  const members = fewBytes(set, MOST_SOUGHT);
  if (members === undefined) return NO_SEARCH;
  return searches.getOrInsert(literals.arena, new Map()).getOrInsertComputed(members.join(), () => {
    const rows = new Uint8Array(32);
    for (const byte of members) rows[(byte >> 7) * 16 + (byte & 15)] |= 1 << ((byte >> 4) & 7);
    return literals.arena.add(rows);
  });
}
