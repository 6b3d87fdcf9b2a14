import { free, grown, sharedArray, type Work } from "../core/keys/mod.ts";
import { gather, RowStore } from "../core/store/mod.ts";
import { mergeRows } from "../core/udb/merger.ts";
import { type TableColumn, type TableSchema, valueColumns } from "../core/udb/mod.ts";
import { MOST_ROWS, type Rows } from "../core/values/mod.ts";

const isFirst = new Uint8Array(MOST_ROWS);

/** A vector: one row for each key, whose number is the key's id. Var is a vector of one row. */
export class Vector {
  readonly columns: readonly TableColumn[];
  readonly store: RowStore;
  /** For each row, whether an import or a rule has set it. `+first` and `+min` depend on that. */
  isSet: Uint8Array = sharedArray(Uint8Array, 0);
  /** Whether a rule or a module has written to it since its journal last looked. */
  isEdited = false;

  /** `store` is given only on a worker, which borrows the main thread's columns. */
  constructor(readonly schema: TableSchema, store?: RowStore) {
    this.columns = valueColumns(schema);
    this.store = store ?? RowStore.empty(this.columns.map(({ type }) => type), { shared: true });
  }

  get memory(): number {
    return this.store.memory + this.store.count;
  }

  /** Gives a row of zeros to each key that has none yet. */
  extend(keyCount: number): void {
    this.isSet = grown(this.isSet, keyCount);
    this.store.extend(keyCount);
  }

  /** Merges rows into those of the given keys, which it must have. Returns the columns in which a sum wrapped. */
  add(rows: Rows, keys: Int32Array): string[] {
    const { isSet } = this;
    for (let row = 0; row < rows.count; row++) {
      isFirst[row] = isSet[keys[row]] ^ 1;
      isSet[keys[row]] = 1;
    }
    return mergeRows(this.store, this.columns, rows, { targets: keys, isFirst });
  }

  /** Makes a row as if it had never been set. */
  reset(row: number): void {
    this.isEdited = true;
    this.isSet[row] = 0;
    for (const { values, wordsEach } of this.store.columns) {
      values.fill(0, row * wordsEach, (row + 1) * wordsEach);
    }
  }

  /** Keeps the rows of the given keys, which get new ids in that order. */
  *keep(keys: Int32Array, keyCount: number): Work {
    this.extend(keyCount);
    const old = this.isSet;
    yield* this.store.rearrange(keys);
    this.isSet = sharedArray(Uint8Array, keys.length);
    gather(1, old, keys, this.isSet);
    free(old);
  }

  free(): void {
    this.store.free();
    free(this.isSet);
  }
}
