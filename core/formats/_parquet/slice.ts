/** A slice names some rows of a row group. It stands in a window in place of those rows. */
import { doubles } from "../../memory/mod.ts";

export interface Slice {
  readonly group: number;
  /** The first of its rows, counted from the start of the group. */
  readonly first: number;
  readonly count: number;
}

export const SLICE_SIZE = 24;

export function writeSlice(at: number, { group, first, count }: Slice): void {
  doubles[at >> 3] = group;
  doubles[(at >> 3) + 1] = first;
  doubles[(at >> 3) + 2] = count;
}

export function readSlice(at: number): Slice {
  return { group: doubles[at >> 3], first: doubles[(at >> 3) + 1], count: doubles[(at >> 3) + 2] };
}

/** The rows of all the slices in a range of the heap. */
export function countRows(start: number, end: number): number {
  let rows = 0;
  for (let at = start; at < end; at += SLICE_SIZE) rows += readSlice(at).count;
  return rows;
}
