/** Why a field is not a value of its column's type, and what to do about it. */
import { scratch, shown, textOf, withoutBlanks } from "../memory/mod.ts";
import { IPV6_SIZE, parseAddress } from "./_address.ts";
import { RANGE } from "./integer.ts";
import { MISSING_INTEGER } from "./_missing.ts";
import { parseDouble, parseInteger } from "./_parse.ts";
import type { ColumnType, Integer, IntegerType } from "./_types.ts";

const INTEGER = /^[+-]?\d+$/;
const HEX_INTEGER = /^[+-]?(0x)?[\da-f]+$/i;
const PREFIXED_HEX_INTEGER = /^[+-]?0x[\da-f]+$/i;
const WITH_COMMAS = /^[+-]?[\d.]+(,[\d.]+)+$/;

/** The types to suggest in place of each, the nearest first. */
const WIDER: Record<IntegerType, IntegerType[]> = {
  I: ["IS", "L", "LS"],
  IS: ["LS", "L"],
  L: ["LS"],
  LS: ["L"],
};

export function outOfRange(type: IntegerType, value: Integer | undefined): string {
  const wider = value === undefined
    ? undefined
    : WIDER[type].find((other) => value >= RANGE[other].min && value <= RANGE[other].max);
  const { min, max } = RANGE[type];
  return `is out of range (${min} to ${max}); use type ${wider ?? "F or S"}`;
}

function hexFault(type: IntegerType | "F", start: number, end: number): string {
  if (!HEX_INTEGER.test(textOf(start, end))) return "is not a hexadecimal integer";
  const value = parseInteger(start, end, true);
  if (type === "F" || value === undefined) return "does not fit in 64 bits; use type S";
  return outOfRange(type, value);
}

function decimalFault(type: IntegerType | "F", start: number, end: number): string {
  const text = textOf(start, end);
  const value = parseDouble(start, end);
  if (value !== undefined) {
    if (type === "F") return "is out of range (up to about 1.8e308); use type S";
    if (text === MISSING_INTEGER) return "stands for a missing value; use type S";
    if (INTEGER.test(text)) return outOfRange(type, parseInteger(start, end));
    return Number.isInteger(value)
      ? "has a decimal point or an exponent; use type F"
      : "is not a whole number; use type F";
  }
  if (PREFIXED_HEX_INTEGER.test(text)) return "is hexadecimal; add the hex attribute";
  if (WITH_COMMAS.test(text)) {
    return "has a comma; add the attribute decimal=, for a decimal comma, or grouping=, for thousands";
  }
  return "is not a number";
}

/** Whether the text has the form of the type's values, whatever its size. */
function looksRight(type: ColumnType, hex: boolean, start: number, end: number): boolean {
  const text = textOf(start, end);
  if (text === "" || text === "-") return true;
  if (type === "IP") return parseAddress(start, end, scratch.reserve(IPV6_SIZE)) >= 0;
  return hex ? HEX_INTEGER.test(text) : parseDouble(start, end) !== undefined;
}

function faultOf(type: Exclude<ColumnType, "S">, hex: boolean, start: number, end: number): string {
  const [first, last] = withoutBlanks(start, end);
  if (last - first < end - start && looksRight(type, hex, first, last)) {
    return "has blanks around it; add the trm attribute";
  }
  if (type === "IP") return "is not an IP address";
  return hex ? hexFault(type, start, end) : decimalFault(type, start, end);
}

/** The reason to give for a field that could not be converted. It begins with the field. */
export function rejectionOf(
  type: Exclude<ColumnType, "S">,
  hex: boolean,
  start: number,
  end: number,
): string {
  return `${shown(start, end)} ${faultOf(type, hex, start, end)}`;
}
