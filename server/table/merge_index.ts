/** Finds a table's row by its key and its `+key` columns, which together are its identity. */
import { KeyCodec } from "../../core/keys/key_codec.ts";
import { free, grown, KeyTable, NOT_FOUND } from "../../core/keys/mod.ts";
import { scratch } from "../../core/memory/mod.ts";
import type { RowStore } from "../../core/store/mod.ts";
import type { Placing } from "../../core/udb/merger.ts";
import type { TableColumn } from "../../core/udb/mod.ts";
import {
  CELL_SIZE,
  cellOf,
  copyCells,
  MOST_ROWS,
  type Rows,
  setSlice,
} from "../../core/values/mod.ts";

const targets = new Int32Array(MOST_ROWS);
const isFirst = new Uint8Array(MOST_ROWS);

export class MergeIndex {
  private readonly identities = new KeyTable();
  /** For each identity, its row. */
  private rows = new Int32Array(0);
  private readonly mergeColumns: number[];
  private readonly codec: KeyCodec;

  constructor(columns: readonly TableColumn[]) {
    this.mergeColumns = [...columns.keys()].filter((column) => columns[column].isMergeKey);
    this.codec = new KeyCodec(["I", ...this.mergeColumns.map((column) => columns[column].type)]);
  }

  get size(): number {
    return this.identities.size;
  }

  get memory(): number {
    return this.identities.memory + this.size * 4;
  }

  /** Roughly what it grows by in one step, when `count` rows are added. */
  growthFor(count: number): number {
    return this.identities.growthFor(count) + count * (this.mergeColumns.length + 2) * CELL_SIZE;
  }

  /**
   * Learns where some stored rows are now. Of rows that rules have made alike, the first is the one
   * to merge into. It reverses both arrays.
   */
  locate(store: RowStore, rows: Int32Array, owners: Int32Array): void {
    owners.reverse();
    let first = 0;
    for (const batch of store.read(rows.reverse())) {
      this.intern(batch, owners.subarray(first));
      for (let row = 0; row < batch.count; row++) this.rows[targets[row]] = rows[first++];
    }
  }

  /** Where arriving rows go. `addRow` gives the table a row for one whose identity is new. */
  place(rows: Rows, keys: Int32Array, addRow: (key: number) => number): Placing {
    let unseen = this.size;
    this.intern(rows, keys);
    for (let row = 0; row < rows.count; row++) {
      isFirst[row] = targets[row] === unseen ? 1 : 0;
      if (isFirst[row]) this.rows[unseen++] = addRow(keys[row]);
      targets[row] = this.rows[targets[row]];
    }
    return { targets, isFirst };
  }

  /** The stored row that one row of a key would be merged into, if any. */
  find(row: Rows, key: number): number | undefined {
    const { start, stride } = this.identitiesOf(row, Int32Array.of(key));
    this.identities.find(start, stride, 1, targets);
    return targets[0] === NOT_FOUND ? undefined : this.rows[targets[0]];
  }

  free(): void {
    this.identities.free();
    free(this.rows);
  }

  /** Leaves the id of each row's identity in `targets`. */
  private intern(rows: Rows, keys: Int32Array): void {
    const { start, stride } = this.identitiesOf(rows, keys);
    this.identities.intern(start, stride, rows.count, targets);
    this.rows = grown(this.rows, this.size);
  }

  /** Each row's identity, as one string. */
  private identitiesOf(rows: Rows, keys: Int32Array): Rows {
    const { mergeColumns, codec } = this;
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
    return codec.encode(parts, [...codec.types.keys()]);
  }
}
