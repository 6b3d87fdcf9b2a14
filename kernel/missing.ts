// The cell of a missing value. core/values/_missing.ts describes it.
export const MISSING_HIGH: i32 = 0x7ffe6e75;
export const MISSING_LOW: i32 = 0x6c6c4e41;
export const MISSING: u64 = (u64(MISSING_HIGH) << 32) | u64(MISSING_LOW);

/** Whether any of `count` cells, `stride` bytes apart, is missing. */
export function hasMissing(cell: usize, stride: usize, count: u32): bool {
  for (; count > 0; count--, cell += stride) if (load<u64>(cell) == MISSING) return true;
  return false;
}
