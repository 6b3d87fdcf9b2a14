/** Conversions from one type to another. */
import {
  bytes,
  DOT,
  findByte,
  give,
  giveScratch,
  isBlank,
  isDigit,
  MINUS,
  returned,
  scratch,
  shown,
} from "../../memory/mod.ts";
import { RecordError, usageError } from "../../messages/mod.ts";
import {
  type ColumnType,
  type Integer,
  IPV6_SIZE,
  LONGEST_ADDRESS,
  LONGEST_NUMBER,
  parseAddress,
  parseDouble,
  parseInteger,
  printAddress,
  printFloat,
  printInteger,
  RANGE,
  truncate,
} from "../../values/mod.ts";
import { toFloat, toInteger } from "../_coerce.ts";
import { call, type Node } from "../_tree.ts";
import type { Call, ExpressionFunction } from "./call.ts";

/** Gives a string without the blanks around it. A lone `-`, which logs write for nothing, gives nothing. */
function essence(start: number, end: number): number {
  while (start < end && isBlank(bytes[start])) start++;
  while (start < end && isBlank(bytes[end - 1])) end--;
  return give(start, end - start === 1 && bytes[start] === MINUS ? start : end);
}

function textToFloat(start: number, end: number): number {
  const first = essence(start, end);
  const value = first === returned.end ? 0 : parseDouble(first, returned.end);
  if (value === undefined) throw new RecordError(`${shown(start, end)} is not a number`);
  return value;
}

/** The integer before a plain fraction. By way of a float, a long one would be rounded. */
function wholePart(start: number, end: number): Integer | undefined {
  const point = findByte(DOT, start, end);
  for (let at = point + 1; at < end; at++) if (!isDigit(bytes[at])) return undefined;
  return parseInteger(start, point);
}

function textToInteger(start: number, end: number): Integer {
  const first = essence(start, end);
  const last = returned.end;
  const exact = parseInteger(first, last) ?? wholePart(first, last);
  if (exact !== undefined) return exact;
  const value = textToFloat(start, end);
  if (value > RANGE.LS.min && value <= RANGE.L.max) return truncate(value);
  throw new RecordError(`${shown(start, end)} does not fit in a 64-bit integer`);
}

function textToAddress(start: number, end: number): number {
  const out = scratch.reserve(IPV6_SIZE);
  const outEnd = parseAddress(essence(start, end), returned.end, out);
  if (outEnd < 0) throw new RecordError(`${shown(start, end)} is not an IP address`);
  return giveScratch(out, outEnd);
}

/** The bytes of an address that is written in an expression. */
export function addressOf(text: Uint8Array): Uint8Array {
  try {
    return bytes.slice(textToAddress(scratch.add(text), scratch.top), returned.end);
  } catch (error) {
    throw error instanceof RecordError ? usageError(error.message) : error;
  }
}

function integerToText(value: Integer): number {
  const out = scratch.reserve(LONGEST_NUMBER);
  return giveScratch(out, printInteger(value, out));
}

function floatToText(value: number): number {
  const out = scratch.reserve(LONGEST_NUMBER);
  return giveScratch(out, printFloat(value, out));
}

function addressToText(start: number, end: number): number {
  const out = scratch.reserve(LONGEST_ADDRESS);
  return giveScratch(out, printAddress(start, end, out));
}

/** A string, read as a value for a column of this type. */
export function textAs(type: ColumnType, text: Node): Node {
  if (type === "S") return text;
  if (type === "IP") return call("address", textToAddress, text);
  return type === "F" ? call("float", textToFloat, text) : call("integer", textToInteger, text);
}

function stringOrNumber(args: Call): Node {
  if (args.value(0).type === "address") throw args.mustBe(0, "a string or a number");
  return args.value(0);
}

export const CONVERSION_FUNCTIONS: readonly ExpressionFunction[] = [
  {
    syntax: "ToI(Value)",
    help: "A string or number as an integer, cut toward zero.",
    bind(args) {
      const value = stringOrNumber(args);
      return value.type === "string" ? textAs("LS", value) : toInteger(value);
    },
  },
  {
    syntax: "ToF(Value)",
    help: "A string or number as a float.",
    bind(args) {
      const value = stringOrNumber(args);
      return value.type === "string" ? textAs("F", value) : toFloat(value);
    },
  },
  {
    syntax: "ToS(Value)",
    help: "Any value as a string, as the output would print it.",
    bind(args) {
      const value = args.value(0);
      if (value.type === "string") return value;
      const print = value.type === "address"
        ? addressToText
        : value.type === "float"
        ? floatToText
        : integerToText;
      return call("string", print, value);
    },
  },
  {
    syntax: "ToIP(Value)",
    help: "A string as an IP address.",
    bind: (args) => args.value(0).type === "address" ? args.value(0) : textAs("IP", args.string(0)),
  },
  {
    syntax: "Eval(Value)",
    help: "The value itself, as older filters had to write it.",
    bind: (args) => args.value(0),
  },
];
