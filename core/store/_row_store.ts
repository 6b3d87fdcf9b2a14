import { free, sortedOrder, type SortOptions, type Work } from "../keys/mod.ts";
import { scratch } from "../memory/mod.ts";
import { cellOf, type ColumnType, RowBuffer, type Rows } from "../values/mod.ts";
import { type ColumnOptions, StoredColumn } from "./_column.ts";
import { ranksOf, sortWords } from "./_sort_words.ts";

/** Any number of rows, kept by column. */
export class RowStore {
  count = 0;

  constructor(readonly columns: readonly StoredColumn[]) {}

  static empty(types: readonly ColumnType[], options?: ColumnOptions): RowStore {
    return new RowStore(types.map((type) => StoredColumn.empty(type, options)));
  }

  /** The bytes in use. */
  get memory(): number {
    return this.columns.reduce((sum, column) => sum + column.memory, 0);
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

  /** The given rows, in batches. Scratch strings made during a batch are freed after it. */
  *read(order: Int32Array): Generator<Rows> {
    const rows = new RowBuffer(this.columns.length);
    try {
      for (let first = 0; first < order.length; first += rows.capacity) {
        const mark = scratch.mark();
        const some = order.subarray(first, first + rows.capacity);
        this.columns.forEach((column, index) =>
          column.read(some, cellOf(rows, 0, index), rows.stride)
        );
        rows.count = some.length;
        yield rows;
        scratch.release(mark);
      }
    } finally {
      rows.dispose();
    }
  }

  /** The row numbers, sorted by some of the columns. Ties keep their order. */
  *sorted(columns: readonly number[], options: SortOptions): Work<Int32Array> {
    const words: Uint32Array[] = [];
    for (const column of columns.map((index) => this.columns[index])) {
      const ranks = yield* ranksOf(column, options);
      words.push(...sortWords(column, this.count, ranks, options));
      if (ranks !== undefined) free(ranks);
      yield;
    }
    const order = yield* sortedOrder(this.count, words);
    for (const level of words) {
      if (!this.columns.some(({ values }) => values.buffer === level.buffer)) free(level);
    }
    return order;
  }

  /** Keeps only the given rows, in that order. */
  *rearrange(order: Int32Array): Work {
    for (const column of this.columns) yield* column.rearrange(order);
    this.count = order.length;
  }

  /** Drops strings that have been overwritten, where there may be many. */
  tidy(): void {
    for (const column of this.columns) column.tidy();
  }

  free(): void {
    for (const column of this.columns) column.free();
  }
}
