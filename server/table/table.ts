/**
 * A table: any number of rows for each key.
 *
 * The columns are clustered: a key's rows lie side by side, in their order, as one *run*. An import
 * only appends, to a *tail* behind the runs. Before a scan, `cluster.ts` moves the tail into them.
 */
import { free, grown, identityOrder, sharedArray } from "../../core/keys/mod.ts";
import { Exit, ToolError } from "../../core/messages/mod.ts";
import { RowStore } from "../../core/store/mod.ts";
import { mergeRows } from "../../core/udb/merger.ts";
import { type TableColumn, type TableSchema, valueColumns } from "../../core/udb/mod.ts";
import { cellOf, type Rows } from "../../core/values/mod.ts";
import { MergeIndex } from "./merge_index.ts";
import { BYTES_PER_RUN, emptyRuns, freeRuns, listOwners, listRows } from "./runs.ts";

/** With the gaps between runs, a row's number still fits in 31 bits. */
export const MOST_TABLE_ROWS = 2 ** 30;
/** Past this many, the next `-ord` looks at every key. */
const MOST_UNORDERED_KEYS = 2 ** 20;

/** What is known of the order of each key's rows. */
export interface KnownOrder {
  readonly columns: readonly number[];
  readonly descending: boolean;
  readonly ignoreCase: boolean;
  /** The keys that have had rows imported since, and so may be out of order. */
  readonly unorderedKeys: Set<number>;
}

export class Table {
  readonly columns: readonly TableColumn[];
  /** Whether an import merges rows, by their `+key` columns. */
  readonly merges: boolean;
  /** Its rows include gaps, which belong to no key. */
  readonly store: RowStore;
  /** The rows of all keys. */
  rowCount = 0;
  runs = emptyRuns(0);
  /** The tail is the store's rows from here on. `tailOwners` has the id of each one's key. */
  tailStart = 0;
  tailOwners: Int32Array = sharedArray(Int32Array, 0);
  /** How many tails have been moved into the runs. */
  tailNumber = 0;
  /** While a scan that may delete rows is running: 1 for each row that it has deleted. */
  deleted?: Uint8Array;
  /** Whether a rule or a module has written to it since its journal last looked. */
  isEdited = false;
  order?: KnownOrder;
  /** The clustering that is under way. Scans that only read may ask for it at the same time. */
  clustering?: Promise<void>;
  private index?: MergeIndex;

  /** `store` is given only on a worker, which borrows the main thread's columns. */
  constructor(readonly schema: TableSchema, store?: RowStore) {
    this.columns = valueColumns(schema);
    this.merges = this.columns.some(({ isMergeKey }) => isMergeKey);
    const types = this.columns.map(({ type }) => type);
    this.store = store ?? RowStore.empty(types, { shared: true, narrow: !this.merges });
  }

  get tailLength(): number {
    return this.store.count - this.tailStart;
  }

  /** The bytes in use. */
  get memory(): number {
    return this.store.memory + this.tailLength * 4 + this.runs.keyCount * BYTES_PER_RUN +
      (this.index?.memory ?? 0);
  }

  /** Roughly what the index of the `+key` columns grows by in one step, when `count` rows are added. */
  indexGrowthFor(count: number): number {
    if (!this.merges) return 0;
    this.index ??= new MergeIndex(this.columns);
    return this.index.growthFor(this.index.size === 0 ? this.rowCount + count : count);
  }

  /** What its columns would grow by, to be wide enough for some more rows. */
  wideningFor(rows: Rows): number {
    return this.store.columns.reduce(
      (sum, column, index) =>
        sum + column.wideningFor(cellOf(rows, 0, index), rows.stride, rows.count),
      0,
    );
  }

  /** Makes the table ready for `add`. */
  prepareImport(): void {
    if (!this.merges) return;
    this.index ??= new MergeIndex(this.columns);
    if (this.index.size > 0 || this.rowCount === 0) return;
    const tail = identityOrder(this.tailLength).map((row) => this.tailStart + row);
    this.index.locate(this.store, tail, this.tailOwners.slice(0, tail.length));
    this.locate(identityOrder(this.runs.keyCount));
  }

  /** Adds or merges rows for the given keys. Returns the columns in which a sum wrapped. */
  add(rows: Rows, keys: Int32Array): string[] {
    if (this.rowCount + rows.count > MOST_TABLE_ROWS) {
      throw new ToolError(
        Exit.memory,
        `table ${this.schema.name} is full at ${MOST_TABLE_ROWS} rows; spread it over more servers`,
      );
    }
    let { tailLength } = this;
    this.tailOwners = grown(this.tailOwners, tailLength + rows.count);
    if (!this.merges) {
      this.store.append(rows);
      this.tailOwners.set(keys.subarray(0, rows.count), tailLength);
      this.rowCount += rows.count;
      return [];
    }
    const placing = this.index!.place(rows, keys, (key) => {
      this.rowCount++;
      this.tailOwners[tailLength] = key;
      return this.tailStart + tailLength++;
    });
    this.store.extend(this.tailStart + tailLength);
    if (this.order?.columns.some((column) => !this.columns[column].isMergeKey)) {
      this.noteUnordered(keys.subarray(0, rows.count));
    }
    return mergeRows(this.store, this.columns, rows, placing);
  }

  /** The row that one row of a key would be merged into, if any. `prepareImport` comes first. */
  mergeTarget(row: Rows, key: number): number | undefined {
    return this.index?.find(row, key);
  }

  /** To be called when the values of a column are about to be overwritten. */
  noteWrite(column: number): void {
    this.isEdited = true;
    if (this.columns[column].isMergeKey) this.forgetIndex();
    if (this.order?.columns.includes(column)) this.order = undefined;
  }

  /** To be called when the rows of some keys may no longer be in order. */
  noteUnordered(keys: Int32Array): void {
    if ((this.order?.unorderedKeys.size ?? 0) + keys.length > MOST_UNORDERED_KEYS) {
      this.order = undefined;
    }
    if (this.order !== undefined) { for (const key of keys) this.order.unorderedKeys.add(key); }
  }

  /** To be called when the rows of some keys, or else of all, have moved. */
  noteMoved(keys?: Int32Array): void {
    if (keys === undefined) this.forgetIndex();
    else if (this.index !== undefined && this.index.size > 0) this.locate(keys);
  }

  /** To be called when the rows of the tail have all been moved into runs. */
  endTail(): void {
    free(this.tailOwners);
    this.tailOwners = sharedArray(Int32Array, 0);
    this.tailStart = this.store.count;
    this.tailNumber++;
  }

  /** Whether a row is one of a key's. */
  owns(key: number, row: number): boolean {
    if (row >= this.tailStart) return this.tailOwners[row - this.tailStart] === key;
    return row >= this.runs.begins[key] && row < this.runs.ends[key];
  }

  free(): void {
    this.store.free();
    this.forgetIndex();
    freeRuns(this.runs);
    free(this.tailOwners);
  }

  private locate(keys: Int32Array): void {
    const { rows, starts } = listRows(this.runs, keys);
    this.index!.locate(this.store, rows, listOwners(keys, starts));
  }

  private forgetIndex(): void {
    this.index?.free();
    this.index = undefined;
  }
}
