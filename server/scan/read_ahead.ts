import { warmEach } from "../../core/keys/warm.ts";
import type { StoredColumn } from "../../core/store/column.ts";

const ROWS_AHEAD = 512;

/**
 * Brings the values that a scan is about to read into the cache. A key's rows lie where they were
 * imported, so each is a cache miss.
 */
export class ReadAhead {
  /** How far along `order` it has read. */
  end = 0;

  constructor(
    private readonly order: Int32Array,
    private readonly columns: readonly StoredColumn[],
  ) {}

  from(at: number): void {
    this.end = Math.min(at + ROWS_AHEAD, this.order.length);
    for (const { values, wordsEach } of this.columns) {
      warmEach(values, wordsEach, this.order, at, this.end);
    }
  }
}
