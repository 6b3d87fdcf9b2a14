/**
 * A table: any number of rows for each key.
 *
 * An import only appends. Before a scan, one counting sort lists each key's rows together in `order`,
 * and `-ord` then sorts within those lists; the columns themselves move only when rows are deleted.
 */
import { Exit, ToolError } from "../core/cli/errors.ts";
import { free, grown, identityOrder, inPieces, onHugePages, touched } from "../core/keys/arrays.ts";
import { KeyCodec } from "../core/keys/key_codec.ts";
import { KeyTable, NOT_FOUND } from "../core/keys/key_table.ts";
import type { Work } from "../core/keys/work.ts";
import { scratch } from "../core/memory/arena.ts";
import { RowStore } from "../core/store/row_store.ts";
import { mergeRows } from "../core/udb/merger.ts";
import { type TableColumn, type TableSchema, valueColumns } from "../core/udb/schema.ts";
import { cellOf, copyCells, MOST_ROWS, type Rows, setSlice } from "../core/values/rows.ts";
import { CELL_SIZE } from "../core/values/types.ts";

/** The owner of a row that the running scan has deleted. */
export const DELETED = -1;
/** A column of 64-bit values is indexed by twice the row's number. */
const MOST_TABLE_ROWS = 2 ** 30;
const KEYS_PER_SLICE = 4096;

const targets = new Int32Array(MOST_ROWS);
const isFirst = new Uint8Array(MOST_ROWS);

/** Finds a row by its key and its `+key` columns. */
interface MergeIndex {
  readonly identities: KeyTable;
  /** For each identity, its row. */
  rows: Int32Array<ArrayBuffer>;
}

function countRows(counts: Int32Array, owners: Int32Array, from: number, to: number): void {
  for (let row = from; row < to; row++) counts[owners[row]]++;
}

/** Copies each key's earlier rows, and turns its count of new ones into the place for the first. */
function placeOldRows(
  order: Int32Array,
  next: Int32Array,
  oldOrder: Int32Array,
  oldStarts: Int32Array,
): void {
  for (let key = 0, total = 0; key < next.length; key++) {
    const added = next[key];
    if (key + 1 < oldStarts.length) {
      for (let at = oldStarts[key]; at < oldStarts[key + 1]; at++) order[total++] = oldOrder[at];
    }
    next[key] = total;
    total += added;
  }
}

function placeRows(
  order: Int32Array,
  next: Int32Array,
  owners: Int32Array,
  from: number,
  to: number,
): void {
  for (let row = from; row < to; row++) order[next[owners[row]]++] = row;
}

export class Table {
  readonly columns: readonly TableColumn[];
  readonly store: RowStore;
  /** For each row, the id of its key. */
  owners = new Int32Array(0);
  /** After `group`, the rows of key `k` are `order[starts[k]]` up to `order[starts[k + 1]]`. */
  order = new Int32Array(0);
  starts = new Int32Array(1);
  private readonly mergeColumns: number[];
  private index?: MergeIndex;

  constructor(readonly schema: TableSchema) {
    this.columns = valueColumns(schema);
    this.store = new RowStore(this.columns.map(({ type }) => type));
    this.mergeColumns = [...this.columns.keys()].filter((column) =>
      this.columns[column].isMergeKey
    );
  }

  /** The bytes in use, counting the place in `order` that each row needs for a scan. */
  get memory(): number {
    const index = this.index === undefined
      ? 0
      : this.index.identities.memory + this.store.count * 4;
    return this.store.memory + this.store.count * 8 + this.starts.byteLength + index;
  }

  /** Roughly what the index of the `+key` columns grows by in one step, when `count` rows are added. */
  indexGrowthFor(count: number): number {
    if (this.mergeColumns.length === 0) return 0;
    if (this.index !== undefined) return this.index.identities.growthFor(count);
    const rows = this.store.count + count;
    return new KeyTable().growthFor(rows) + rows * (this.mergeColumns.length + 2) * CELL_SIZE;
  }

  /** Adds or merges rows for the given keys. Returns the columns in which a sum wrapped. */
  add(rows: Rows, keys: Int32Array): string[] {
    const first = this.store.count;
    if (first + rows.count > MOST_TABLE_ROWS) {
      throw new ToolError(
        Exit.memory,
        `table ${this.schema.name} is full at ${MOST_TABLE_ROWS} rows; spread it over more servers`,
      );
    }
    this.owners = grown(this.owners, first + rows.count);
    if (this.mergeColumns.length === 0) {
      this.store.append(rows);
      this.owners.set(keys.subarray(0, rows.count), first);
      return [];
    }
    const index = this.index!;
    let count = first;
    this.identify(index, rows, keys, (row) => {
      this.owners[count] = keys[row];
      return count++;
    });
    this.store.extend(count);
    return mergeRows(this.store, this.columns, rows, { targets, isFirst });
  }

  /** Makes the table ready for `add`. It resets the scratch area. */
  prepareImport(): void {
    if (this.mergeColumns.length === 0 || this.index !== undefined) return;
    const index = { identities: new KeyTable(), rows: new Int32Array(0) };
    let first = 0;
    for (const rows of this.store.read(identityOrder(this.store.count))) {
      this.identify(index, rows, this.owners.subarray(first), (row) => first + row);
      first += rows.count;
    }
    this.index = index;
  }

  /** The row that one row of a key would be merged into, if any. `prepareImport` comes first. */
  mergeTarget(row: Rows, key: number): number | undefined {
    if (this.index === undefined) return undefined;
    const { start, stride } = this.identitiesOf(row, Int32Array.of(key));
    this.index.identities.find(start, stride, 1, targets);
    return targets[0] === NOT_FOUND ? undefined : this.index.rows[targets[0]];
  }

  /** To be called when a `+key` column or the rows' numbers have changed. */
  forgetIndex(): void {
    this.index?.identities.free();
    this.index = undefined;
  }

  /** Brings `order` and `starts` up to date. New rows come after a key's earlier ones. */
  group(keyCount: number): void {
    const { owners, order: oldOrder, starts: oldStarts, store: { count } } = this;
    if (oldOrder.length === count && oldStarts.length === keyCount + 1) return;
    const order = onHugePages(new Int32Array(count));
    // `next[k]` is first a count, then where the next row of key k goes, and so at last its end.
    const starts = touched(new Int32Array(keyCount + 1));
    const next = starts.subarray(1);
    inPieces(oldOrder.length, count, (from, to) => countRows(next, owners, from, to));
    placeOldRows(order, next, oldOrder, oldStarts);
    inPieces(oldOrder.length, count, (from, to) => placeRows(order, next, owners, from, to));
    this.replaceGroups(order, starts);
  }

  /** Keeps the rows of the given keys, which get new ids in that order, less any that are deleted. */
  *keep(keys: Int32Array, keyCount: number): Work {
    this.group(keyCount);
    const { owners, order, starts } = this;
    const kept = new Int32Array(order.length);
    const newOwners = new Int32Array(order.length);
    const newStarts = new Int32Array(keys.length + 1);
    let count = 0;
    for (let key = 0; key < keys.length; key++) {
      for (let at = starts[keys[key]]; at < starts[keys[key] + 1]; at++) {
        if (owners[order[at]] === DELETED) continue;
        newOwners[count] = key;
        kept[count++] = order[at];
      }
      newStarts[key + 1] = count;
      if (key % KEYS_PER_SLICE === 0) yield;
    }
    yield* this.store.rearrange(kept.subarray(0, count));
    this.owners = newOwners;
    this.replaceGroups(identityOrder(count), newStarts);
    this.forgetIndex();
    free(owners);
    free(kept);
  }

  free(): void {
    this.store.free();
    this.forgetIndex();
    for (const array of [this.owners, this.order, this.starts]) free(array);
  }

  private replaceGroups(order: Int32Array<ArrayBuffer>, starts: Int32Array<ArrayBuffer>): void {
    free(this.order);
    free(this.starts);
    this.order = order;
    this.starts = starts;
  }

  /** Each row's key and `+key` columns, as one string. */
  private identitiesOf(rows: Rows, keys: Int32Array): Rows {
    const { mergeColumns } = this;
    const width = mergeColumns.length + 1;
    const parts = {
      start: scratch.reserveCells(rows.count * width),
      stride: width * CELL_SIZE,
      count: rows.count,
    };
    for (let row = 0; row < rows.count; row++) {
      setSlice(cellOf(parts, row, 0), keys[row], 0);
      for (let part = 1; part < width; part++) {
        copyCells(cellOf(rows, row, mergeColumns[part - 1]), cellOf(parts, row, part));
      }
    }
    const codec = new KeyCodec(["I", ...mergeColumns.map((column) => this.columns[column].type)]);
    return codec.encode(parts, [...codec.types.keys()]);
  }

  /** Sets `targets` and `isFirst` for some rows. `place` gives the row for each new identity. */
  private identify(
    index: MergeIndex,
    rows: Rows,
    keys: Int32Array,
    place: (row: number) => number,
  ): void {
    const encoded = this.identitiesOf(rows, keys);
    let unseen = index.identities.size;
    index.identities.intern(encoded.start, encoded.stride, rows.count, targets);
    index.rows = grown(index.rows, index.identities.size);
    for (let row = 0; row < rows.count; row++) {
      isFirst[row] = targets[row] === unseen ? 1 : 0;
      if (isFirst[row]) index.rows[unseen++] = place(row);
      targets[row] = index.rows[targets[row]];
    }
  }
}
