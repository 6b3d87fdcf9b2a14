/** Columns and variables that live in variables of the generated code. */
import {
  type Code,
  LONG_STRING,
  move,
  type Operand,
  type Room,
  spareRooms,
  type Variable,
} from "../expr/mod.ts";
import { allocate, bytes, enlarge, give, release } from "../memory/mod.ts";
import { warnOnce } from "../messages/mod.ts";
import { type Column, type ColumnType, isSlice } from "../values/mod.ts";

/** Keeps a variable's string when the input and the scratch area that it points into are reused. */
export class StringKeeper {
  /** Another variable may still point into the current region, so the next copy goes to the other. */
  private regions = [allocate(0), allocate(0)];
  private readonly room: Room = { start: 0, end: 0 };

  keep(start: number, end: number): number {
    const length = end - start;
    if (start !== this.regions[0].start) {
      this.regions = [enlarge(this.regions[1], length), this.regions[0]];
      bytes.copyWithin(this.regions[0].start, start, end);
    }
    const [current] = this.regions;
    this.room.start = current.start + length;
    this.room.end = current.start + current.size;
    if (length >= LONG_STRING) spareRooms.add(this.room);
    return give(current.start, this.room.start);
  }

  dispose(): void {
    spareRooms.delete(this.room);
    this.regions.forEach(release);
  }
}

export class LocalVariable implements Variable {
  name: string;
  readonly type: ColumnType;
  /** Whether the code written so far reads or changes it. */
  isRead = false;
  isWritten = false;
  /** Binding may set these two. The code is written only afterwards. */
  isNullable: boolean;
  isTestedForMissing = false;
  private readonly local: Operand;
  private keeper?: StringKeeper;

  /** `identifier` is its name in the generated code. */
  constructor({ name, type, isNullable = false }: Column, identifier: string) {
    this.name = name;
    this.type = type;
    this.isNullable = isNullable;
    this.local = { value: identifier, end: isSlice(type) ? `${identifier}End` : undefined };
  }

  read(code: Code): Operand {
    const { missing } = this.carry(code);
    if (missing !== undefined && !this.isTestedForMissing) {
      code.line(`if (${missing}) ${code.constant(this.warnOfZero)}();`);
    }
    return this.local;
  }

  carry(_code: Code): Operand {
    this.isRead = true;
    return this.locals;
  }

  readonly write = (code: Code, operand: Operand): void => {
    this.isWritten = true;
    move(code, this.locals, operand);
  };

  declare(code: Code, first: Operand = { value: "0", end: "0" }): void {
    const { value, end, missing } = this.locals;
    code.line(
      `let ${value} = ${first.value}${end === undefined ? "" : `, ${end} = ${first.end}`};`,
    );
    if (missing !== undefined) code.line(`let ${missing} = ${first.missing ?? false};`);
  }

  /** Writes code that makes its value outlast the current batch. */
  emitKeep(code: Code): void {
    if (this.local.end === undefined) return;
    this.keeper ??= new StringKeeper();
    move(
      code,
      this.local,
      code.keepSlice(`${code.constant(this.keeper)}.keep(${this.local.value}, ${this.local.end})`),
    );
  }

  dispose(): void {
    this.keeper?.dispose();
  }

  private get locals(): Operand {
    return this.isNullable ? { ...this.local, missing: `${this.local.value}Missing` } : this.local;
  }

  private hasWarned = false;
  private readonly warnOfZero = (): void => {
    if (this.hasWarned) return;
    this.hasWarned = true;
    warnOnce(
      `warning: column ${this.name} has missing values, which count as 0 here; drop them with ` +
        `-filt '!IsNull(${this.name})', or choose their value with IfNull(${this.name}, 0)`,
    );
  };
}
