/**
 * Turning a column of text into cells. The kernel does the usual forms; it stops at anything else,
 * and the single-value parsers decide whether that is a rare form or a mistake.
 */
import { type Arena, bytes, doubles, isDigit, kernel, MINUS, words } from "../memory/mod.ts";
import { IPV4_SIZE, IPV6_SIZE, parseAddress } from "./_address.ts";
import { RANGE, storeInteger } from "./integer.ts";
import { isMissing, isMissingMarker, storeMissing } from "./_missing.ts";
import { parseDouble, parseInteger } from "./_parse.ts";
import { rejectionOf } from "./_rejection.ts";
import { setSlice } from "./_rows.ts";
import { type ColumnType, packedSize } from "./_types.ts";

type ConvertedType = Exclude<ColumnType, "S">;

interface Mode {
  readonly hex: boolean;
  /** False if the caller wants only the check, and will not read the cells. */
  readonly keep: boolean;
  /** Whether an empty field, a `-` and the markers are missing values. */
  readonly isNullable?: boolean;
}

function parseFloatField(start: number, end: number, hex: boolean): number | undefined {
  if (hex) {
    const integer = parseInteger(start, end, true);
    return integer === undefined ? undefined : Number(integer);
  }
  const value = parseDouble(start, end);
  const overflowed = value !== undefined && !Number.isFinite(value) && isDigit(bytes[end - 1]);
  return overflowed ? undefined : value;
}

/** Converts one cell, or returns false and leaves it as it is. */
function convertCell(type: ConvertedType, mode: Mode, cell: number, arena: Arena): boolean {
  const { hex, isNullable } = mode;
  const start = words[cell >> 2];
  const end = words[(cell >> 2) + 1];
  const isAbsent = start === end || (start + 1 === end && bytes[start] === MINUS);
  if (isNullable && (isAbsent || isMissingMarker(start, end))) {
    storeMissing(cell);
  } else if (isAbsent) {
    storeInteger(cell, 0);
  } else if (type === "IP") {
    const out = arena.reserve(IPV6_SIZE);
    const outEnd = parseAddress(start, end, out);
    if (outEnd < 0) return false;
    words[cell >> 2] = out;
    words[(cell >> 2) + 1] = arena.top = outEnd;
  } else if (type === "F") {
    const value = parseFloatField(start, end, hex);
    if (value === undefined) return false;
    doubles[cell >> 3] = value;
  } else {
    const value = parseInteger(start, end, hex);
    if (value === undefined || value < RANGE[type].min || value > RANGE[type].max) return false;
    storeInteger(cell, value);
    if (isNullable && isMissing(cell)) {
      setSlice(cell, start, end);
      return false;
    }
  }
  return true;
}

/** Converts cells in the kernel up to the first that it cannot do, and returns their number. */
function convertRun(
  type: ConvertedType,
  { hex, keep, isNullable = false }: Mode,
  cell: number,
  stride: number,
  count: number,
  arena: Arena,
): number {
  if (type === "IP") {
    const done = kernel.convertAddresses(cell, stride, count, arena.reserve(count * IPV4_SIZE));
    arena.top += done * IPV4_SIZE;
    return done;
  }
  if (type === "F") {
    if (hex) return 0;
    if (!keep) return kernel.checkDoubles(cell, stride, count);
    return kernel.convertDoubles(cell, stride, count, isNullable);
  }
  const bits = packedSize(type) * 8;
  const isSigned = type === "IS" || type === "LS";
  return kernel.convertIntegers(cell, stride, count, bits, isSigned, hex, isNullable);
}

/**
 * Turns `count` cells that hold text, `stride` bytes apart, into cells of `type`, in place. An empty
 * field and a lone `-` are zero or missing. A bad field goes to `reject` with the reason, and then becomes zero.
 * The bytes of addresses go into `arena`.
 */
export function convertColumn(
  type: ConvertedType,
  mode: Mode,
  cell: number,
  stride: number,
  count: number,
  arena: Arena,
  reject: (row: number, reason: string) => void,
): void {
  for (let row = 0; row < count; row++) {
    row += convertRun(type, mode, cell + row * stride, stride, count - row, arena);
    if (row === count) return;
    const stopped = cell + row * stride;
    if (convertCell(type, mode, stopped, arena)) continue;
    const reason = rejectionOf(type, mode.hex, words[stopped >> 2], words[(stopped >> 2) + 1]);
    reject(row, reason);
    storeInteger(stopped, 0);
  }
}
