/**
 * The array under a `KeyTable`. A bucket is one cache line with four slots, which fill in order; a
 * key that finds its home bucket full goes on to the next.
 *
 * A slot is a key's signature (see kernel/keys.ts) and its id plus one. A bucket holds the four
 * first words, then the four second words, and so on, so that one comparison covers all its slots.
 */
import { allocate, kernel, release, words } from "../memory/mod.ts";
import { MOST_ROWS } from "../values/mod.ts";
import { free, heapWords, inPieces, onCacheLines, touched } from "./_arrays.ts";
import { dropPages } from "./_pages.ts";
import { warmed } from "./_warm.ts";

export type Buckets = Int32Array<ArrayBuffer>;

export const NOT_FOUND = -1;
export const SLOT_WORDS = 4;
const SLOTS_PER_BUCKET = 4;
const BUCKET_WORDS = 16;
/** Where the other words of a slot are, from its first. */
export const HASH = 4;
export const TAIL = 8;
export const ID = 12;
export const SIGNATURE_WORDS = 4;

/** The most slots that are kept on the heap, which must have room for thousands of tables. */
const MOST_HEAP_SLOTS = 16 * 1024;
/** The kernel searches faster, so a few larger arrays may be on the heap too, up to this size. */
const MOST_LARGE_HEAP_SLOTS = 4 * 1024 * 1024;

/** How many more of those there may be. A thread whose heap has little else to hold raises it. */
export const largeOnHeap = { allowed: 0 };

/** For each row of the batch at hand: its signature, and the id that was found for it. */
export const signatures = heapWords(allocate(MOST_ROWS * SIGNATURE_WORDS * 4));
export const found = heapWords(allocate(MOST_ROWS * 4));
/** The rows whose keys `sign` found to be long. */
export const longRows = heapWords(allocate(MOST_ROWS * 4));
/** The rows that `probeHomeBuckets` did not find. */
export const missedRows = heapWords(allocate(MOST_ROWS * 4));

const SIGNATURES = signatures.byteOffset;
const FOUND = found.byteOffset;
const MISSED_ROWS = missedRows.byteOffset;

/** Writes the signatures of a column of strings, and returns how many are in `longRows`. */
export function sign(cell: number, stride: number, count: number, seed: number): number {
  return kernel.signKeys(cell, stride, count, seed, SIGNATURES, longRows.byteOffset);
}

export function hashOf(row: number): number {
  return signatures[row * SIGNATURE_WORDS + 1];
}

export function createBuckets(slots: number): Buckets {
  if (slots > MOST_HEAP_SLOTS) {
    if (slots > MOST_LARGE_HEAP_SLOTS || largeOnHeap.allowed === 0) {
      return onCacheLines(slots * SLOT_WORDS);
    }
    largeOnHeap.allowed--;
  }
  return touched(heapWords(allocate(slots * SLOT_WORDS * 4)));
}

export function isOnHeap(buckets: Buckets): boolean {
  return buckets.buffer === words.buffer;
}

export function freeBuckets(buckets: Buckets): void {
  if (!isOnHeap(buckets)) return free(buckets);
  release({ start: buckets.byteOffset, size: buckets.byteLength });
  if (buckets.length <= MOST_HEAP_SLOTS * SLOT_WORDS) return;
  dropPages(buckets);
  largeOnHeap.allowed++;
}

/** The mask that turns a hash into the index of its home bucket's first word. */
export function maskOf(buckets: Buckets): number {
  return (buckets.length - BUCKET_WORDS) | 0;
}

/** Prefetches each row's home bucket. */
function warmHomes(buckets: Buckets, count: number): void {
  const mask = maskOf(buckets);
  let sum = 0;
  for (let row = 0; row < count; row++) {
    sum |= buckets[hashOf(row) & mask];
  }
  warmed[0] = sum;
}

/** Like `warmHomes`, for the two buckets after the home of each missed row, as far as they are full. */
function warmOverflows(buckets: Buckets, misses: number): void {
  const mask = maskOf(buckets);
  const stepFrom = (bucket: number) =>
    (bucket + (BUCKET_WORDS & (-buckets[bucket + ID + SLOTS_PER_BUCKET - 1] >> 31))) & mask;
  let sum = 0;
  for (let index = 0; index < misses; index++) {
    const home = hashOf(missedRows[index]) & mask;
    sum |= buckets[stepFrom(stepFrom(home))];
  }
  warmed[0] = sum;
}

/** 1 if a word is zero, and else 0, with no branch. */
function isZero(word: number): number {
  return Math.clz32(word) >> 5;
}

/** The kernel's `probeOnHeap`, for buckets outside the heap. It has no branch to mispredict. */
function probeOffHeap(buckets: Buckets, count: number): number {
  const mask = maskOf(buckets);
  let misses = 0;
  for (let row = 0, at = 0; row < count; row++, at += SIGNATURE_WORDS) {
    const tag = signatures[at];
    const hash = signatures[at + 1];
    const home = hash & mask;
    const slot = home | isZero(buckets[home + 1] ^ tag) | isZero(buckets[home + 2] ^ tag) * 2 |
      isZero(buckets[home + 3] ^ tag) * 3;
    const isSame = isZero(
      (buckets[slot] ^ tag) | (buckets[slot + HASH] ^ hash) |
        (buckets[slot + TAIL] ^ signatures[at + 2]),
    );
    const id = found[row] = (buckets[slot + ID] & -isSame) - 1;
    missedRows[misses] = row;
    misses += id >>> 31;
  }
  return misses;
}

/**
 * Looks for `count` signatures in their home buckets only, and leaves their ids in `found`. Returns
 * how many are in `missedRows`: those are new, or lie further on.
 */
export function probeHomeBuckets(buckets: Buckets, count: number): number {
  if (!isOnHeap(buckets)) {
    warmHomes(buckets, count);
    const misses = probeOffHeap(buckets, count);
    warmOverflows(buckets, misses);
    return misses;
  }
  const isLarge = buckets.length > MOST_HEAP_SLOTS * SLOT_WORDS;
  const [start, mask] = [buckets.byteOffset, maskOf(buckets)];
  if (isLarge) kernel.warmHomes(start, mask, SIGNATURES, count);
  const misses = kernel.probeOnHeap(start, mask, SIGNATURES, count, FOUND, MISSED_ROWS);
  if (isLarge) kernel.warmOverflows(start, mask, SIGNATURES, MISSED_ROWS, misses);
  return misses;
}

/**
 * Finds or adds the first `count` of `missedRows`, whose keys must be short, in buckets on the heap.
 * New keys get ids from `size` on. Returns how many they are, and leaves their rows in `missedRows`.
 */
export function addShortKeys(buckets: Buckets, count: number, size: number): number {
  const [start, mask] = [buckets.byteOffset, maskOf(buckets)];
  return kernel.searchOnHeap(start, mask, SIGNATURES, MISSED_ROWS, count, FOUND, size);
}

/** The slot after `slot`, which may be the first of the next bucket. */
export function nextSlot(slot: number, mask: number): number {
  return (slot + 1) & SLOTS_PER_BUCKET ? (slot + BUCKET_WORDS) & mask : slot + 1;
}

function moveSome(old: Buckets, first: number, end: number, buckets: Buckets): void {
  const mask = maskOf(buckets);
  for (let bucket = first; bucket < end; bucket += BUCKET_WORDS) {
    for (let from = bucket; from < bucket + SLOTS_PER_BUCKET && old[from + ID] !== 0; from++) {
      let slot = old[from + HASH] & mask;
      while (buckets[slot + ID] !== 0) slot = nextSlot(slot, mask);
      buckets[slot] = old[from];
      buckets[slot + HASH] = old[from + HASH];
      buckets[slot + TAIL] = old[from + TAIL];
      buckets[slot + ID] = old[from + ID];
    }
  }
}

/** Moves all slots to a larger array, which is empty. */
export function moveSlots(old: Buckets, buckets: Buckets): void {
  const areOnHeap = isOnHeap(old) && isOnHeap(buckets);
  inPieces(0, old.length / BUCKET_WORDS, (from, to) => {
    const [first, end] = [from * BUCKET_WORDS, to * BUCKET_WORDS];
    if (!areOnHeap) return moveSome(old, first, end, buckets);
    const start = old.byteOffset;
    kernel.moveSlotsOnHeap(start + first * 4, start + end * 4, buckets.byteOffset, maskOf(buckets));
  });
}
