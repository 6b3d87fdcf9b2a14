// The loops of core/keys/_buckets.ts, for buckets on the heap. `mask` turns a hash into the index of
// a bucket's first word.

const BUCKET_SIZE: usize = 64;
const SIGNATURE_SIZE: usize = 16;
/** Where the other words of a slot are, from its first. */
const HASH: usize = 16;
const TAIL: usize = 32;
const ID: usize = 48;

/** The addresses to prefetch, with room to go on to a whole step. */
const ADDRESSES = memory.data((1024 + 8) * 4, 16);

function homeOf(buckets: usize, mask: u32, hash: u32): usize {
  return buckets + (hash & mask) * 4;
}

function nextBucket(buckets: usize, mask: u32, bucket: usize): usize {
  return buckets + ((bucket - buckets + BUCKET_SIZE) & (mask * 4));
}

/** A bit for the slot of a bucket that has this signature. */
function slotsWith(bucket: usize, sought: v128): u32 {
  const tags = i32x4.eq(v128.load(bucket), i32x4.shuffle(sought, sought, 0, 0, 0, 0));
  const hashes = i32x4.eq(v128.load(bucket, HASH), i32x4.shuffle(sought, sought, 1, 1, 1, 1));
  const tails = i32x4.eq(v128.load(bucket, TAIL), i32x4.shuffle(sought, sought, 2, 2, 2, 2));
  return i32x4.bitmask(v128.and(v128.and(tags, hashes), tails));
}

function emptySlots(bucket: usize): u32 {
  return i32x4.bitmask(i32x4.eq(v128.load(bucket, ID), i32x4.splat(0)));
}

function touchTwo(addresses: u64): u32 {
  return load<u32>(usize(addresses)) | load<u32>(usize(addresses >> 32));
}

/**
 * Reads the first `count` of `ADDRESSES`. The fewer instructions lie between two reads, the more cache
 * misses the processor overlaps.
 */
function touch(count: u32): u32 {
  let sum: u32 = 0;
  for (let at = ADDRESSES; at < ADDRESSES + count * 4; at += 32) {
    sum |= touchTwo(load<u64>(at)) | touchTwo(load<u64>(at, 8)) | touchTwo(load<u64>(at, 16)) |
      touchTwo(load<u64>(at, 24));
  }
  return sum;
}

/** Prefetches the home bucket of each signature. */
export function warmHomes(buckets: usize, mask: u32, signature: usize, count: u32): u32 {
  for (let row: u32 = 0; row < count; row++, signature += SIGNATURE_SIZE) {
    store<u32>(row * 4, homeOf(buckets, mask, load<u32>(signature, 4)), ADDRESSES);
  }
  return touch(count);
}

/** Prefetches the bucket after the home of each listed row, if the home is full. */
export function warmOverflows(
  buckets: usize,
  mask: u32,
  signatures: usize,
  rows: usize,
  count: u32,
): u32 {
  let listed: u32 = 0;
  for (const end = rows + count * 4; rows < end; rows += 4) {
    const home = homeOf(buckets, mask, load<u32>(signatures + load<u32>(rows) * SIGNATURE_SIZE, 4));
    store<u32>(listed * 4, nextBucket(buckets, mask, home), ADDRESSES);
    listed += u32(load<u32>(home, ID + 12) != 0);
  }
  return touch(listed);
}

/** Writes the id of each signature in its home bucket. Lists the other rows, and counts them. */
export function probeOnHeap(
  buckets: usize,
  mask: u32,
  signature: usize,
  count: u32,
  found: usize,
  missed: usize,
): u32 {
  let listed = missed;
  for (let row: u32 = 0; row < count; row++, signature += SIGNATURE_SIZE) {
    const sought = v128.load(signature);
    const home = homeOf(buckets, mask, i32x4.extract_lane(sought, 1));
    const same = inline.always(slotsWith(home, sought));
    const id = select(load<i32>(home + ctz(same | 8) * 4, ID), 0, same) - 1;
    store<i32>(found + row * 4, id);
    store<u32>(listed, row);
    listed += (id >>> 31) * 4;
  }
  return u32(listed - missed) >> 2;
}

/**
 * Finds or adds the keys of the listed rows, which must all be short. New keys get ids from `size` on.
 * Leaves the list with just their rows, and returns how many they are.
 */
export function searchOnHeap(
  buckets: usize,
  mask: u32,
  signatures: usize,
  rows: usize,
  count: u32,
  found: usize,
  size: u32,
): u32 {
  let added: u32 = 0;
  for (let entry = rows, end = rows + count * 4; entry < end; entry += 4) {
    const row = load<u32>(entry);
    const sought = v128.load(signatures + row * SIGNATURE_SIZE);
    let bucket = homeOf(buckets, mask, i32x4.extract_lane(sought, 1));
    let stops: u32;
    while ((stops = inline.always(slotsWith(bucket, sought)) | emptySlots(bucket)) == 0) {
      bucket = nextBucket(buckets, mask, bucket);
    }
    // Writing the slot whether it is new or not spares a branch that cannot be predicted.
    const slot = bucket + ctz(stops) * 4;
    const stored = load<u32>(slot, ID);
    const id = select(stored - 1, size + added, stored);
    v128.store32_lane(slot, sought, 0);
    v128.store32_lane(slot, sought, 1, HASH);
    v128.store32_lane(slot, sought, 2, TAIL);
    store<u32>(slot, id + 1, ID);
    store<u32>(found + row * 4, id);
    store<u32>(rows + added * 4, row);
    added += u32(stored == 0);
  }
  return added;
}

/** Moves the slots of the buckets from `from` to `end` into a larger array. */
export function moveSlotsOnHeap(from: usize, end: usize, buckets: usize, mask: u32): void {
  for (; from < end; from += BUCKET_SIZE) {
    for (let old = from, oldEnd = from + ctz(emptySlots(from) | 16) * 4; old < oldEnd; old += 4) {
      let bucket = homeOf(buckets, mask, load<u32>(old, HASH));
      while (emptySlots(bucket) == 0) bucket = nextBucket(buckets, mask, bucket);
      const slot = bucket + ctz(emptySlots(bucket)) * 4;
      store<u32>(slot, load<u32>(old));
      store<u32>(slot, load<u32>(old, HASH), HASH);
      store<u32>(slot, load<u32>(old, TAIL), TAIL);
      store<u32>(slot, load<u32>(old, ID), ID);
    }
  }
}
