/**
 * The columns of a database as variables of a scan's generated code, in which `key` is the id of the
 * current key and `row` the current row of the table being walked.
 */
import {
  cellOperand,
  Code,
  emit,
  type Node,
  type Operand,
  type Variable,
} from "../../core/expr/mod.ts";
import { give, scratch } from "../../core/memory/mod.ts";
import { FLOAT_SCALE, isSigned, signShift, type StoredColumn } from "../../core/store/mod.ts";
import type { TableColumn, TableSchema } from "../../core/udb/mod.ts";
import {
  type Column,
  highWord,
  isSlice,
  joinSigned,
  joinUnsigned,
  lowWord,
} from "../../core/values/mod.ts";
import type { Database, Part } from "../database.ts";
import { Table } from "../table/table.ts";
import { Vector } from "../vector.ts";
import { type Compute, ValueCache } from "./value_cache.ts";
import { VarColumn } from "./variables.ts";

/** A cache pays where the rows are at least twice the distinct values, or these are this few. */
const FEW_VALUES = 256;

/** The expression for a stored number, or a string's id. */
function valueText(code: Code, column: StoredColumn, row: string): string {
  const { type, width } = column;
  if (type === "F" && width === 8) return `${code.constant(column.doubles)}[${row}]`;
  const values = code.constant(column.values);
  if (width === 8) {
    const join = code.constant(type === "L" ? joinUnsigned : joinSigned);
    return `${join}(${values}[${row} * 2], ${values}[${row} * 2 + 1])`;
  }
  if (!isSigned(type)) return `${values}[${row}]${width === 4 && !isSlice(type) ? " >>> 0" : ""}`;
  const shift = signShift(type, width);
  return `(${values}[${row}] << ${shift} >> ${shift})${type === "F" ? ` / ${FLOAT_SCALE}` : ""}`;
}

/** The column must have its full width. */
function emitWrite(code: Code, column: StoredColumn, row: string, { value, end }: Operand): void {
  if (code.observer !== undefined) return;
  if (column.type === "F") return code.line(`${code.constant(column.doubles)}[${row}] = ${value};`);
  const values = code.constant(column.values);
  if (end !== undefined) {
    return code.line(
      `${values}[${row}] = ${code.constant(column)}.dictionary.internOne(${value}, ${end});`,
    );
  }
  if (column.width === 4) return code.line(`${values}[${row}] = ${value};`);
  code.line(`${values}[${row} * 2] = ${code.constant(lowWord)}(${value});`);
  code.line(`${values}[${row} * 2 + 1] = ${code.constant(highWord)}(${value});`);
}

/** Where a variable is stored. */
export interface Place {
  readonly part: Part;
  readonly index: number;
  readonly column: StoredColumn;
}

/** Strings that are known by their ids. */
interface Numbered {
  /** The expression for the id of the string at hand. */
  id(code: Code): string;
  load(code: Code, id: string): Operand;
  /** How many strings there are, if it pays to remember a result for each. */
  cacheSize(): number | undefined;
}

export class ScanColumns {
  readonly variables: readonly VarColumn[];
  /** The stored columns that the rules change. It is filled before any code is built. */
  readonly written = new Set<StoredColumn>();
  /** A module may change any column, and so widen it, while the code runs. */
  hasModule = false;
  private readonly made = new Map<TableColumn, Variable>();
  private readonly places = new Map<Variable, Place>();
  private readonly cacheSizes = new Map<Variable, Numbered["cacheSize"]>();
  private readonly caches = new Map<Node, ValueCache>();
  private readonly codes: Code[] = [];
  /** Whether the code being written is that of a cache, in which `id` is the value at hand. */
  private isInCache = false;

  constructor(readonly database: Database) {
    this.variables = database.schema.variables.columns.map((column, index) =>
      new VarColumn(column, `v${index}`)
    );
  }

  of(table: TableSchema, column: TableColumn): Variable {
    if (table.kind === "var") return this.variables[table.columns.indexOf(column)];
    return this.made.getOrInsertComputed(
      column,
      () => column.keyPart === undefined ? this.stored(table, column) : this.keyPart(column),
    );
  }

  /** Var and the key have no place. */
  placeOf(variable: Variable): Place | undefined {
    return this.places.get(variable);
  }

  /** Which part of the key a variable shows, if any. */
  keyPartOf(variable: Variable): number | undefined {
    for (const [{ keyPart }, made] of this.made) if (made === variable) return keyPart;
  }

  /** The cache for an expression of one variable, if one pays. */
  cacheOf(variable: Variable, body: Node): ValueCache | undefined {
    const size = this.cacheSizes.get(variable)!();
    if (size === undefined) return undefined;
    return this.caches.getOrInsertComputed(
      body,
      () => new ValueCache(body.type, size, this.compile(body)),
    );
  }

  dispose(): void {
    for (const owner of [...this.codes, ...this.caches.values(), ...this.variables]) {
      owner.dispose();
    }
  }

  private stored(table: TableSchema, { name, type }: TableColumn): Variable {
    const part = this.database.part(table)!;
    const index = part.columns.findIndex((column) => column.name === name);
    const column = part.store.columns[index];
    const row = part instanceof Table ? "row" : "key";
    const value = (code: Code) =>
      this.hasModule && column.width < column.fullWidth
        ? `${code.constant(column)}.valueAt(${row})`
        : valueText(code, column, row);
    const reading: Variable = !isSlice(type)
      ? { name, type, read: (code) => ({ value: code.keep(value(code)) }) }
      : this.numbered({ name, type }, {
        id: value,
        load: (code, id) => code.keepSlice(`${code.constant(column)}.dictionary.load(${id})`),
        cacheSize: () => {
          const { size } = column.dictionary!;
          const rows = part instanceof Table ? part.rowCount : this.database.keys.size;
          const mayChange = this.hasModule || this.written.has(column);
          return mayChange || size > rows / 2 + FEW_VALUES ? undefined : size;
        },
      });
    const write = (code: Code, operand: Operand) => {
      emitWrite(code, column, row, operand);
      if (part instanceof Vector) code.line(`${code.constant(part.isSet)}[key] = 1;`);
    };
    const variable = Object.assign(reading, { write });
    this.places.set(variable, { part, index, column });
    return variable;
  }

  private keyPart({ name, type, keyPart }: TableColumn): Variable {
    const { database, database: { codec } } = this;
    const decodeKey = (key: number) => {
      const cells = scratch.reserveCells(codec.types.length);
      codec.decode(database.keys.load(key), scratch.top, cells);
      return cells;
    };
    const load = (code: Code, key: string) => {
      if (codec.isPlain) return code.keepSlice(`${code.constant(database.keys)}.load(${key})`);
      code.scratchUses++;
      const cells = code.keep(`${code.constant(decodeKey)}(${key})`);
      const { value, end } = cellOperand(code, type, cells, keyPart!);
      return { value: code.keep(value), end: end === undefined ? undefined : code.keep(end) };
    };
    const cacheSize = () => {
      const { size } = database.keys;
      const hasManyRows = (part: Part) => part instanceof Table && part.rowCount > size * 2;
      return database.keyedParts.some(hasManyRows) ? size : undefined;
    };
    return this.numbered({ name, type }, { id: () => "key", load, cacheSize });
  }

  private numbered({ name, type }: Column, { id, load, cacheSize }: Numbered): Variable {
    const variable: Variable = {
      name,
      type,
      read: (code) => load(code, this.isInCache ? "id" : id(code)),
      perValue: (code, body) => {
        const cache = this.isInCache || code.observer ? undefined : this.cacheOf(variable, body);
        return cache?.emit(code, code.keep(id(code))) ?? emit(body, code);
      },
    };
    this.cacheSizes.set(variable, cacheSize);
    return variable;
  }

  private compile(body: Node): Compute {
    const code = new Code();
    this.codes.push(code);
    this.isInCache = true;
    code.block("return function (id)", () => {
      const { value, end } = emit(body, code);
      code.line(
        `return ${end === undefined ? value : `${code.constant(give)}(${value}, ${end})`};`,
      );
    });
    this.isInCache = false;
    return code.build();
  }
}
