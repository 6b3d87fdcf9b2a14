// Hashing of keys, a batch at a time.
import { copyBytes } from "./search";

/** A key of up to this many bytes is its own signature. */
const LONGEST_INLINE: u32 = 11;
const MIXER: u64 = 0x9e3779b97f4a7c15;

/** 16 bytes of ones and 16 of zeros: the vector at `16 - n` keeps the first `n` bytes of another. */
const KEEP = memory.data<u64>([0xffffffffffffffff, 0xffffffffffffffff, 0, 0]);

function mix(state: u64, value: u64): u64 {
  const product = (state ^ value) * MIXER;
  return (product ^ (product >> 32)) * MIXER + state;
}

function hashLong(start: usize, end: usize, seed: u64): u64 {
  let state = seed;
  for (let at = start; at + 8 < end; at += 8) state = mix(state, load<u64>(at));
  return mix(state, load<u64>(end - 8));
}

/**
 * Writes a 12-byte signature of each string, 16 bytes apart. A short key's is its bytes and length.
 * A long key's is a hash and its length, with the top bit set. Returns the long keys' total length.
 */
export function signKeys(cell: usize, stride: usize, count: u32, seed: u32, out: usize): f64 {
  let longLength: u64 = 0;
  for (; count > 0; count--, cell += stride, out += 16) {
    const start = load<u32>(cell) as usize;
    const length = load<u32>(cell, 4) - u32(start);
    if (length <= LONGEST_INLINE) {
      const kept = v128.and(v128.load(start), v128.load(KEEP + 16 - length));
      v128.store(out, i8x16.replace_lane(kept, 11, length as i8));
    } else {
      store<u64>(out, hashLong(start, start + length, u64(seed) * MIXER));
      store<u32>(out, length | 0x80000000, 8);
      longLength += length;
    }
  }
  return longLength as f64;
}

/** For each signature, writes the index in a table's words of the slot where its search starts. */
export function findHomes(signature: usize, count: u32, seed: u32, mask: u32, out: usize): void {
  for (; count > 0; count--, signature += 16, out += 4) {
    const hash = mix(u64(load<u32>(signature, 8)) << 32 | seed, load<u64>(signature) * MIXER);
    store<u32>(out, u32(hash >> 32) & mask);
  }
}

/**
 * Looks for short keys in slots on the heap. Where it finds one, it replaces the key's home with its
 * id. It lists the other rows at `missed`, and returns how many they are.
 */
export function findShortKeys(
  slots: usize,
  mask: u32,
  signature: usize,
  count: u32,
  home: usize,
  missed: usize,
): u32 {
  let misses: u32 = 0;
  for (let row: u32 = 0; row < count; row++, signature += 16, home += 4) {
    const head = load<u64>(signature);
    const tail = load<i32>(signature, 8);
    let index = load<u32>(home);
    let slot = slots + index * 4;
    while (
      ((load<u64>(slot) ^ head) | u64(load<u32>(slot, 8) ^ tail)) != 0 && load<u32>(slot, 12) != 0
    ) {
      index = (index + 4) & mask;
      slot = slots + index * 4;
    }
    const id = load<i32>(slot, 12) - 1;
    if ((id | tail) >= 0) store<i32>(home, id);
    else store<u32>(missed + misses++ * 4, row);
  }
  return misses;
}

function scramble(word: u32): u32 {
  return rotl<u32>(word * 0xcc9e2d51, 15) * 0x1b873593;
}

/** MurmurHash3, x86, 32 bits. Stored data depends on its results, so it never changes. */
export function murmur3(start: usize, end: usize, seed: u32): u32 {
  let hash = seed;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    hash = rotl<u32>(hash ^ scramble(load<u32>(at)), 13) * 5 + 0xe6546b64;
  }
  hash ^= scramble(load<u32>(at) & ((1 << (u32(end - at) * 8)) - 1));
  hash ^= u32(end - start);
  hash = (hash ^ (hash >> 16)) * 0x85ebca6b;
  hash = (hash ^ (hash >> 13)) * 0xc2b2ae35;
  return hash ^ (hash >> 16);
}

/** The total length of `count` strings. */
export function totalLength(cell: usize, stride: usize, count: u32): f64 {
  let total: u64 = 0;
  for (; count > 0; count--, cell += stride) total += load<u32>(cell, 4) - load<u32>(cell);
  return total as f64;
}

/** Writes the lengths of `count` strings and then their bytes at `out`, and returns the end. */
export function packStrings(cell: usize, stride: usize, count: u32, out: usize): usize {
  let text = out + count * 4;
  for (; count > 0; count--, cell += stride, out += 4) {
    const start = load<u32>(cell);
    const length = load<u32>(cell, 4) - start;
    store<u32>(out, length);
    text = copyBytes(start, length, text);
  }
  return text;
}
