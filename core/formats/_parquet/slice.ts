/** A slice names some rows of a row group. It stands in a window in place of those rows. */
import { view } from "../../memory/mod.ts";

export interface Slice {
  readonly group: number;
  /** The first of its rows, counted from the start of the group. */
  readonly first: number;
  readonly count: number;
}

export const SLICE_SIZE = 24;

export function writeSlice(at: number, { group, first, count }: Slice): void {
  [group, first, count].forEach((value, index) => view.setFloat64(at + index * 8, value, true));
}

export function readSlice(at: number): Slice {
  const [group, first, count] = [0, 8, 16].map((offset) => view.getFloat64(at + offset, true));
  return { group, first, count };
}

/** The rows of all the slices in a range of the heap. */
export function countRows(start: number, end: number): number {
  let rows = 0;
  for (let at = start; at < end; at += SLICE_SIZE) rows += readSlice(at).count;
  return rows;
}
