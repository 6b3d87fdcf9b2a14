import { clip, LAST_BYTE, type Ranges } from "./ranges.ts";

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

/** The set's only byte, or -1 if it has none or several. */
export function onlyByte(set: ByteSet): number {
  return set !== NO_BYTES && (set & (set - 1n)) === NO_BYTES ? set.toString(2).length - 1 : -1;
}

/** The set for matching: 1 at each of its bytes, and 0 at the others. */
export function tableOf(set: ByteSet): Uint8Array {
  const digits = set.toString(2);
  return new Uint8Array(256).map((_, byte) => digits[digits.length - 1 - byte] === "1" ? 1 : 0);
}
