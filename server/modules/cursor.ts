/** The row that a module has at hand in one table or vector, and the way to the key's other rows. */
import { grown } from "../../core/keys/arrays.ts";
import { scratch } from "../../core/memory/arena.ts";
import { give } from "../../core/memory/text.ts";
import type * as api from "../../core/modules/api.ts";
import type { Slot } from "../../core/modules/column.ts";
import { Reach } from "../../core/modules/module.ts";
import type { StoredColumn } from "../../core/store/column.ts";
import {
  findTable,
  type TableColumn,
  type TableSchema,
  valueColumns,
} from "../../core/udb/schema.ts";
import { highWord, joinSigned, joinUnsigned, lowWord } from "../../core/values/integer.ts";
import type { Integer } from "../../core/values/types.ts";
import type { Database, Part } from "../database.ts";
import { DELETED, Table } from "../table.ts";
import type { View } from "./view.ts";

/** No key, or no row. */
export const NONE = -1;

const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

function readStored({ type, values, dictionary }: StoredColumn, row: number): Integer {
  if (dictionary !== undefined) {
    // The copy is freed at once, since one hook may read any number. It lasts until the next is made.
    const start = dictionary.load(values[row]);
    const end = scratch.top;
    return give(scratch.top = start, end);
  }
  if (type === "I") return values[row] >>> 0;
  if (type === "IS") return values[row];
  const [low, high] = [values[row * 2], values[row * 2 + 1]];
  if (type !== "F") return type === "L" ? joinUnsigned(low, high) : joinSigned(low, high);
  doubleWords[0] = low;
  doubleWords[1] = high;
  return double[0];
}

function writeStored(column: StoredColumn, row: number, value: Integer, end: number): void {
  const { type, values, dictionary } = column;
  if (dictionary !== undefined) {
    values[row] = dictionary.internOne(value as number, end);
    scratch.top = value as number;
  } else if (column.wordsEach === 1) {
    values[row] = value as number;
  } else {
    if (type === "F") double[0] = value as number;
    values[row * 2] = type === "F" ? doubleWords[0] : lowWord(value);
    values[row * 2 + 1] = type === "F" ? doubleWords[1] : highWord(value);
  }
}

/**
 * Links each key's rows among those added since a table was last grouped. An import cannot afford to
 * group the table for every row. A link is a row's distance from `first` plus one, so 0 is the end.
 */
class NewRows {
  heads = new Int32Array(0);
  links = new Int32Array(0);
  private tails = new Int32Array(0);
  private count = 0;
  readonly first: number;

  constructor(readonly order: Int32Array) {
    this.first = order.length;
  }

  update({ owners, store }: Table): void {
    this.links = grown(this.links, store.count - this.first + 1);
    while (this.first + this.count < store.count) {
      const key = owners[this.first + this.count++];
      this.heads = grown(this.heads, key + 1);
      this.tails = grown(this.tails, key + 1);
      if (this.heads[key] === 0) this.heads[key] = this.count;
      else this.links[this.tails[key]] = this.count;
      this.tails[key] = this.count;
    }
  }
}

export class Cursor {
  part!: Part;
  /** The row at hand in a table. That of a vector is always the key's. */
  row = NONE;
  private newRows?: NewRows;

  constructor(private readonly view: View, readonly schema: TableSchema) {}

  attach(database: Database): void {
    this.part = database.part(findTable(database.schema, this.schema.name))!;
    this.row = NONE;
  }

  rowAtHand(): number {
    const { name, kind } = this.schema;
    if (kind !== "table") return kind === "var" ? 0 : this.view.requireKey();
    if (this.row !== NONE) {
      // A walk that was begun with next() and never ended leaves its row behind for the next key.
      const owner = (this.part as Table).owners[this.row];
      if (owner === this.view.key || owner === DELETED) return this.row;
    }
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
        if (!(part instanceof Table)) part.isSet[row] = 1;
        else if (column.isMergeKey) part.forgetIndex();
      },
    };
  }

  deleteRow(): void {
    if (this.part instanceof Table) this.part.owners[this.rowAtHand()] = DELETED;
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
    const { order, starts, owners } = part;
    const rows: number[] = [];
    for (let at = starts[key]; key + 1 < starts.length && at < starts[key + 1]; at++) {
      if (owners[order[at]] !== DELETED) rows.push(order[at]);
    }
    if (order.length === part.store.count) return rows;
    if (this.newRows?.order !== order) this.newRows = new NewRows(order);
    this.newRows.update(part);
    const { heads, links, first } = this.newRows;
    for (let link = heads[key] ?? 0; link !== 0; link = links[link]) rows.push(first + link - 1);
    return rows;
  }
}
