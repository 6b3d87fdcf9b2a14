// Finding the ids of keys without the hash table: by their addresses, or among recent short keys.
// core/aggregates/_key_ids.ts turns to the table for the rows that these miss.
import { lengthOf, startOf } from "./batch";

@unmanaged
export class Recalled {
  cell!: u64;
  id!: u32;
}

/**
 * Writes the id of each cell that its slot holds at `ids`, and lists the other rows at `missed`.
 * Returns their number. There is a slot for every four bytes from `first` up to `first + size`.
 */
export function recallAddresses(
  slots: usize,
  first: u32,
  size: u32,
  cell: usize,
  stride: usize,
  count: u32,
  ids: usize,
  missed: usize,
): u32 {
  let missedCount: u32 = 0;
  for (let row: u32 = 0; row < count; row++, cell += stride) {
    const slice = load<u64>(cell);
    const offset = u32(slice) - first;
    const slot = changetype<Recalled>(slots + (offset >> 2) * offsetof<Recalled>());
    if (offset < size && slot.cell == slice) store<u32>(ids + row * 4, slot.id);
    else store<u32>(missed + missedCount++ * 4, row);
  }
  return missedCount;
}

/** For each length: a vector that keeps a key's bytes, and one that marks the length in the last. */
const TRIMS = memory.data(17 * 32, 32);
const TOO_LONG: usize = 16;
for (let length: usize = 0; length <= TOO_LONG; length++) {
  memory.fill(TRIMS + length * 32, 0xff, min(length, 15));
  store<u8>(TRIMS + length * 32, length + 1, 31);
}

/** A slot is a key, the number of the counter that it is from, and its id. */
const SHORT_SLOT_SIZE: usize = 32;
const SHORT_SLOT_BITS = 12;
export const SHORT_SLOTS_SIZE: usize = SHORT_SLOT_SIZE << SHORT_SLOT_BITS;

function shortKeyOf(slice: u64): v128 {
  const trim = min(lengthOf(slice), TOO_LONG) * 32;
  return v128.or(
    v128.and(v128.load(startOf(slice)), v128.load(trim, TRIMS)),
    v128.load(trim, TRIMS + 16),
  );
}

function shortSlotOf(slots: usize, key: v128, owner: u32): usize {
  const folded = i64x2.extract_lane(key, 0) + rotl(i64x2.extract_lane(key, 1), 5) + owner;
  return slots +
    usize(u64(folded * 0x9e3779b97f4a7c15) >> (64 - SHORT_SLOT_BITS)) * SHORT_SLOT_SIZE;
}

/** Like `recallAddresses`, for the keys that `rememberShortKey` has kept for `owner`. */
export function recallShortKeys(
  slots: usize,
  owner: u32,
  cell: usize,
  stride: usize,
  count: u32,
  ids: usize,
  missed: usize,
): u32 {
  let listed = missed;
  for (let out = ids, end = ids + count * 4; out < end; out += 4, cell += stride) {
    const key = inline.always(shortKeyOf(load<u64>(cell)));
    const slot = inline.always(shortSlotOf(slots, key, owner));
    const entry = load<u64>(slot, 16);
    store<u32>(out, u32(entry >> 32));
    if ((u32(v128.any_true(v128.xor(key, v128.load(slot)))) | (u32(entry) ^ owner)) == 0) continue;
    store<u32>(listed, (out - ids) >> 2);
    listed += 4;
  }
  return u32(listed - missed) >> 2;
}

/** Keeps the id of the key in a cell, in place of any other key of its slot. A long key is not kept. */
export function rememberShortKey(slots: usize, owner: u32, cell: usize, id: u32): void {
  if (lengthOf(load<u64>(cell)) >= TOO_LONG) return;
  const key = shortKeyOf(load<u64>(cell));
  const slot = shortSlotOf(slots, key, owner);
  v128.store(slot, key);
  store<u64>(slot, u64(owner) | (u64(id) << 32), 16);
}
