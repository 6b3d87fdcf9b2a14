/** What each operator does for each type of operand. */
import { compareFolded, compareText, equalText } from "../memory/mod.ts";
import { type ToolError, usageError } from "../messages/mod.ts";
import * as integer from "../values/integer.ts";
import { compareAddresses } from "../values/mod.ts";
import { isNumber, toBoolean, toFloat, toInteger, toNumber, TYPE_NAMES } from "./_coerce.ts";
import { concatenate } from "./_concatenate.ts";
import { matchPattern } from "./_functions/comparison.ts";
import { addressOf } from "./_functions/conversion.ts";
import type { Scope } from "./_scope.ts";
import {
  asOperator,
  call,
  constant,
  native,
  type Node,
  not,
  type Runtime,
  type ValueType,
} from "./_tree.ts";

const ON_INTEGERS: Record<string, Runtime> = {
  "+": integer.add,
  "-": integer.subtract,
  "*": integer.multiply,
  "/": integer.divide,
  "%": integer.remainder,
  "&": integer.bitAnd,
  "|": integer.bitOr,
  "^": integer.bitXor,
};

const NUMBERS_ONLY = /[-*/%&|^]/;

function mismatch(operator: string, left: Node, right: Node): ToolError {
  const types = [left.type, right.type];
  let remedy = "";
  if (types.includes("string") && types.some((type) => type !== "string")) {
    const converter = types.includes("address") ? "ToIP()" : "ToI() or ToF()";
    remedy = `; convert the string with ${converter}`;
    if (!NUMBERS_ONLY.test(operator)) remedy += ", or the other side with ToS()";
  }
  return usageError(
    `${operator} cannot take ${TYPE_NAMES[left.type]} and ${TYPE_NAMES[right.type]}${remedy}`,
  );
}

function infix(type: ValueType, operator: string, left: Node, right: Node): Node {
  const write = (first: string, second: string) => `${first} ${operator} ${second}`;
  return asOperator(operator, native(type, write, left, right));
}

/** A sum or a difference that is known to be exact as a double needs no checks. */
function onIntegers(operator: string, left: Node, right: Node): Node {
  const magnitude = (left.magnitude ?? Infinity) + (right.magnitude ?? Infinity);
  return "+-".includes(operator) && Number.isSafeInteger(magnitude)
    ? { ...infix("integer", operator, left, right), magnitude }
    : call("integer", ON_INTEGERS[operator], left, right);
}

export function arithmetic(operator: string, left: Node, right: Node): Node {
  if (operator === "+" && left.type === "string" && right.type === "string") {
    return call("string", concatenate, left, right);
  }
  if (!isNumber(left) || !isNumber(right)) throw mismatch(operator, left, right);
  if ("&|^".includes(operator) || (left.type !== "float" && right.type !== "float")) {
    return asOperator(operator, onIntegers(operator, toInteger(left), toInteger(right)));
  }
  return infix("float", operator, toFloat(left), toFloat(right));
}

export function negation(operand: Node): Node {
  if (!isNumber(operand)) throw usageError(`- cannot take ${TYPE_NAMES[operand.type]}`);
  if (operand.type === "float") return native("float", (value) => `-${value}`, operand);
  return call("integer", integer.negate, toNumber(operand));
}

/** Each comparison that is the opposite of another. */
const OPPOSITES: Record<string, string> = {
  "!=": "==",
  "!~=": "~==",
  "!&=": "&=",
  "!&": "&",
  "!~": "~~",
  "!~~": "~~~",
  "!#": "##",
  "!~#": "~##",
};

/** The attributes of PatCmp that each of the older pattern operators stands for. */
const PATTERN_OPERATORS: Record<string, string[]> = {
  "~~": [],
  "~~~": ["ncas"],
  "##": ["rx"],
  "~##": ["rx", "ncas"],
};

function compareBits(operator: string, left: Node, right: Node): Node | undefined {
  if (!isNumber(left) || !isNumber(right)) return undefined;
  if (operator === "&") return toBoolean(arithmetic("&", left, right));
  const hasAll = (value: number, bits: number) =>
    integer.bitAnd(value, bits) === integer.wrapLS(bits);
  return call("boolean", hasAll, toInteger(left), toInteger(right));
}

/** A string constant beside an address is taken as one. */
function besideAddress(node: Node, other: Node): Node {
  const isConstantText = node.kind === "constant" && node.type === "string";
  return isConstantText && other.type === "address"
    ? constant("address", addressOf(node.value as Uint8Array))
    : node;
}

function compareOrder(operator: string, left: Node, right: Node): Node | undefined {
  const relation = operator.replace("~", "");
  if (isNumber(left) && isNumber(right) && relation === operator) {
    // JavaScript compares numbers and bigints exactly, in any mix.
    return infix("boolean", relation, toNumber(left), toNumber(right));
  }
  if (left.type !== right.type || (relation !== operator && left.type !== "string")) {
    return undefined;
  }
  if (operator === "==") return asOperator(operator, call("boolean", equalText, left, right));
  const ordering = left.type === "address"
    ? compareAddresses
    : relation === operator
    ? compareText
    : compareFolded;
  return native(
    "boolean",
    (order) => `${order} ${relation} 0`,
    call("integer", ordering, left, right),
  );
}

function comparePattern(operator: string, left: Node, right: Node, scope: Scope): Node | undefined {
  if (left.type !== "string" || right.kind !== "constant" || right.type !== "string") {
    return undefined;
  }
  // The defaults of -rx do not apply to these operators.
  const settings = { warn: (message: string) => scope.warn(message) };
  return matchPattern(left, right.value as Uint8Array, PATTERN_OPERATORS[operator], settings);
}

/** The test for an operator that is no opposite, if it takes operands of these types. */
function compare(operator: string, left: Node, right: Node, scope: Scope): Node | undefined {
  if (operator in PATTERN_OPERATORS) return comparePattern(operator, left, right, scope);
  if (operator.startsWith("&")) return compareBits(operator, left, right);
  return compareOrder(operator, besideAddress(left, right), besideAddress(right, left));
}

export function comparison(written: string, left: Node, right: Node, scope: Scope): Node {
  const operator = written === "===" ? "~==" : OPPOSITES[written] ?? written;
  const test = compare(operator, left, right, scope);
  if (test !== undefined) return written in OPPOSITES ? not(test) : test;
  if (operator in PATTERN_OPERATORS) {
    throw usageError(`${written} takes a string on its left and a quoted pattern on its right`);
  }
  if (operator.startsWith("~")) {
    throw usageError(`${written} ignores case, so it takes two strings`);
  }
  throw mismatch(written, left, right);
}
