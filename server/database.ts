/** The data of one database on one server. */
import { KeyCodec } from "../core/keys/key_codec.ts";
import { KeyTable, loadRun } from "../core/keys/mod.ts";
import { scratch } from "../core/memory/mod.ts";
import {
  findTable,
  lookUpTable,
  type Placement,
  type Schema,
  type TableSchema,
  type TableTags,
} from "../core/udb/mod.ts";
import {
  cellOf,
  type ColumnType,
  indexOfName,
  type Integer,
  isNumeric,
  readCell,
  RowBuffer,
  type Rows,
  truncate,
  writeCell,
} from "../core/values/mod.ts";
import type { Journal } from "./durable/journal.ts";
import { Table } from "./table/table.ts";
import { Vector } from "./vector.ts";

export type Part = Table | Vector;

function emptyPart(schema: TableSchema): Part {
  if (schema.kind === "table") return new Table(schema);
  const vector = new Vector(schema);
  if (schema.kind === "var") vector.extend(1);
  return vector;
}

/** Converts a cell in place, as `-eval` would store it. False if only a function could. */
function convertNumber(cell: number, from: ColumnType, to: ColumnType): boolean {
  if (from === to || !isNumeric(from) || !isNumeric(to)) return from === to;
  const value = readCell(from, cell) as Integer;
  writeCell(to, cell, from === "F" ? truncate(Number(value)) : value);
  return true;
}

export class Database {
  /** The keys, encoded. Their ids are the order in which a scan visits them. */
  keys: KeyTable;
  readonly codec: KeyCodec;
  /** The stamps of the snapshot that it was loaded from, and of its latest saves. */
  stamps: string[] = [];
  /** Present if it is durable. */
  journal?: Journal;
  /** The tags of `once=` that each table has taken, by its name in lower case. */
  private readonly taken = new Map<string, Set<string>>();
  private readonly parts = new Map<TableSchema, Part>();

  /** `borrowed` is given only on a worker. Without it the database is empty. */
  constructor(
    public schema: Schema,
    public specText: string,
    readonly placement: Placement,
    borrowed?: { keys: KeyTable; parts: readonly Part[] },
  ) {
    this.codec = new KeyCodec(schema.keys.columns.map(({ type }) => type));
    this.keys = borrowed?.keys ?? new KeyTable({ shared: true });
    for (const part of borrowed?.parts ?? [...schema.tables, schema.variables].map(emptyPart)) {
      this.parts.set(part.schema, part);
    }
  }

  /** The bytes in use. */
  get memory(): number {
    return [...this.parts.values()].reduce((sum, part) => sum + part.memory, this.keys.memory);
  }

  get variables(): Vector {
    return this.parts.get(this.schema.variables) as Vector;
  }

  /** The tables and vectors. */
  get keyedParts(): Part[] {
    return this.schema.tables.map((table) => this.parts.get(table)!);
  }

  /** The data of a table, a vector or Var. The pseudo vector of the keys has none. */
  part(table: TableSchema): Part | undefined {
    return this.parts.get(table);
  }

  /** The tables that have tags, as the spec orders them, each with its tags as they were taken. */
  get tags(): TableTags[] {
    const names = this.schema.tables.map(({ name }) => name.toLowerCase());
    return [...this.taken]
      .sort(([first], [second]) => names.indexOf(first) - names.indexOf(second))
      .flatMap(([table, tags]) => tags.size > 0 ? [[table, [...tags]]] : []);
  }

  tagsOf(table: string): Set<string> {
    const { name } = findTable(this.schema, table);
    return this.taken.getOrInsertComputed(name.toLowerCase(), () => new Set());
  }

  /** Removes all keys, rows and tags. */
  empty(): void {
    for (const { name } of [...this.parts.keys()]) this.replacePart(name);
    this.taken.clear();
    this.keys.free();
    this.keys = new KeyTable({ shared: true });
  }

  clear(name: string): void {
    this.tagsOf(name).clear();
    this.replacePart(name);
  }

  /** Gives a table no rows, or a vector or Var none that are set. */
  replacePart(name: string): void {
    const table = lookUpTable(this.schema, name)!;
    this.parts.get(table)?.free();
    if (table.kind !== "keys") this.parts.set(table, emptyPart(table));
  }

  /** Takes on another definition of Var. A column keeps its value if its new type can hold it. */
  alter({ variables, tables }: Schema, specText: string): void {
    const old = this.variables;
    const vector = emptyPart(variables) as Vector;
    for (const row of old.store.read(Int32Array.of(0))) {
      variables.columns.forEach(({ name, type }, index) => {
        const from = indexOfName(old.columns, name);
        const cell = cellOf(row, 0, from);
        if (from >= 0 && convertNumber(cell, old.columns[from].type, type)) {
          vector.store.columns[index].write(0, cell, 0, 1);
        }
      });
    }
    vector.isSet[0] = old.isSet[0];
    this.parts.delete(old.schema);
    this.parts.set(variables, vector);
    // A snapshot has the tables in the order of its spec.
    const ordered = tables.map(({ name }) => findTable(this.schema, name));
    this.schema = { ...this.schema, tables: ordered, variables };
    this.specText = specText;
    old.free();
  }

  /** The columns of all the keys, in batches. Scratch strings made during a batch are freed after it. */
  *keyRows(): Generator<Rows> {
    const rows = new RowBuffer(this.codec.types.length);
    for (let first = 0; first < this.keys.size; first += rows.capacity) {
      rows.count = Math.min(rows.capacity, this.keys.size - first);
      const mark = scratch.mark();
      loadRun(this.keys, first, rows.count, rows.start, rows.stride);
      this.codec.decodeInPlace(rows);
      yield rows;
      scratch.release(mark);
    }
    rows.dispose();
  }

  /** Drops strings that have been overwritten, where there may be many. */
  tidy(): void {
    for (const part of this.parts.values()) part.store.tidy();
  }

  free(): void {
    this.keys.free();
    for (const part of this.parts.values()) part.free();
  }
}
