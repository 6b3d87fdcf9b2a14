/** Counts in a plain array, for a question whose groups are mostly small numbers. */
import type { Code } from "../../core/expr/mod.ts";
import { free, newArray } from "../../core/keys/mod.ts";
import { CELL_SIZE, RowCollector, type Rows, storeInteger } from "../../core/values/mod.ts";

export const MOST_TALLIED = 2 ** 18;

export class Tally {
  private readonly counts: Int32Array;

  /** `valuesOf` gives the `width` integers of the row that a number stands for. */
  constructor(
    size: number,
    private readonly width: number,
    private readonly valuesOf: (number: number) => readonly number[],
  ) {
    this.counts = newArray(Int32Array, size);
  }

  emitCount(code: Code, number: string): void {
    code.line(`${code.constant(this.counts)}[${number}]++;`);
  }

  /** Gives each row that has been counted, with its count after it, and starts afresh. */
  drain(deliver: (rows: Rows) => void): void {
    const { counts, width } = this;
    const rows = new RowCollector(width + 1, deliver);
    for (let number = 0; number < counts.length; number++) {
      if (counts[number] === 0) continue;
      const row = rows.next();
      [...this.valuesOf(number), counts[number]]
        .forEach((value, column) => storeInteger(row + column * CELL_SIZE, value));
      counts[number] = 0;
    }
    rows.flush();
    rows.dispose();
  }

  dispose(): void {
    free(this.counts);
  }
}
