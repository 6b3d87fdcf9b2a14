import { free } from "../keys/arrays.ts";
import { sortedOrder, type SortOptions } from "../keys/sort.ts";
import type { Work } from "../keys/work.ts";
import { scratch } from "../memory/arena.ts";
import { cellOf, RowBuffer, type Rows } from "../values/rows.ts";
import type { ColumnType } from "../values/types.ts";
import { StoredColumn } from "./column.ts";

/** Any number of rows, kept by column. */
export class RowStore {
  readonly columns: readonly StoredColumn[];
  count = 0;

  constructor(types: readonly ColumnType[]) {
    this.columns = types.map((type) => new StoredColumn(type));
  }

  /** The bytes in use. */
  get memory(): number {
    return this.columns.reduce((sum, column) => sum + column.memory(this.count), 0);
  }

  /** Adds rows of zeros until there are `count`. */
  extend(count: number): void {
    for (const column of this.columns) column.reserve(count);
    this.count = Math.max(this.count, count);
  }

  /** Adds rows whose first cells are this store's columns. */
  append(rows: Rows): void {
    for (const column of this.columns) column.reserve(this.count + rows.count);
    this.columns.forEach((column, index) =>
      column.write(this.count, cellOf(rows, 0, index), rows.stride, rows.count)
    );
    this.count += rows.count;
  }

  /** The given rows, in batches. The scratch area is reset after each. */
  *read(order: Int32Array): Generator<Rows> {
    const rows = new RowBuffer(this.columns.length);
    try {
      for (let first = 0; first < order.length; first += rows.capacity) {
        const some = order.subarray(first, first + rows.capacity);
        this.columns.forEach((column, index) =>
          column.read(some, cellOf(rows, 0, index), rows.stride)
        );
        rows.count = some.length;
        yield rows;
        scratch.reset();
      }
    } finally {
      rows.dispose();
    }
  }

  /** The words that order the rows by some of the columns. */
  *sortWords(columns: readonly number[], options: SortOptions): Work<Uint32Array[]> {
    const words: Uint32Array[] = [];
    for (const index of columns) {
      words.push(...yield* this.columns[index].sortWords(this.count, options));
      yield;
    }
    return words;
  }

  /** Frees what `sortWords` gave, but for the words that are a column's own values. */
  freeWords(words: readonly Uint32Array[]): void {
    for (const level of words) {
      const isOwn = this.columns.some(({ values }) => values.buffer === level.buffer);
      if (!isOwn) free(level as Uint32Array<ArrayBuffer>);
    }
  }

  /** The row numbers, sorted by some of the columns. Ties keep their order. */
  *sorted(columns: readonly number[], options: SortOptions): Work<Int32Array<ArrayBuffer>> {
    const words = yield* this.sortWords(columns, options);
    const order = yield* sortedOrder(this.count, words);
    this.freeWords(words);
    return order;
  }

  /** Keeps only the given rows, in that order. */
  *rearrange(order: Int32Array): Work {
    for (const column of this.columns) yield* column.rearrange(order);
    this.count = order.length;
  }

  /** Drops strings that have been overwritten, where there may be many. It resets the scratch area. */
  tidy(): void {
    for (const column of this.columns) column.tidy(this.count);
  }

  free(): void {
    for (const column of this.columns) column.free();
  }
}
