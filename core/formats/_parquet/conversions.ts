/** Turns cells as they are stored into what they stand for. */
import {
  type Arena,
  bytes,
  doubles,
  kernel,
  putAscii,
  TimeKind,
  view,
  words,
} from "../../memory/mod.ts";
import { Exit, ToolError } from "../../messages/mod.ts";
import {
  hasMissing,
  type Integer,
  loadSigned,
  loadUnsigned,
  LONGEST_NUMBER,
  MISSING_INTEGER,
  printInteger,
  printShortest,
  type Rows,
  setSlice,
  storeInteger,
} from "../../values/mod.ts";
import { damaged } from "./faults.ts";
import type { Leaf } from "./plan.ts";

/** Changes the first cell of each row in place. None of them is null. New text goes to `arena`. */
export type Conversion = (rows: Rows, arena: Arena) => void;

const TIME_KINDS = {
  date: TimeKind.Date,
  time: TimeKind.Time,
  timestamp: TimeKind.Timestamp,
  instant: TimeKind.Instant,
  int96: TimeKind.Int96,
};
const LONGEST_TIME = 48;

function eachCell(convert: (cell: number, arena: Arena) => void): Conversion {
  return ({ start, stride, count }, arena) => {
    for (let row = 0; row < count; row++) convert(start + row * stride, arena);
  };
}

function printing(print: (cell: number, out: number) => number): Conversion {
  return eachCell((cell, arena) => {
    const out = arena.reserve(LONGEST_NUMBER);
    setSlice(cell, out, arena.top = print(cell, out));
  });
}

function spelling(spell: (cell: number) => string): Conversion {
  return eachCell((cell, arena) => {
    const text = spell(cell);
    const out = arena.reserve(text.length);
    setSlice(cell, out, arena.top = putAscii(text, out));
  });
}

function timeText(kind: TimeKind, perSecond: number): Conversion {
  return ({ start, stride, count }, arena) => {
    const out = arena.reserve(count * LONGEST_TIME);
    const end = kernel.printTimes(kind, perSecond, start, stride, count, out);
    if (end === 0 && count > 0) throw damaged("a time is not within a day");
    arena.top = end;
  };
}

/** The integer whose bytes a cell points to, in two's complement with the highest first. */
function loadBigEndian(cell: number): Integer {
  const start = words[cell >> 2];
  const end = words[(cell >> 2) + 1];
  let value = start < end ? view.getInt8(start) : 0;
  for (let at = start + 1; at < end; at++) value = value * 256 + bytes[at];
  if (Math.abs(value) < 2 ** 52) return value;
  return BigInt.asIntN((end - start) * 8, BigInt(`0x${bytes.subarray(start, end).toHex()}`));
}

function decimalText(unscaled: Integer, scale: number): string {
  if (scale <= 0) return `${unscaled}${unscaled === 0 ? "" : "0".repeat(-scale)}`;
  const digits = String(unscaled < 0 ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0 ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

function decimal({ physical }: Leaf, scale: number, type: "LS" | "F" | "S"): Conversion {
  const load = physical === "INT32" || physical === "INT64" ? loadSigned : loadBigEndian;
  if (type === "S") return spelling((cell) => decimalText(load(cell), scale));
  // Both operands are exact, so the quotient is the double that the text would give.
  const divisor = Number(`1e${scale}`);
  if (type === "F") return eachCell((cell) => doubles[cell >> 3] = Number(load(cell)) / divisor);
  return eachCell((cell) => {
    const value = load(cell);
    if (Math.abs(Number(value)) > 1e18) throw damaged("a decimal is larger than the footer says");
    storeInteger(cell, value);
  });
}

function uuidText(cell: number): string {
  const hex = bytes.subarray(words[cell >> 2], words[(cell >> 2) + 1]).toHex();
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

function intervalText(cell: number): string {
  const part = (index: number) => view.getUint32(words[cell >> 2] + index * 4, true);
  return `P${part(0)}M${part(1)}DT${part(2) / 1000}S`;
}

function loadFloat16(cell: number): number {
  return view.getFloat16(words[cell >> 2], true);
}

const refuseMissingPattern: Conversion = (rows) => {
  if (!hasMissing(rows)) return;
  throw new ToolError(
    Exit.inputProcessing,
    `${MISSING_INTEGER} stands for a missing value; give the column type S in -d`,
  );
};

/** What gives a leaf's values their column type, or makes them text. Nothing if they have it. */
export function conversionOf(leaf: Leaf, asText: boolean): Conversion | undefined {
  const { meaning } = leaf;
  switch (meaning.kind) {
    case "signed":
    case "unsigned": {
      const load = meaning.kind === "signed" ? loadSigned : loadUnsigned;
      if (asText) return printing((cell, out) => printInteger(load(cell), out));
      return leaf.physical === "INT64" ? refuseMissingPattern : undefined;
    }
    case "float":
      return asText ? printing((cell, out) => printShortest(doubles[cell >> 3], out)) : undefined;
    case "float16":
      if (asText) return printing((cell, out) => printShortest(loadFloat16(cell), out));
      return eachCell((cell) => doubles[cell >> 3] = loadFloat16(cell));
    case "decimal":
      return decimal(leaf, meaning.scale, asText ? "S" : meaning.type);
    case "date":
    case "int96":
      return timeText(TIME_KINDS[meaning.kind], 1);
    case "time":
    case "timestamp":
    case "instant":
      return timeText(TIME_KINDS[meaning.kind], meaning.perSecond);
    case "uuid":
      return spelling(uuidText);
    case "interval":
      return spelling(intervalText);
    default:
      return undefined;
  }
}
