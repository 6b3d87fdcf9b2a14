// Finds the ids of strings by their addresses. core/aggregates/_address_memo.ts fills the slots.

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
