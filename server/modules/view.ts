/** A database as a module sees it: the current key, and a row at hand in each table. */
import { allocate, scratch, shown } from "../../core/memory/mod.ts";
import type { Context } from "../../core/modules/api.ts";
import {
  columnLookup,
  type Found,
  type Module,
  Reach,
  readCellSlot,
  type Slot,
} from "../../core/modules/mod.ts";
import {
  findTable,
  type Schema,
  schemaDifference,
  type TableColumn,
  type TableSchema,
} from "../../core/udb/mod.ts";
import {
  CELL_SIZE,
  indexOfName,
  MOST_COLUMNS,
  requireName,
  sameName,
} from "../../core/values/mod.ts";
import { refusal } from "../catalog.ts";
import type { Database } from "../database.ts";
import { Cursor, NONE } from "./cursor.ts";

const keyCells = allocate(MOST_COLUMNS * CELL_SIZE).start;

/** Where a module's messages go. */
export type Logger = Pick<Context, "log" | "warn">;

export function refuseKeyChange({ name }: TableColumn): never {
  throw new Error(`${name} is part of the key, and cannot be changed`);
}

/** Names are looked up in the schema alone, so init needs neither the data nor its lock. */
export class View {
  /** The id of the current key. */
  key = NONE;
  database!: Database;
  readonly cursors = new Map<TableSchema, Cursor>();

  /** `target` is the table that the request is about. */
  constructor(readonly module: Module, readonly schema: Schema, readonly target: TableSchema) {}

  /** To be called each time that the database has been granted. */
  attach(database: Database): void {
    const difference = schemaDifference(this.schema, database.schema);
    if (difference !== undefined) throw refusal(`${difference} was altered while a module ran`);
    this.database = database;
    for (const cursor of this.cursors.values()) cursor.attach(database);
  }

  cursor(table: TableSchema): Cursor {
    return this.cursors.getOrInsertComputed(table, () => new Cursor(this, table));
  }

  /** The cursor for `Scan.table` and `Import.table`. */
  table(name = this.target.name): Cursor {
    this.module.requireInit("table");
    const table = findTable(this.schema, name);
    if (table.kind === "table" || table.kind === "vector") return this.cursor(table);
    throw new Error(`"${table.name}" has no rows to walk; name a table or a vector`);
  }

  /** Finds `Table.Column`, or a bare name in the target, Var or the key. */
  find(name: string): { table: TableSchema; column: TableColumn } {
    const { schema, target } = this;
    const dot = name.lastIndexOf(".");
    const [prefix, bare] = [name.slice(0, Math.max(dot, 0)), name.slice(dot + 1)];
    const has = ({ columns }: TableSchema) => indexOfName(columns, bare) >= 0;
    const table = prefix === ""
      ? [target, schema.variables, schema.keys].find(has)
      : sameName(prefix, "pkey")
      ? schema.keys
      : findTable(schema, prefix);
    const owner = table ?? schema.tables.find(has) ?? target;
    const column = owner.columns[requireName(owner.columns, bare)];
    if (table === undefined) {
      throw new Error(`"${bare}" is in ${owner.name}; write ${owner.name}.${bare}`);
    }
    return { table, column };
  }

  /** What the contexts of scans and imports share. `slotOf` may give a slot other than the stored one. */
  context(
    logger: Logger,
    slotOf: (table: TableSchema, column: TableColumn) => Slot | undefined,
  ): Context {
    const lookUp = (name: string): Found => {
      const { table, column } = this.find(name);
      const slot = column.keyPart === undefined
        ? slotOf(table, column) ?? this.cursor(table).slot(column)
        : this.keySlot(column);
      return { column, slot, reach: table.kind === "var" ? Reach.variables : Reach.row };
    };
    return { ...logger, column: columnLookup(this.module, "column", lookUp) };
  }

  requireKey(): number {
    if (this.key !== NONE) return this.key;
    throw new Error("no stored key is at hand; in an import, test hasKey first");
  }

  /** The current key, as the start of a message. */
  place(): string {
    if (this.key === NONE) return "";
    const { keys, codec } = this.database;
    return codec.types.join() === "S"
      ? `key ${shown(keys.load(this.key), scratch.top)}: `
      : `key number ${this.key + 1}: `;
  }

  private keySlot(column: TableColumn): Slot {
    return {
      read: () => {
        const start = this.database.keys.load(this.requireKey());
        this.database.codec.decode(start, scratch.top, keyCells);
        scratch.top = start;
        return readCellSlot(column.type, keyCells + column.keyPart! * CELL_SIZE);
      },
      write: () => refuseKeyChange(column),
    };
  }
}
