// Hashing of keys, a batch at a time.
import { lengthOf, startOf } from "./batch";

/** A key of up to this many bytes is its own signature. */
const LONGEST_INLINE: u32 = 11;
const MIXER: u64 = 0x9e3779b97f4a7c15;

/** 16 bytes of ones and 16 of zeros: the vector at `16 - n` keeps the first `n` bytes of another. */
const KEEP = memory.data<u64>([0xffffffffffffffff, 0xffffffffffffffff, 0, 0]);

/** Mixes 64 bits so that no two values give the same result. */
function shuffle(value: u64): u64 {
  const product = value * MIXER;
  return (product ^ (product >> 32)) * MIXER;
}

function mix(state: u64, value: u64): u64 {
  return shuffle(state ^ value) + state;
}

function hashLong(start: usize, end: usize, seed: u64): u64 {
  let state = seed;
  for (let at = start; at + 8 < end; at += 8) state = mix(state, load<u64>(at));
  return mix(state, load<u64>(end - 8));
}

/**
 * Writes a signature of each string, 16 bytes apart: a tag, a hash and a tail. A short key's tail is
 * its last bytes and its length, and the other two are its first eight bytes, shuffled; so no other
 * key has its signature. A long key's tail is its length with the top bit set. Lists the rows of the
 * long keys at `longRows`, and returns how many they are.
 */
export function signKeys(
  cells: usize,
  stride: usize,
  count: u32,
  seed: u32,
  out: usize,
  longRows: usize,
): u32 {
  const salt = shuffle(seed) | 1;
  let listed = longRows;
  for (
    let row: u32 = 0, cell = cells, signature = out;
    row < count;
    row++, cell += stride, signature += 16
  ) {
    const slice = load<u64>(cell);
    const length = u32(lengthOf(slice));
    const kept = v128.and(
      v128.load(startOf(slice)),
      v128.load(16 - min(length, LONGEST_INLINE), KEEP),
    );
    const tail = u32(i32x4.extract_lane(kept, 2)) | (length << 24);
    store<u64>(signature, shuffle(i64x2.extract_lane(kept, 0) ^ ((u64(tail) + 1) * salt)));
    store<u32>(signature, tail, 8);
    // Listing every row and keeping only the long ones spares a branch that cannot be predicted.
    store<u32>(listed, row);
    listed += u32(length > LONGEST_INLINE) * 4;
  }
  for (let entry = longRows; entry < listed; entry += 4) {
    const cell = cells + load<u32>(entry) * stride;
    const signature = out + load<u32>(entry) * 16;
    store<u64>(signature, hashLong(load<u32>(cell), load<u32>(cell, 4), salt));
    store<u32>(signature, (load<u32>(cell, 4) - load<u32>(cell)) | 0x80000000, 8);
  }
  return u32(listed - longRows) >> 2;
}

/**
 * Copies the short keys of the listed rows to `out`, one after another, and returns the end. Each row
 * in the list is replaced with the offset of its key's end, which counts from `offset`.
 */
export function joinShortKeys(
  cells: usize,
  stride: usize,
  rows: usize,
  count: u32,
  offset: u32,
  out: usize,
): usize {
  const shift = offset - out;
  for (const end = rows + count * 4; rows < end; rows += 4) {
    const slice = load<u64>(cells + load<u32>(rows) * stride);
    v128.store(out, v128.load(startOf(slice)));
    out += lengthOf(slice);
    store<u32>(rows, out + shift);
  }
  return out;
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
