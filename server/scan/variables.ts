/** Var during a scan. Its values rest in slots, and generated code works on local copies of them. */
import { type Code, move, type Operand, type Variable } from "../../core/expr/mod.ts";
import { free, grown } from "../../core/keys/mod.ts";
import { bytes, giveBytes, returned, scratch } from "../../core/memory/mod.ts";
import { StringKeeper } from "../../core/rules/mod.ts";
import type { StoredColumn } from "../../core/store/mod.ts";
import {
  type Column,
  type ColumnType,
  type Integer,
  isSlice,
  type Value,
} from "../../core/values/mod.ts";

/** Tells the compiler what kind of number a local variable holds, so that it is never boxed. */
const TYPE_HINTS: Partial<Record<ColumnType, string>> = { I: " >>> 0", IS: " | 0", F: " * 1" };

/** What a worker would have added to a sum of floats. The main thread adds it up, in order. */
export class Addends {
  private values = new Float64Array(0);
  private count = 0;

  push(value: number): void {
    if (this.count === this.values.length) this.values = grown(this.values, this.count + 1024);
    this.values[this.count++] = value;
  }

  take(): Float64Array<ArrayBuffer> {
    const taken = this.values.slice(0, this.count);
    this.count = 0;
    return taken;
  }

  free(): void {
    free(this.values);
  }
}

export class VarColumn implements Variable {
  readonly name: string;
  readonly type: ColumnType;
  /** Whether the code written so far changes it. */
  isWritten = false;
  /** With these, the code reads the sum as nothing, and lists each value that it would store. */
  addends?: Addends;
  /** Whether the code is to note in the slot's `wasSet` that it has stored a value. */
  notesStores = false;
  /** Whether the code being written runs only after a store. */
  isKnownSet = false;
  readonly slot = { value: 0 as Integer, end: 0, wasSet: false };
  /** Strings are always at hand, as they must be kept whenever the scratch area is freed. */
  private isUsed: boolean;
  private readonly local: Operand;
  private keeper?: StringKeeper;

  /** `identifier` is its name in the generated code. */
  constructor({ name, type }: Column, private readonly identifier: string) {
    this.name = name;
    this.type = type;
    this.isUsed = isSlice(type);
    this.local = { value: identifier, end: isSlice(type) ? `${identifier}End` : undefined };
  }

  read(): Operand {
    this.isUsed = true;
    // Adding a value to minus zero gives exactly that value.
    return this.addends === undefined ? this.local : { value: "(-0)" };
  }

  readonly write = (code: Code, operand: Operand): void => {
    this.isUsed = this.isWritten = true;
    if (this.addends) return code.line(`${code.constant(this.addends)}.push(${operand.value});`);
    move(code, this.local, operand);
    if (this.notesStores && !this.isKnownSet) {
      code.line(`${code.constant(this.slot)}.wasSet = true;`);
    }
  };

  /** Declares the local copy, if the code written so far needs it. */
  emitDeclaration(code: Code): void {
    if (!this.isUsed) return;
    const { identifier, local: { end } } = this;
    const slot = code.constant(this.slot);
    code.line(`let ${identifier} = ${slot}.value${TYPE_HINTS[this.type] ?? ""};`);
    if (end !== undefined) code.line(`let ${end} = ${slot}.end;`);
  }

  /** Copies the local copy to the slot. */
  emitStore(code: Code): void {
    if (this.isUsed) move(code, this.place(code), this.local);
  }

  emitReload(code: Code): void {
    move(code, this.local, this.place(code));
  }

  /** The value, off the heap. */
  get value(): Value {
    const { value, end } = this.slot;
    return isSlice(this.type) ? bytes.slice(value as number, end) : value;
  }

  set value(value: Value) {
    this.slot.value = value instanceof Uint8Array ? giveBytes(value) : value;
    this.slot.end = returned.end;
    this.keep();
  }

  load(column: StoredColumn): void {
    const value = column.valueAt(0);
    this.slot.value = column.dictionary?.load(value as number) ?? value;
    this.slot.end = scratch.top;
    this.keep();
  }

  save(column: StoredColumn): void {
    const { value, end } = this.slot;
    column.setValue(0, column.dictionary?.internOne(value as number, end) ?? value);
  }

  /** Makes its string outlast the scratch area. */
  keep(): void {
    if (!isSlice(this.type)) return;
    this.keeper ??= new StringKeeper();
    this.slot.value = this.keeper.keep(this.slot.value as number, this.slot.end);
    this.slot.end = returned.end;
  }

  dispose(): void {
    this.keeper?.dispose();
    this.addends?.free();
  }

  private place(code: Code): Operand {
    const slot = code.constant(this.slot);
    return { value: `${slot}.value`, end: this.local.end && `${slot}.end` };
  }
}
