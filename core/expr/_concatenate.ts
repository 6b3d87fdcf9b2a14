/** The `+` of strings. It avoids copying the left side, so that appending row by row stays linear. */
import { copyText, give, giveScratch, scratch } from "../memory/mod.ts";

/** Free room right after a string. */
export interface Room {
  start: number;
  end: number;
}

/** The room after the long strings of variables, which may grow into it. */
export const spareRooms = new Set<Room>();
/** A string shorter than this is copied faster than its room is found. */
export const LONG_STRING = 128;

/** Takes `length` bytes at `address`, if a spare room starts there and has them. */
function claimRoom(address: number, length: number): boolean {
  for (const room of spareRooms) {
    if (room.start !== address || address + length > room.end) continue;
    room.start += length;
    return true;
  }
  return false;
}

export function concatenate(start: number, end: number, other: number, otherEnd: number): number {
  // Strings that lie side by side, as two just computed often do, are joined already.
  if (end === other) return give(start, otherEnd);
  const length = otherEnd - other;
  // A string that ends at the top of the scratch area grows where it is.
  if (end === scratch.top && scratch.reserve(length) === end) {
    return giveScratch(start, copyText(other, otherEnd, end));
  }
  if (end - start >= LONG_STRING && claimRoom(end, length)) {
    return give(start, copyText(other, otherEnd, end));
  }
  const out = scratch.reserve(end - start + length);
  return giveScratch(out, copyText(other, otherEnd, copyText(start, end, out)));
}
