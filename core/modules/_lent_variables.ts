/** Lends variables of generated code to a module: they are copied out before a hook, and back after. */
import { type Code, move, type Variable } from "../expr/mod.ts";
import { returned } from "../memory/mod.ts";
import { type Integer, isSlice } from "../values/mod.ts";
import type { Slot } from "./_column.ts";

export class LentSlot implements Slot {
  value: Integer = 0;
  end = 0;
  /** A missing value reads as 0, and stays missing unless the module sets it. */
  isMissing = false;

  read(): Integer {
    returned.end = this.end;
    return this.value;
  }

  write(value: Integer, end: number): void {
    this.value = value;
    this.end = end;
    this.isMissing = false;
  }
}

export type Loans = Iterable<readonly [Variable, LentSlot]>;

/** Writes code that evaluates `call` with the variables lent, and returns the name of its value. */
export function emitLent(code: Code, loans: Loans, call: string): string {
  const places = [...loans].map(([variable, slot]) => {
    const name = code.constant(slot);
    const end = isSlice(variable.type) ? `${name}.end` : undefined;
    return { variable, place: { value: `${name}.value`, end, missing: `${name}.isMissing` } };
  });
  for (const { variable, place } of places) {
    move(code, place, { ...variable.read(code), missing: variable.carry?.(code).missing });
  }
  const result = code.keep(call);
  for (const { variable, place } of places) variable.write!(code, place);
  return result;
}
