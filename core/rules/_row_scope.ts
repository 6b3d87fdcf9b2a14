import { call, native, type Node, Random, type Scope } from "../expr/mod.ts";
import { nearest, suggestion, usageError, warnOnce } from "../messages/mod.ts";
import { checkName, type Column, MOST_COLUMNS, parseColumn, sameName } from "../values/mod.ts";
import { DerivedVariables } from "./_derived_variables.ts";
import { LocalVariable } from "./_local_variable.ts";

/** The names that the rules of aq_pp see. It grows as they are bound, from first to last. */
export class RowScope implements Scope {
  /** The input's columns, and then those that rules add. They start afresh for each row. */
  readonly columns: LocalVariable[] = [];
  /** The variables, which keep their values from row to row. */
  readonly lasting: LocalVariable[] = [];
  /** The strings that `-mapf` extracts. They start afresh like columns, but only maps see them. */
  readonly extracts = new Map<string, LocalVariable>();
  readonly derived = new DerivedVariables();
  regexDefaults: readonly string[] = [];
  readonly warnOfData = warnOnce;
  readonly generator = new Random();
  /** The columns whose types were detected, and that no rule has yet been made to store in. */
  readonly detected = new Set<LocalVariable>();
  /** Whether some rule makes a row depend on those before it, other than through a variable. */
  isOrdered = false;
  /** Whether a rule reads the exact number of its row. */
  countsRows = false;
  private readonly names = new Map<string, LocalVariable>();

  constructor(private readonly input: readonly Column[], readonly warn: (message: string) => void) {
    for (const column of input) {
      const variable = new LocalVariable(column, `c${this.columns.length}`);
      this.columns.push(variable);
      if (column.isDetected) this.detected.add(variable);
      if (this.find(column.name) === undefined) this.names.set(column.name.toLowerCase(), variable);
    }
  }

  find(name: string): LocalVariable | undefined {
    return this.names.get(name.toLowerCase());
  }

  /** Like `find`, with the derived columns too. */
  findOrDerive(name: string): LocalVariable | undefined {
    return this.find(name) ?? this.derived.find(name, this.names);
  }

  variable(name: string): LocalVariable {
    const variable = this.findOrDerive(name);
    if (variable !== undefined) return variable;
    const known = [...this.names].map(([key, { name }]) => sameName(key, name) ? name : key);
    throw usageError(`no column "${name}"${suggestion(name, known)}`);
  }

  /** The place of a column in the input's rows, if the code written so far leaves it as it was read. */
  placeInInput(variable: LocalVariable): number | undefined {
    const place = this.columns.indexOf(variable);
    return place >= 0 && place < this.input.length && !variable.isWritten ? place : undefined;
  }

  variables(): ReadonlyMap<string, LocalVariable> {
    return this.names;
  }

  rowNumber(): Node {
    this.countsRows = true;
    return this.rowOrder();
  }

  /** A number that rises from row to row, and may leave gaps. */
  rowOrder(): Node {
    return native("integer", () => "firstRow + row");
  }

  random(): Node {
    this.isOrdered = true;
    return call("integer", this.generator.next);
  }

  addColumn(column: Column): LocalVariable {
    return this.add(this.columns, column, "c");
  }

  addLasting(column: Column): LocalVariable {
    return this.add(this.lasting, column, "v");
  }

  extract(name: string): LocalVariable {
    const identifier = `x${this.extracts.size}`;
    return this.extracts.getOrInsert(name, new LocalVariable({ name, type: "S" }, identifier));
  }

  /** The place for a rule's result: `Name` for a column that exists, or `Type:Name` for a new one. */
  target(spec: string): LocalVariable {
    const variable = this.findOrAdd(spec);
    this.detected.delete(variable);
    return variable;
  }

  private findOrAdd(spec: string): LocalVariable {
    if (!spec.includes(":")) {
      const isNew = this.findOrDerive(spec) === undefined &&
        nearest(spec, this.names.keys()) === undefined;
      if (!isNew) return this.variable(spec);
      throw usageError(
        `no column "${spec}"; a new column needs a type, as in s:${spec} for text, f:${spec} for a float or i:${spec} for a count`,
      );
    }
    const column = parseColumn(spec);
    // Each branch of an -if may give the spec of the column that they share.
    const known = this.find(column.name);
    return known?.type === column.type ? known : this.addColumn(column);
  }

  /** Gives a column or variable a second name. */
  alias(name: string, alias: string): void {
    this.enter(checkName(alias), this.variable(name));
  }

  rename(name: string, newName: string): void {
    const variable = this.variable(name);
    this.names.delete(name.toLowerCase());
    this.enter(checkName(newName), variable);
    if (sameName(variable.name, name)) variable.name = newName;
  }

  private add(list: LocalVariable[], column: Column, prefix: string): LocalVariable {
    if (list.length >= MOST_COLUMNS) throw usageError(`more than ${MOST_COLUMNS} columns`);
    const variable = new LocalVariable(column, `${prefix}${list.length}`);
    this.enter(column.name, variable);
    list.push(variable);
    return variable;
  }

  private enter(name: string, variable: LocalVariable): void {
    const known = this.find(name);
    if (known !== undefined) {
      throw usageError(`"${name}" is already a column of type ${known.type}; choose another name`);
    }
    this.names.set(name.toLowerCase(), variable);
  }
}
