/** The conversions that happen without being asked for: among numbers, and to true or false. */
import { usageError } from "../messages/mod.ts";
import {
  type Column,
  type IntegerType,
  isInteger,
  isZeroAddress,
  truncate,
  WRAP,
} from "../values/mod.ts";
import {
  asOperator,
  call,
  magnitudeOf,
  native,
  type Node,
  not,
  type ValueType,
  valueTypeOf,
  type Variable,
} from "./_tree.ts";

export const TYPE_NAMES: Readonly<Record<ValueType, string>> = {
  boolean: "a number",
  integer: "a number",
  float: "a number",
  string: "a string",
  address: "an IP address",
};

export function isNumber({ type }: { type: ValueType }): boolean {
  return type === "boolean" || type === "integer" || type === "float";
}

/** A number as an integer or a float: true and false become 1 and 0. */
export function toNumber(node: Node): Node {
  return node.type === "boolean" ? native("integer", (value) => `${value} ? 1 : 0`, node) : node;
}

export function toFloat(node: Node): Node {
  if (node.type === "float") return node;
  return native(
    "float",
    (value) => `typeof ${value} === "number" ? ${value} : Number(${value})`,
    node,
  );
}

export function toInteger(node: Node): Node {
  return node.type === "float" ? call("integer", truncate, node) : toNumber(node);
}

/** A number that is not zero, a string that is not empty, or an address that is not all zeros. */
export function toBoolean(node: Node): Node {
  if (node.type === "boolean") return node;
  if (node.type === "address") return not(call("boolean", isZeroAddress, node));
  if (node.type === "string") return native("boolean", (start, end) => `${start} !== ${end}`, node);
  return native("boolean", (value) => `${value} !== 0`, node);
}

const CONVERTERS: Record<string, string> = {
  string: "ToS",
  address: "ToIP",
  float: "ToF",
  integer: "ToI",
};

function wrapped(type: IntegerType, node: Node): Node {
  if (node.magnitude === undefined || magnitudeOf(type) === undefined) {
    return call("integer", WRAP[type], node);
  }
  return native("integer", (value) => type === "I" ? `${value} >>> 0` : `${value} | 0`, node);
}

/** A value as a column of this type would hold it. */
export function toColumn({ name, type }: Column, node: Node): Node {
  const wanted = valueTypeOf(type);
  if (TYPE_NAMES[wanted] !== TYPE_NAMES[node.type]) {
    const remedy = `convert it with ${CONVERTERS[wanted]}()`;
    throw usageError(`${name} (${type}) cannot hold ${TYPE_NAMES[node.type]}; ${remedy}`);
  }
  if (node.kind === "read" && node.variable.type === type) return node;
  if (isInteger(type)) return asOperator("wrap", wrapped(type, toInteger(node)));
  return type === "F" ? toFloat(node) : node;
}

/** Stores a value in a variable. The step's own value is true. */
export function assign(variable: Variable, value: Node): Node {
  if (variable.write === undefined) {
    throw usageError(`${variable.name} is part of the key, and cannot be changed`);
  }
  return { kind: "assign", type: "boolean", variable, value: toColumn(variable, value) };
}
