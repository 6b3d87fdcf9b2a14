/**
 * The columns of a database as variables of a scan's generated code, in which `key` is the id of the
 * current key and `row` the current row of the table being walked.
 */
import type { Code, Operand } from "../../core/expr/code.ts";
import { cellOperand } from "../../core/expr/emit.ts";
import type { Variable } from "../../core/expr/tree.ts";
import { scratch } from "../../core/memory/arena.ts";
import { LocalVariable } from "../../core/rules/local_variable.ts";
import type { StoredColumn } from "../../core/store/column.ts";
import type { TableColumn, TableSchema } from "../../core/udb/schema.ts";
import { highWord, joinSigned, joinUnsigned, lowWord } from "../../core/values/integer.ts";
import type { Database } from "../database.ts";
import { Table } from "../table.ts";
import { Vector } from "../vector.ts";

export function emitRead(code: Code, column: StoredColumn, row: string): Operand {
  const { type } = column;
  if (type === "F") return { value: code.keep(`${code.constant(column.doubles)}[${row}]`) };
  const values = code.constant(column.values);
  if (type === "S" || type === "IP") {
    return code.keepSlice(`${code.constant(column)}.dictionary.load(${values}[${row}])`);
  }
  if (type === "I" || type === "IS") {
    return { value: code.keep(`${values}[${row}]${type === "I" ? " >>> 0" : ""}`) };
  }
  const join = code.constant(type === "L" ? joinUnsigned : joinSigned);
  return { value: code.keep(`${join}(${values}[${row} * 2], ${values}[${row} * 2 + 1])`) };
}

export function emitWrite(
  code: Code,
  column: StoredColumn,
  row: string,
  { value, end }: Operand,
): void {
  if (column.type === "F") return code.line(`${code.constant(column.doubles)}[${row}] = ${value};`);
  const values = code.constant(column.values);
  if (end !== undefined) {
    return code.line(
      `${values}[${row}] = ${code.constant(column)}.dictionary.internOne(${value}, ${end});`,
    );
  }
  if (column.wordsEach === 1) return code.line(`${values}[${row}] = ${value};`);
  code.line(`${values}[${row} * 2] = ${code.constant(lowWord)}(${value});`);
  code.line(`${values}[${row} * 2 + 1] = ${code.constant(highWord)}(${value});`);
}

export class ScanColumns {
  /** Var, which a scan keeps in variables of its own and stores back at its end. */
  readonly variables: readonly LocalVariable[];
  /** The columns of tables that code has read since this was last cleared. */
  readonly readInTables = new Set<StoredColumn>();
  private readonly made = new Map<TableColumn, Variable>();

  constructor(readonly database: Database) {
    this.variables = database.schema.variables.columns.map((column, index) =>
      new LocalVariable(column, `v${index}`)
    );
  }

  of(table: TableSchema, column: TableColumn): Variable {
    if (table.kind === "var") return this.variables[table.columns.indexOf(column)];
    return this.made.getOrInsertComputed(
      column,
      () => column.keyPart === undefined ? this.stored(table, column) : this.keyPart(column),
    );
  }

  private stored(table: TableSchema, column: TableColumn): Variable {
    const part = this.database.part(table)!;
    const stored = part.store.columns[part.columns.indexOf(column)];
    const row = part instanceof Table ? "row" : "key";
    return {
      name: column.name,
      type: column.type,
      read: (code) => {
        if (part instanceof Table) this.readInTables.add(stored);
        return emitRead(code, stored, row);
      },
      write(code, operand) {
        emitWrite(code, stored, row, operand);
        if (part instanceof Vector) code.line(`${code.constant(part.isSet)}[key] = 1;`);
        else if (column.isMergeKey) part.forgetIndex();
      },
    };
  }

  private keyPart({ name, type, keyPart }: TableColumn): Variable {
    const { keys, codec } = this.database;
    const decodeKey = (key: number) => {
      const cells = scratch.reserveCells(codec.types.length);
      codec.decode(keys.load(key), scratch.top, cells);
      return cells;
    };
    const read = (code: Code) => {
      if (codec.isPlain) return code.keepSlice(`${code.constant(keys)}.load(key)`);
      const { value, end } = cellOperand(
        code,
        type,
        code.keep(`${code.constant(decodeKey)}(key)`),
        keyPart!,
      );
      return { value: code.keep(value), end: end === undefined ? undefined : code.keep(end) };
    };
    return { name, type, read };
  }
}
