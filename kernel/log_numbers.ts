// The habits that web servers have with numbers. Each function takes one column of text cells.
import { MINUS, ZERO } from "./ascii";
import { setSlice } from "./batch";

/** nginx writes the statuses `000` and `009`. */
export function dropLeadingZeros(cell: usize, cellsEnd: usize, stride: usize): void {
  for (; cell < cellsEnd; cell += stride) {
    for (let at = load<u32>(cell); load<u8>(at) == ZERO && at + 1 < load<u32>(cell, 4);) {
      store<u32>(cell, ++at);
    }
  }
}

/** Points each cell that is a lone `-` to the digit at `zero`. */
export function replaceDashes(cell: usize, cellsEnd: usize, stride: usize, zero: usize): void {
  for (; cell < cellsEnd; cell += stride) {
    const start = load<u32>(cell);
    if (load<u32>(cell, 4) == start + 1 && load<u8>(start) == MINUS) setSlice(cell, zero, zero + 1);
  }
}
