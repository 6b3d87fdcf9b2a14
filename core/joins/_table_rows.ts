/** Brings the packed rows of a loaded table to one thread's heap. */
import { allocate, scratch, words } from "../memory/mod.ts";
import { CELL_SIZE } from "../values/mod.ts";

/** Up to this size, each thread has the rows on its heap. Beyond it, each match is copied there. */
const MOST_HEAP_BYTES = 8 * 1024 * 1024;

export class TableRows {
  /** The rows, on the heap if they are there. */
  readonly nearest: Int32Array;
  /** The address of the rows on the heap, or 0 if they are not there. */
  private readonly base: number = 0;

  constructor(rows: Int32Array) {
    this.nearest = rows;
    if (rows.byteLength > MOST_HEAP_BYTES) return;
    this.base = allocate(rows.byteLength).start;
    this.nearest = words.subarray(this.base >> 2, (this.base >> 2) + rows.length);
    this.nearest.set(rows);
  }

  /** The address of the row at a place. */
  fetch(place: number): number {
    return this.base === 0 ? copyToScratch(this.nearest, place) : this.base + place * 4;
  }
}

function copyToScratch(rows: Int32Array, place: number): number {
  const size = rows[place];
  const copy = scratch.reserveCells(size / CELL_SIZE);
  for (let word = 0; word < size >> 2; word++) words[(copy >> 2) + word] = rows[place + word];
  return copy;
}
