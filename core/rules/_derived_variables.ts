/** The derived columns that a chain of rules names. */
import { compileRecipe, derive } from "../derived/mod.ts";
import {
  call,
  carried,
  choice,
  type Code,
  emit,
  type Node,
  type Operand,
  read,
  toBoolean,
  valueTypeOf,
} from "../expr/mod.ts";
import { scratch } from "../memory/mod.ts";
import type { Column } from "../values/mod.ts";
import { LocalVariable } from "./_local_variable.ts";

/** It is computed wherever it is read, so a row that is dropped before that pays nothing. */
class DerivedVariable extends LocalVariable {
  /** What a rule has stored in it for this row, and whether one has. */
  readonly stored: LocalVariable;
  readonly isStored: LocalVariable;

  constructor(column: Column, identifier: string, private readonly value: Node) {
    super(column, identifier);
    this.stored = new LocalVariable(column, identifier);
    this.isStored = new LocalVariable({ name: column.name, type: "I" }, `${identifier}IsStored`);
  }

  override read(code: Code): Operand {
    return emit(choice(toBoolean(read(this.isStored)), read(this.stored), this.value), code);
  }

  override carry(code: Code): Operand {
    return this.read(code);
  }

  override readonly write = (code: Code, operand: Operand): void => {
    this.stored.write(code, operand);
    this.isStored.write(code, { value: "1" });
  };
}

export class DerivedVariables {
  /** The variables of the generated code that they need. These start afresh for each row. */
  readonly locals: LocalVariable[] = [];
  private readonly known = new Map<string, LocalVariable>();

  /** The derived column `name`, if it can be made of the columns that have these names. */
  find(name: string, columns: ReadonlyMap<string, LocalVariable>): LocalVariable | undefined {
    const known = this.known.get(name.toLowerCase());
    if (known !== undefined) return known;
    const derivation = derive(name, Array.from(columns, ([name, { type }]) => ({ name, type })));
    if (derivation === undefined) return undefined;
    const variables = [...columns.values()];
    const sources = derivation.sources.map((place) => variables[place]);
    if (derivation.recipes.length === 0) return sources[0];
    const compute = compileRecipe(derivation.name, derivation.recipes, () => scratch);
    const value = call(valueTypeOf(derivation.type), compute, ...sources.map(carried));
    const variable = new DerivedVariable(derivation, `derived${this.known.size}`, value);
    this.locals.push(variable.stored, variable.isStored);
    this.known.set(derivation.name, variable);
    return variable;
  }
}
