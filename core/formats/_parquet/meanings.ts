/** What the values of a stored column stand for, and the column type that holds them. */
import type { SchemaElement } from "hyparquet";
import type { ColumnType } from "../../values/mod.ts";
import type { Meaning, Node } from "./plan.ts";

const PER_SECOND: Record<string, number> = { MILLIS: 1e3, MICROS: 1e6, NANOS: 1e9 };
/** Every decimal of so many digits comes back from a double, and so many fit in type LS. */
const FLOAT_DIGITS = 15;
const INTEGER_DIGITS = 18;
/** The highest power of ten that a double holds exactly. */
const HIGHEST_FLOAT_SCALE = 22;

/** The largest magnitude in a column by the file's statistics, or Infinity if they do not tell. */
export type Magnitude = () => number;

function decimalOf(element: SchemaElement, magnitude: Magnitude): Meaning {
  const { logical_type: logical } = element;
  const { scale = 0, precision = Infinity } = logical?.type === "DECIMAL" ? logical : element;
  const hasAtMost = (digits: number) => precision <= digits || magnitude() < 10 ** (digits - scale);
  if (scale === 0 && hasAtMost(INTEGER_DIGITS)) return { kind: "decimal", scale, type: "LS" };
  const isFloat = scale >= 0 && scale <= HIGHEST_FLOAT_SCALE && hasAtMost(FLOAT_DIGITS);
  return { kind: "decimal", scale, type: isFloat ? "F" : "S" };
}

function integerOf({ logical_type: logical, converted_type: converted }: SchemaElement): Meaning {
  if (logical?.type === "DATE" || converted === "DATE") return { kind: "date" };
  if (logical?.type === "TIME") return { kind: "time", perSecond: PER_SECOND[logical.unit] };
  if (logical?.type === "TIMESTAMP") {
    const kind = logical.isAdjustedToUTC ? "instant" : "timestamp";
    return { kind, perSecond: PER_SECOND[logical.unit] };
  }
  const [name, unit] = converted?.split("_") ?? [];
  if (name === "TIME") return { kind: "time", perSecond: PER_SECOND[unit] };
  if (name === "TIMESTAMP") return { kind: "instant", perSecond: PER_SECOND[unit] };
  const isUnsigned = logical?.type === "INTEGER" ? !logical.isSigned : name === "UINT";
  return { kind: isUnsigned ? "unsigned" : "signed" };
}

/** An annotation that is unknown, or does not suit the physical type, is passed over. */
export function meaningOf(element: SchemaElement, magnitude: Magnitude): Meaning {
  const { type, type_length: length } = element;
  if (type === "BOOLEAN") return { kind: "boolean" };
  if (type === "FLOAT" || type === "DOUBLE") return { kind: "float" };
  if (type === "INT96") return { kind: "int96" };
  const annotation = element.logical_type?.type ?? element.converted_type;
  if (annotation === "DECIMAL") return decimalOf(element, magnitude);
  if (type === "INT32" || type === "INT64") return integerOf(element);
  if (annotation === "JSON") return { kind: "json" };
  if (type === "BYTE_ARRAY") return { kind: "bytes" };
  if (annotation === "UUID" && length === 16) return { kind: "uuid" };
  if (annotation === "FLOAT16" && length === 2) return { kind: "float16" };
  return { kind: element.converted_type === "INTERVAL" && length === 12 ? "interval" : "bytes" };
}

export function columnTypeOf(node: Node): ColumnType {
  if (node.kind !== "leaf") return "S";
  const { meaning, physical } = node;
  if (meaning.kind === "decimal") return meaning.type;
  if (meaning.kind === "float" || meaning.kind === "float16") return "F";
  if (meaning.kind === "unsigned" && physical === "INT64") return "L";
  return meaning.kind === "signed" || meaning.kind === "unsigned" ? "LS" : "S";
}
