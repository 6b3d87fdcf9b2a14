// The distinct values of a column: a hash table while they are few, and HyperLogLog after that.
// core/profile/_distinct.ts reads these structures. Raw results depend on the hash, so it never changes.
import { copyBytes } from "./search";

const SKETCH_BITS: u64 = 16;
/** An excerpt is a value's hash in 8 bytes, its length in 4, and its first bytes. */
export const EXCERPT_SIZE: u32 = 256;
const LONGEST_EXCERPT: u32 = 224;
/** A slot is a hash in 8 bytes and 8 more with the value's kind and its count, or zeros. */
const SLOT_SIZE: u32 = 16;
const SLOTS_PER_VALUE: u32 = 4;
/** A count of one. The kind is in the bits below it. */
const ONCE: u64 = 256;

@unmanaged
export class Distinct {
  /** How many values the table may take. */
  limit!: u32;
  /** Past the limit, the sketch has taken over. */
  size!: u32;
  slots!: usize;
  excerpts!: usize;
  sketch!: usize;
}

const FIRST_MIXER: u64 = 0x9e3779b97f4a7c15;
const SECOND_MIXER: u64 = 0xbf58476d1ce4e5b9;
const THIRD_MIXER: u64 = 0x94d049bb133111eb;

/** 16 bytes of ones and 16 of zeros: the vector at `16 - n` keeps the first `n` bytes of another. */
const KEEP = memory.data<u64>([0xffffffffffffffff, 0xffffffffffffffff, 0, 0]);

/** The first bytes of a string, up to 16, and then zeros. */
function headOf(start: usize, length: u32): v128 {
  return v128.and(v128.load(start), v128.load(KEEP + 16 - min(length, 16)));
}

function stir(word: u64, mixer: u64): u64 {
  const product = word * mixer;
  return product ^ (product >> 32);
}

function absorb(state: u64, text: v128): u64 {
  const second = stir(i64x2.extract_lane(text, 1), SECOND_MIXER) * THIRD_MIXER;
  return stir(stir(state ^ i64x2.extract_lane(text, 0), FIRST_MIXER) + second, SECOND_MIXER);
}

export function hashText(start: usize, length: u32): u64 {
  let state = inline.always(absorb(u64(length) * THIRD_MIXER, headOf(start, length)));
  for (let offset: u32 = 16; offset < length; offset += 16) {
    state = inline.always(absorb(state, v128.load(start + min(offset, length - 16))));
  }
  return stir(state, THIRD_MIXER);
}

export function writeExcerpt(out: usize, hash: u64, start: usize, length: u32): void {
  store<u64>(out, hash);
  store<u32>(out, length, 8);
  copyBytes(start, min(length, LONGEST_EXCERPT), out + 12);
}

function addToSketch(sketch: usize, hash: u64): void {
  const register = sketch + usize(hash >> (64 - SKETCH_BITS));
  const rank = u32(clz((hash << SKETCH_BITS) | (1 << (SKETCH_BITS - 1)))) + 1;
  if (rank > u32(load<u8>(register))) store<u8>(register, rank);
}

function startSketch(distinct: Distinct): void {
  memory.fill(distinct.sketch, 0, 1 << usize(SKETCH_BITS));
  for (let value: u32 = 0; value < distinct.limit; value++) {
    addToSketch(distinct.sketch, load<u64>(distinct.excerpts + value * EXCERPT_SIZE));
  }
}

export function isExact(distinct: Distinct): bool {
  return distinct.size <= distinct.limit;
}

/** The slot that holds a hash, or else the free one where it belongs. */
function findSlot(slots: usize, limit: u32, hash: u64): usize {
  const mask = (limit * SLOTS_PER_VALUE - 1) * SLOT_SIZE;
  let offset = u32(hash) & mask;
  while (load<u64>(slots + offset) != hash && load<u64>(slots + offset, 8) != 0) {
    offset = (offset + SLOT_SIZE) & mask;
  }
  return slots + offset;
}

/** Counts a value if the table has it already, and returns its kind. Else returns -1. */
export function countAgain(slots: usize, limit: u32, start: usize, length: u32): i32 {
  const slot = inline.always(findSlot(slots, limit, inline.always(hashText(start, length))));
  const entry = load<u64>(slot, 8);
  if (entry == 0) return -1;
  store<u64>(slot, entry + ONCE, 8);
  return i32(entry & (ONCE - 1));
}

/** Adds a value that the table lacks. Past the limit it switches to the HyperLogLog sketch. */
export function addValue(distinct: Distinct, start: usize, length: u32, kind: u32): void {
  const hash = hashText(start, length);
  const value = distinct.size++;
  if (!isExact(distinct)) {
    startSketch(distinct);
    addToSketch(distinct.sketch, hash);
    return;
  }
  const slot = findSlot(distinct.slots, distinct.limit, hash);
  store<u64>(slot, hash);
  store<u64>(slot, ONCE | kind, 8);
  writeExcerpt(distinct.excerpts + value * EXCERPT_SIZE, hash, start, length);
}

export function sketchCells(sketch: usize, cell: usize, end: usize, stride: usize): void {
  for (; cell < end; cell += stride) {
    const start = load<u32>(cell);
    inline.always(addToSketch(sketch, inline.always(hashText(start, load<u32>(cell, 4) - start))));
  }
}
