/** The row that a module has at hand in one table or vector, and the way to the key's other rows. */
import { grown } from "../../core/keys/mod.ts";
import { give, scratch } from "../../core/memory/mod.ts";
import type * as api from "../../core/modules/api.ts";
import { type Module, Reach, type Slot } from "../../core/modules/mod.ts";
import type { StoredColumn } from "../../core/store/mod.ts";
import { findTable, type TableColumn, type TableSchema, valueColumns } from "../../core/udb/mod.ts";
import type { Integer } from "../../core/values/mod.ts";
import type { Database, Part } from "../database.ts";
import { Table } from "../table/table.ts";

/** No key, or no row. */
export const NONE = -1;

function readStored(column: StoredColumn, row: number): Integer {
  const value = column.valueAt(row);
  if (column.dictionary === undefined) return value;
  // The copy is freed at once, since one hook may read any number. It lasts until the next is made.
  const start = column.dictionary.load(value as number);
  const end = scratch.top;
  return give(scratch.top = start, end);
}

function writeStored(column: StoredColumn, row: number, value: Integer, end: number): void {
  if (column.dictionary === undefined) return column.setValue(row, value);
  column.setValue(row, column.dictionary.internOne(value as number, end));
  scratch.top = value as number;
}

/**
 * Links each key's rows in a table's tail. An import cannot afford to cluster the table for every
 * row. A link is a row's place in the tail plus one, so 0 is the end.
 */
class TailLinks {
  heads = new Int32Array(0);
  links = new Int32Array(0);
  private lasts = new Int32Array(0);
  private count = 0;

  /** `tailNumber` is the table's, which tells this tail from later ones. */
  constructor(readonly tailNumber: number) {}

  update({ tailOwners, tailLength }: Table): void {
    this.links = grown(this.links, tailLength + 1);
    while (this.count < tailLength) {
      const key = tailOwners[this.count++];
      this.heads = grown(this.heads, key + 1);
      this.lasts = grown(this.lasts, key + 1);
      if (this.heads[key] === 0) this.heads[key] = this.count;
      else this.links[this.lasts[key]] = this.count;
      this.lasts[key] = this.count;
    }
  }
}

/** What a cursor needs of the view that it belongs to. */
interface KeyAtHand {
  readonly key: number;
  readonly module: Module;
  requireKey(): number;
}

export class Cursor {
  part!: Part;
  /** The row at hand in a table. That of a vector is always the key's. */
  row = NONE;
  private tailLinks?: TailLinks;

  constructor(private readonly view: KeyAtHand, readonly schema: TableSchema) {}

  attach(database: Database): void {
    const part = database.part(findTable(database.schema, this.schema.name))!;
    if (part !== this.part) this.tailLinks = undefined;
    this.part = part;
    this.row = NONE;
  }

  rowAtHand(): number {
    const { name, kind } = this.schema;
    if (kind !== "table") return kind === "var" ? 0 : this.view.requireKey();
    // A walk that was begun with next() and never ended leaves its row behind for the next key.
    if (this.row !== NONE && (this.part as Table).owns(this.view.key, this.row)) return this.row;
    throw new Error(`no row of ${name} is at hand; walk them with for (const n of table.rows())`);
  }

  slot(column: TableColumn): Slot {
    const index = valueColumns(this.schema).indexOf(column);
    return {
      read: () => readStored(this.part.store.columns[index], this.rowAtHand()),
      write: (value, end) => {
        const { part } = this;
        const row = this.rowAtHand();
        writeStored(part.store.columns[index], row, value, end);
        part.isEdited = true;
        if (!(part instanceof Table)) part.isSet[row] = 1;
        else part.noteWrite(index);
      },
    };
  }

  deleteRow(): void {
    if (this.part instanceof Table) this.part.deleted![this.rowAtHand()] = 1;
    else this.part.reset(this.rowAtHand());
  }

  /** The table as a module holds it. */
  handle(): api.Table {
    const { name } = this.schema;
    const rowsOfKey = () => {
      this.view.module.require(Reach.row, name);
      return this.rowsOfKey();
    };
    return {
      name,
      get count() {
        return rowsOfKey().length;
      },
      rows: () => this.walk(rowsOfKey()),
    };
  }

  /** A walk may be within another, or within a row hook, so it puts back the row that was at hand. */
  private *walk(rows: readonly number[]): Generator<number> {
    const { row: outer, view, view: { key } } = this;
    try {
      for (let index = 0; index < rows.length; index++) {
        if (view.key !== key) throw new Error("a walk cannot outlast its key; call rows() again");
        this.row = rows[index];
        yield index + 1;
      }
    } finally {
      if (view.key === key) this.row = outer;
    }
  }

  /** A vector's row counts once it has been set, as for `RowCount()`. */
  private rowsOfKey(): number[] {
    const { part, view: { key } } = this;
    if (key === NONE) return [];
    if (!(part instanceof Table)) return part.isSet[key] === 1 ? [key] : [];
    const { runs: { keyCount, begins, ends }, deleted, tailStart, tailNumber } = part;
    const rows: number[] = [];
    for (let row = begins[key]; key < keyCount && row < ends[key]; row++) {
      if (deleted?.[row] !== 1) rows.push(row);
    }
    if (part.tailLength === 0) return rows;
    if (this.tailLinks?.tailNumber !== tailNumber) this.tailLinks = new TailLinks(tailNumber);
    this.tailLinks.update(part);
    const { heads, links } = this.tailLinks;
    for (let link = heads[key] ?? 0; link !== 0; link = links[link]) {
      rows.push(tailStart + link - 1);
    }
    return rows;
  }
}
