/**
 * Missing values. In a column that `isNullable`, one pattern of a cell's 64 bits stands for them. As a
 * double it is a nan that no arithmetic gives, and as an integer it has 19 digits.
 */
import { bytes, kernel, MISSING_HIGH, MISSING_LOW, textOf, words } from "../memory/mod.ts";
import { type Rows, setSlice } from "./_rows.ts";
import type { ColumnType } from "./_types.ts";

/** What other programs write for a missing number, besides nothing and `-`. */
export const MISSING_MARKERS = ["NA", "N/A", "n/a", "#N/A", "NULL", "null", "\\N"];
const LONGEST_MARKER = 4;

/** The text of the one integer that a nullable column cannot hold. */
export const MISSING_INTEGER = `${BigInt(MISSING_HIGH) << 32n | BigInt(MISSING_LOW)}`;

/** Whether a heap string is one of the words for a missing number. */
export function isMissingMarker(start: number, end: number): boolean {
  return end - start <= LONGEST_MARKER && MISSING_MARKERS.includes(textOf(start, end));
}

/** Whether every value of this type fills its 64 bits wherever it is kept, as the pattern does. */
export function canBeMissing(type: ColumnType | undefined): boolean {
  return type === "F" || type === "L" || type === "LS";
}

export function isMissing(cell: number): boolean {
  return words[(cell >> 2) + 1] === MISSING_HIGH && words[cell >> 2] === MISSING_LOW;
}

export function storeMissing(cell: number): void {
  setSlice(cell, MISSING_LOW, MISSING_HIGH);
}

/** Where text may be NULL, as in SQL, that is this one byte, which no valid text has. */
export const NULL_TEXT_BYTE = 0xff;

export function isNullText(cell: number): boolean {
  const start = words[cell >> 2];
  return words[(cell >> 2) + 1] === start + 1 && bytes[start] === NULL_TEXT_BYTE;
}

/** Whether the first cell of any of the rows is missing. */
export function hasMissing({ start, stride, count }: Rows): boolean {
  return kernel.hasMissing(start, stride, count) !== 0;
}
