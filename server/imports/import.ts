/** Stores the batches of one import. Without a module, each is stored whole or not at all. */
import { KeyTable, NOT_FOUND } from "../../core/keys/mod.ts";
import { scratch, words } from "../../core/memory/mod.ts";
import {
  findTable,
  importColumns,
  type ImportPlan,
  readRowFrame,
  type TableSchema,
} from "../../core/udb/mod.ts";
import {
  CELL_SIZE,
  cellOf,
  type ColumnType,
  copyCells,
  fromColumn,
  MOST_ROWS,
  RowBuffer,
  type Rows,
} from "../../core/values/mod.ts";
import { type Catalog, refusal } from "../catalog.ts";
import type { Database } from "../database.ts";
import type { ImportModule } from "../modules/import_module.ts";
import { MOST_TABLE_ROWS, Table } from "../table/table.ts";
import { Vector } from "../vector.ts";

const ids = new Int32Array(MOST_ROWS);

export class Import {
  readonly table: TableSchema;
  /** The types of the columns that arrive: the key's, and then the table's own. */
  readonly types: readonly ColumnType[];
  applied = 0;
  private readonly rows: RowBuffer;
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
    this.rows = new RowBuffer(this.types.length);
  }

  /** The rows of a frame. They last until the next is read. */
  read(frame: { start: number; end: number }): Rows {
    return readRowFrame(this.types, frame, this.rows);
  }

  /** Throws unless the database that now has its name is the one, with the same table, that it began on. */
  requireSame(catalog: Catalog, name: string, wasCleared = false): void {
    const { database } = this;
    const isSame = catalog.databases.get(name) === database &&
      findTable(database.schema, this.plan.table) === this.table;
    if (!isSame || wasCleared) throw refusal(`${name} was cleared or replaced during the import`);
  }

  /** Whether `count` rows, of `size` bytes in frames, fit even if every one has a new key and new strings. */
  surelyFits(catalog: Catalog, count: number, size: number): boolean {
    const part = this.database.part(this.table);
    const held = part instanceof Table ? part.store.count : this.database.keys.size;
    // Each column may have to be widened in all rows, and is held twice as it grows.
    const widening = (held + count) * this.types.length * CELL_SIZE * 2;
    const growth = this.growthFor(count, size) + widening;
    const strings = [this.database.keys, ...this.dictionaries];
    return held + count <= MOST_TABLE_ROWS &&
      strings.every((table) => table.hasRoom(count, size)) &&
      catalog.hasRoom(growth);
  }

  /** Like `store`, for a batch of `size` bytes, unless it would pass the limits on memory. */
  storeWithin(
    catalog: Catalog,
    batch: Rows,
    size: number,
    before?: (admitted: Rows) => void,
  ): string[] {
    // Finding out about widening takes a pass over the batch, which only a limit repays.
    const widening = catalog.limit === undefined ? 0 : this.wideningFor(batch);
    catalog.allow(this.growthFor(batch.count, size) + widening);
    return this.store(batch, before);
  }

  private get dictionaries(): KeyTable[] {
    const columns = this.database.part(this.table)?.store.columns ?? [];
    return columns.flatMap(({ dictionary }) => dictionary ?? []);
  }

  /** The most that storing a batch of `size` bytes can add to the memory in use, for a moment. */
  growthFor(count: number, size: number): number {
    const part = this.database.part(this.table);
    return [this.database.keys, ...this.dictionaries].reduce(
      (sum, table) => sum + table.growthFor(count),
      size * 2 + (part instanceof Table ? part.indexGrowthFor(count) : 0),
    );
  }

  /** What the columns would grow by, to be wide enough for a batch. */
  private wideningFor(batch: Rows): number {
    const part = this.database.part(this.table);
    return part instanceof Table ? part.wideningFor(fromColumn(batch, this.keyColumns.length)) : 0;
  }

  /** Stores a batch, and returns the columns in which a sum wrapped. `before` may throw to refuse it. */
  store(batch: Rows, before?: (admitted: Rows) => void): string[] {
    if (this.module === undefined) return this.storeRows(batch, before);
    const singles = this.module.singleRows(this.database, batch);
    return [...new Set(singles.flatMap((row) => this.storeRows(row)))];
  }

  private storeRows(batch: Rows, before?: (admitted: Rows) => void): string[] {
    const { database, table } = this;
    const mark = scratch.mark();
    const part = database.part(table);
    if (part instanceof Table) part.prepareImport();
    const rows = this.plan.only === undefined ? batch : this.admitted(batch);
    if (this.module !== undefined && (rows.count === 0 || !this.module.admits(rows))) return [];
    before?.(rows);
    let wrapped: string[];
    try {
      wrapped = this.add(rows);
    } catch (error) {
      // The journal has rows that the database has not taken, or only in part.
      if (database.journal !== undefined) database.journal.isBehind = true;
      throw error;
    }
    this.applied += rows.count;
    scratch.release(mark);
    // Only a merge overwrites strings.
    if (part instanceof Vector || part?.merges) part.store.tidy();
    return wrapped;
  }

  free(): void {
    this.added.free();
    this.rows.dispose();
  }

  private add(rows: Rows): string[] {
    const { database, table } = this;
    const part = database.part(table);
    if (table.kind === "var") {
      ids.fill(0, 0, rows.count);
    } else {
      const keys = database.codec.encode(rows, this.keyColumns);
      database.keys.intern(keys.start, keys.stride, rows.count, ids);
      if (part instanceof Vector) part.extend(database.keys.size);
    }
    return part?.add(fromColumn(rows, this.keyColumns.length), ids) ?? [];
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
