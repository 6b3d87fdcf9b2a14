import type { StoredColumn } from "../../core/store/column.ts";

const ROWS_AHEAD = 512;

function touch(
  values: Int32Array,
  wordsEach: number,
  order: Int32Array,
  from: number,
  to: number,
): number {
  let sum = 0;
  for (let at = from; at < to; at++) sum |= values[order[at] * wordsEach];
  return sum & 1;
}

/**
 * Brings the values that a scan is about to read into the cache. A key's rows lie where they were
 * imported, so each is a cache miss. Rules wait for them one by one; a plain loop lets them overlap.
 */
export class ReadAhead {
  /** How far along `order` it has read. */
  end = 0;
  /** Receives the values, so that the compiler keeps the reads. */
  private touched = 0;

  constructor(
    private readonly order: Int32Array,
    private readonly columns: readonly StoredColumn[],
  ) {}

  from(at: number): void {
    this.end = Math.min(at + ROWS_AHEAD, this.order.length);
    for (const { values, wordsEach } of this.columns) {
      this.touched ^= touch(values, wordsEach, this.order, at, this.end);
    }
  }
}
