import {
  call,
  constant,
  custom,
  native,
  type Node,
  type Random,
  type Scope,
  type Variable,
} from "../../core/expr/mod.ts";
import type { Choices } from "../../core/formats/writing.ts";
import { suggestion, usageError } from "../../core/messages/mod.ts";
import { findTable, type TableSchema } from "../../core/udb/mod.ts";
import { indexOfName, requireName } from "../../core/values/mod.ts";
import { liveRows } from "../table/runs.ts";
import { Table } from "../table/table.ts";
import type { ScanColumns } from "./columns.ts";

/** What all the parts of one scan share. */
export interface ScanContext {
  readonly columns: ScanColumns;
  readonly generator: Random;
  readonly regexDefaults: readonly string[];
  /** The tables whose rows it walks or counts, and those that it deletes rows from. */
  readonly walked: Set<Table>;
  readonly thinned: Set<Table>;
  /** Whether a rule deletes rows or keys. */
  deletes: boolean;
  /** The custom nodes that the scan itself has made. None of them can fail. */
  readonly ownNodes: WeakSet<Node>;
  warn(message: string): void;
  /** The warnings about its data, for the client. */
  readonly doubts: Set<string>;
}

/** The names that rules see while they walk one table: its columns, Var's, and `Vector.Column`. */
export class TableScope implements Scope, Choices<Variable> {
  private readonly names = new Map<string, Variable>();
  /** The names as the spec writes them. */
  private readonly spelled: string[] = [];
  readonly warn: (message: string) => void;
  readonly warnOfData = (message: string): void => void this.context.doubts.add(message);
  readonly numbersValues = true;

  /** Without `hasKey` the rules run once, with only Var in sight. */
  constructor(
    private readonly context: ScanContext,
    readonly table: TableSchema,
    private readonly hasKey = true,
  ) {
    const { schema } = context.columns.database;
    this.warn = context.warn;
    for (const owner of hasKey ? [table, schema.variables, schema.keys] : [table]) {
      this.enter(owner, "");
    }
    for (const owner of [...schema.tables, schema.variables]) {
      if (this.sees(owner)) this.enter(owner, `${owner.name}.`);
    }
    // The first edition called the key "name".
    if (table.kind === "keys" && !this.names.has("name")) {
      this.names.set("name", this.all(table)[0]);
    }
  }

  get regexDefaults(): readonly string[] {
    return this.context.regexDefaults;
  }

  variable(name: string): Variable {
    const variable = this.names.get(name.toLowerCase());
    if (variable !== undefined) return variable;
    if (name.includes(":")) throw usageError("a scan makes no columns; add it to the spec file");
    const { schema } = this.context.columns.database;
    const [tableName, columnName] = name.split(".");
    if (columnName !== undefined) requireName(this.visible(tableName).columns, columnName);
    if (indexOfName(schema.keys.columns, name) >= 0) {
      throw usageError(`"${name}" is part of the key, and Var has none`);
    }
    const owner = schema.tables.find(({ columns }) => indexOfName(columns, name) >= 0);
    if (owner !== undefined && this.sees(owner)) {
      throw usageError(`"${name}" is in the vector ${owner.name}; write ${owner.name}.${name}`);
    }
    if (owner !== undefined) {
      throw usageError(
        `"${name}" is in ${owner.name}, which is not the table here; use it after -pp ${owner.name}`,
      );
    }
    const known = this.spelled.filter((other) => !other.startsWith(`${this.table.name}.`));
    throw usageError(`no column "${name}"${suggestion(name, known)}`);
  }

  variables(): ReadonlyMap<string, Variable> {
    return this.names;
  }

  find(name: string): Variable {
    return this.variable(name);
  }

  /** `*` is all of a table's columns, and `+` all but the key's. Either may follow a table's name. */
  expand(word: string): Variable[] | undefined {
    const [, name, mark] = word.match(/^(?:(\w+)\.)?([*+])$/) ?? [];
    if (mark === undefined) return undefined;
    return this.all(name === undefined ? this.table : this.visible(name)).filter(({ write }) =>
      mark === "*" || write !== undefined
    );
  }

  rowNumber(): Node {
    return this.table.kind === "table"
      ? native("integer", () => "row - first + 1")
      : constant("integer", 1);
  }

  random(): Node {
    return call("integer", this.context.generator.next);
  }

  rowCount(name: string): Node {
    if (!this.hasKey) {
      throw usageError("RowCount() needs a key, and Var has none; use it in a -pp group");
    }
    const { columns: { database }, walked, ownNodes } = this.context;
    const table = findTable(database.schema, name);
    const part = database.part(table);
    if (part === undefined || table.kind === "var") return constant("integer", 1);
    if (part instanceof Table) walked.add(part);
    const node = custom("integer", (code) => {
      if (!(part instanceof Table)) {
        return { value: code.keep(`${code.constant(part.isSet)}[key]`) };
      }
      const [count, runs, deleted] = [liveRows, part.runs, part.deleted].map((value) =>
        code.constant(value)
      );
      return { value: code.keep(`${count}(${runs}, key, ${deleted})`) };
    });
    ownNodes.add(node);
    return node;
  }

  private sees(table: TableSchema): boolean {
    return table === this.table || table.kind === "var" || (this.hasKey && table.kind !== "table");
  }

  private visible(name: string): TableSchema {
    const table = findTable(this.context.columns.database.schema, name);
    if (this.sees(table)) return table;
    throw usageError(
      `${table.name} is not in sight of ${this.table.name}; use it after -pp ${table.name}`,
    );
  }

  private all(table: TableSchema): Variable[] {
    return table.columns.map((column) => this.context.columns.of(table, column));
  }

  private enter(table: TableSchema, prefix: string): void {
    for (const variable of this.all(table)) {
      const name = `${prefix}${variable.name}`;
      if (!this.names.has(name.toLowerCase())) this.names.set(name.toLowerCase(), variable);
      this.spelled.push(name);
    }
  }
}
