/** The columns that a module holds: they turn the engine's values into plain ones, and back. */
import {
  allocate,
  bytes,
  give,
  returned,
  scratch,
  type SharedArena,
  textOf,
  words,
} from "../memory/mod.ts";
import {
  type Column,
  type ColumnType,
  type Integer,
  IPV4_SIZE,
  IPV6_SIZE,
  isSlice,
  LONGEST_ADDRESS,
  normalize,
  parseAddress,
  printAddress,
  readCell,
  setSlice,
  truncate,
  WRAP,
  writeCell,
} from "../values/mod.ts";
import type * as api from "./api.ts";
import type { Module, Reach } from "./_module.ts";

/** Where a column's value is. A string or address is read by the convention of `give`. */
export interface Slot {
  read(): Integer;
  /** A string is the last thing in the scratch area. A slot that keeps a copy may free it. */
  write(value: Integer, end: number): void;
}

const LAST_ASCII = 0x7f;
const MOST_BYTES_PER_UNIT = 3;
const encoder = new TextEncoder();
/** Not in the scratch area, in whose free part the address itself may lie. */
const addressRoom = allocate(LONGEST_ADDRESS).start;

/** `Slot.read` for a value in a cell. */
export function readCellSlot(type: ColumnType, cell: number): Integer {
  if (isSlice(type)) return give(words[cell >> 2], words[(cell >> 2) + 1]);
  return readCell(type, cell) as Integer;
}

export function writeCellSlot(type: ColumnType, cell: number, value: Integer, end: number): void {
  if (isSlice(type)) setSlice(cell, value as number, end);
  else writeCell(type, cell, value);
}

function misfit({ name, type }: Column, value: unknown): Error {
  const shown = Deno.inspect(value, { breakLength: Infinity, strAbbreviateSize: 40, depth: 0 });
  return new TypeError(`${name} (${type}) cannot hold ${shown}`);
}

function placeText(text: string, arena: SharedArena): number {
  const room = text.length * MOST_BYTES_PER_UNIT;
  const start = arena.reserve(room);
  let length = 0;
  for (; length < text.length && text.charCodeAt(length) <= LAST_ASCII; length++) {
    bytes[start + length] = text.charCodeAt(length);
  }
  if (length < text.length) {
    length = encoder.encodeInto(text, bytes.subarray(start, start + room)).written;
  }
  return give(start, arena.top = start + length);
}

function placeSlice(column: Column, value: unknown, arena: SharedArena): number {
  if (value instanceof Uint8Array) {
    const fits = column.type === "S" || value.length === IPV4_SIZE || value.length === IPV6_SIZE;
    if (fits) return give(arena.add(value), arena.top);
  } else if (typeof value === "string") {
    const text = placeText(value, arena);
    if (column.type === "S") return text;
    const start = arena.reserve(IPV6_SIZE);
    const end = parseAddress(text, returned.end, start);
    if (end >= 0) return give(start, arena.top = end);
  }
  throw misfit(column, value);
}

/** A module's value as the column holds it. A string goes into `arena`, and is returned by `give`. */
export function engineValue(column: Column, value: unknown, arena: SharedArena): Integer {
  const { type } = column;
  if (isSlice(type)) return placeSlice(column, value, arena);
  if (typeof value === "bigint") {
    return type === "F" ? Number(value) : WRAP[type](normalize(BigInt.asIntN(64, value)));
  }
  if (typeof value === "number") {
    if (type === "F") return value;
    if (Number.isFinite(value)) return WRAP[type](truncate(value));
  }
  throw misfit(column, value);
}

function addressText(start: number, end: number): string {
  return textOf(addressRoom, printAddress(start, end, addressRoom));
}

class ColumnHandle implements api.Column {
  readonly name: string;
  readonly type: ColumnType;
  readonly #module: Module;
  readonly #slot: Slot;
  readonly #reach: Reach;

  constructor(module: Module, { name, type }: Column, slot: Slot, reach: Reach) {
    this.name = name;
    this.type = type;
    this.#module = module;
    this.#slot = slot;
    this.#reach = reach;
  }

  get value(): api.Value {
    this.#module.require(this.#reach, this.name);
    const value = this.#slot.read();
    if (this.type === "S") return textOf(value as number, returned.end);
    return this.type === "IP" ? addressText(value as number, returned.end) : value;
  }

  set value(value: api.Argument) {
    this.#module.require(this.#reach, this.name);
    this.#slot.write(engineValue(this, value, scratch), returned.end);
  }

  get bytes(): Uint8Array {
    this.#module.require(this.#reach, this.name);
    if (!isSlice(this.type)) throw new TypeError(`${this.name} is a number, and has no bytes`);
    const start = this.#slot.read() as number;
    const isNoAddress = this.type === "IP" && start === returned.end;
    return isNoAddress ? new Uint8Array(IPV4_SIZE) : bytes.slice(start, returned.end);
  }

  set bytes(content: Uint8Array) {
    this.value = content;
  }
}

/** A column with the place of its value, and what must be at hand to use it. */
export interface Found {
  readonly column: Column;
  readonly slot: Slot;
  readonly reach: Reach;
}

/** Makes a method like `Context.column` of a function that finds columns by name. */
export function columnLookup(
  module: Module,
  method: string,
  find: (name: string) => Found,
): api.Context["column"] {
  return <T extends api.Type>(name: string, type?: T) => {
    module.requireInit(method);
    if (typeof name !== "string") {
      throw new TypeError(`${method}() needs a name, not ${name}; is an argument missing?`);
    }
    const { column, slot, reach } = find(name);
    if (type !== undefined && column.type !== String(type).toUpperCase()) {
      throw new TypeError(`${name} has type ${column.type}, not ${type}`);
    }
    return Object.freeze(new ColumnHandle(module, column, slot, reach)) as api.Column<T>;
  };
}
