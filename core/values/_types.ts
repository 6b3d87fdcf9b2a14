/**
 * The column types, and how their values are held.
 *
 * In a batch every value is one 8-byte *cell*, and a cell of zeros is the type's zero:
 *
 * | type         | cell                                       | in compiled rules |
 * | ------------ | ------------------------------------------ | ----------------- |
 * | S            | start and end address, 32 bits each        | two numbers       |
 * | IP           | the same, of 4 or 16 bytes; none: 0.0.0.0  | two numbers       |
 * | F            | a double                                   | a number          |
 * | I, IS, L, LS | a 64-bit integer                           | an `Integer`      |
 */
export const COLUMN_TYPES = ["S", "F", "L", "LS", "I", "IS", "IP"] as const;
export type ColumnType = typeof COLUMN_TYPES[number];
export type IntegerType = "L" | "LS" | "I" | "IS";

export const CELL_SIZE = 8;

/** An exact integer: a number where it is a safe integer, and a bigint only where it is not. */
export type Integer = number | bigint;

export interface Column {
  readonly name: string;
  readonly type: ColumnType;
  /** Whether its type was found from the data, and not given by the user. */
  readonly isDetected?: boolean;
  /** Whether its values may be missing, as `_missing.ts` describes. */
  readonly isNullable?: boolean;
}

export function isInteger(type: ColumnType): type is IntegerType {
  return type === "I" || type === "IS" || type === "L" || type === "LS";
}

export function isNumeric(type: ColumnType): type is IntegerType | "F" {
  return type === "F" || isInteger(type);
}

/** Whether a cell of this type points to bytes elsewhere on the heap. */
export function isSlice(type: ColumnType): type is "S" | "IP" {
  return type === "S" || type === "IP";
}

/** The bytes that a value takes where it is packed. For a string or address, those of its length or id. */
export function packedSize(type: ColumnType): number {
  return type === "F" || type === "L" || type === "LS" ? 8 : 4;
}
