/** Stores the batches of one import. Without a module, each is stored whole or not at all. */
import { KeyTable, NOT_FOUND } from "../core/keys/mod.ts";
import { scratch, words } from "../core/memory/mod.ts";
import { findTable, importColumns, type ImportPlan, type TableSchema } from "../core/udb/mod.ts";
import {
  cellOf,
  type ColumnType,
  copyCells,
  fromColumn,
  MOST_ROWS,
  type Rows,
} from "../core/values/mod.ts";
import type { Database } from "./database.ts";
import type { ImportModule } from "./modules/import_module.ts";
import { Table } from "./table/table.ts";
import { Vector } from "./vector.ts";

const ids = new Int32Array(MOST_ROWS);

export class Import {
  readonly table: TableSchema;
  /** The types of the columns that arrive: the key's, and then the table's own. */
  readonly types: readonly ColumnType[];
  applied = 0;
  private readonly keyColumns: number[];
  /** Under `noold`, the keys that this import has added, whose further rows it takes too. */
  private readonly added = new KeyTable();

  constructor(
    readonly database: Database,
    private readonly plan: ImportPlan,
    private readonly module?: ImportModule,
  ) {
    this.table = findTable(database.schema, plan.table);
    this.types = importColumns(this.table).map(({ type }) => type);
    this.keyColumns = this.table.kind === "var" ? [] : [...database.codec.types.keys()];
  }

  /** Whether the database that now has its name is the one, with the same table, that it began on. */
  suits(database: Database | undefined): boolean {
    return database === this.database && findTable(database.schema, this.plan.table) === this.table;
  }

  /** The most that storing a batch of `size` bytes can add to the memory in use, for a moment. */
  growthFor(count: number, size: number): number {
    const part = this.database.part(this.table);
    const dictionaries = part?.store.columns.map(({ dictionary }) => dictionary) ?? [];
    return [this.database.keys, ...dictionaries].reduce(
      (sum, table) => sum + (table?.growthFor(count) ?? 0),
      size * 2 + (part instanceof Table ? part.indexGrowthFor(count) : 0),
    );
  }

  /** What the columns would grow by, to be wide enough for a batch. */
  wideningFor(batch: Rows): number {
    const part = this.database.part(this.table);
    return part instanceof Table ? part.wideningFor(fromColumn(batch, this.keyColumns.length)) : 0;
  }

  /** Stores a batch, and returns the columns in which a sum wrapped. */
  store(batch: Rows): string[] {
    if (this.module === undefined) return this.storeRows(batch);
    const singles = this.module.singleRows(this.database, batch);
    return [...new Set(singles.flatMap((row) => this.storeRows(row)))];
  }

  private storeRows(batch: Rows): string[] {
    const { database, table } = this;
    const mark = scratch.mark();
    const part = database.part(table);
    if (part instanceof Table) part.prepareImport();
    const rows = this.plan.only === undefined ? batch : this.admitted(batch);
    if (this.module !== undefined && (rows.count === 0 || !this.module.admits(rows))) return [];
    if (table.kind === "var") {
      ids.fill(0, 0, rows.count);
    } else {
      const keys = database.codec.encode(rows, this.keyColumns);
      database.keys.intern(keys.start, keys.stride, rows.count, ids);
      if (part instanceof Vector) part.extend(database.keys.size);
    }
    const wrapped = part?.add(fromColumn(rows, this.keyColumns.length), ids) ?? [];
    this.applied += rows.count;
    scratch.release(mark);
    // Only a merge overwrites strings.
    if (part instanceof Vector || part?.merges) part.store.tidy();
    return wrapped;
  }

  free(): void {
    this.added.free();
  }

  /** Moves the rows that `nonew` or `noold` lets in to the front, and returns them. */
  private admitted(rows: Rows): Rows {
    const keys = this.database.codec.encode(rows, this.keyColumns);
    this.database.keys.find(keys.start, keys.stride, rows.count, ids);
    let count = 0;
    for (let row = 0; row < rows.count; row++) {
      const word = cellOf(keys, row, 0) >> 2;
      let isAdmitted = ids[row] !== NOT_FOUND;
      if (this.plan.only === "new") {
        const id = isAdmitted
          ? this.added.findOne(words[word], words[word + 1])
          : this.added.internOne(words[word], words[word + 1]);
        isAdmitted = id !== NOT_FOUND;
      }
      if (isAdmitted) copyCells(cellOf(rows, row, 0), cellOf(rows, count++, 0), rows.stride);
    }
    return { ...rows, count };
  }
}
