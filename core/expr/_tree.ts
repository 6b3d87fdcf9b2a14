/** The typed tree that expressions, functions and rules are all built from. */
import { type Column, type ColumnType, isInteger, type Value } from "../values/mod.ts";
import type { Code, Operand } from "./_code.ts";

export type ValueType = "boolean" | "integer" | "float" | "string" | "address";

/** A column or variable, wherever it is kept. */
export interface Variable extends Column {
  read(code: Code): Operand;
  /** Like `read`, with whether the value is missing, and so with no warning that it counts as 0. */
  carry?(code: Code): Operand;
  /** Set by a test for its missing values. The command is then taken to deal with them. */
  isTestedForMissing?: boolean;
  /** Stores a value that already has the variable's type and range. Absent if it cannot be changed. */
  readonly write?: (code: Code, operand: Operand) => void;
  /**
   * Where its distinct values are numbered: writes the code of `body`, which depends on nothing else,
   * so that it is worked out once for each.
   */
  readonly perValue?: (code: Code, body: Node) => Operand;
}

/** An ordinary function for generated code to call. A string or address is two of its arguments. */
export type Runtime = (...args: never[]) => unknown;

export type Node =
  & {
    readonly type: ValueType;
    /** What a call or a native node does, such as `+` or `max`, for whoever looks for patterns. */
    readonly operator?: string;
    /** An integer that is known to be at most this far from zero is never a bigint. */
    readonly magnitude?: number;
  }
  & (
    | { readonly kind: "constant"; readonly value: Value | boolean }
    | { readonly kind: "read"; readonly variable: Variable; readonly keepsMissing?: boolean }
    | { readonly kind: "call"; readonly runtime: Runtime; readonly args: readonly Node[] }
    | {
      readonly kind: "native";
      readonly write: (...args: string[]) => string;
      readonly args: readonly Node[];
    }
    | { readonly kind: "logic"; readonly operator: "&&" | "||"; readonly operands: readonly Node[] }
    | {
      readonly kind: "choice";
      readonly test: Node;
      readonly then: Node;
      readonly otherwise: Node;
    }
    | { readonly kind: "assign"; readonly variable: Variable; readonly value: Node }
    | { readonly kind: "sequence"; readonly steps: readonly Node[] }
    | { readonly kind: "attempt"; readonly body: Node }
    | { readonly kind: "perValue"; readonly variable: Variable; readonly body: Node }
    | { readonly kind: "custom"; readonly emit: (code: Code) => Operand }
  );

export function valueTypeOf(type: ColumnType): ValueType {
  if (isInteger(type)) return "integer";
  return type === "F" ? "float" : type === "S" ? "string" : "address";
}

export function hasEnd(type: ValueType): boolean {
  return type === "string" || type === "address";
}

export function constant(type: ValueType, value: Value | boolean): Node {
  const isSafe = type === "integer" && typeof value === "number";
  return { kind: "constant", type, value, magnitude: isSafe ? Math.abs(value) : undefined };
}

export const TRUE = constant("boolean", true);
export const FALSE = constant("boolean", false);

export function zeroOf(type: ColumnType): Node {
  return constant(valueTypeOf(type), hasEnd(valueTypeOf(type)) ? new Uint8Array(0) : 0);
}

export function read(variable: Variable): Node {
  const { type } = variable;
  return { kind: "read", type: valueTypeOf(type), variable, magnitude: magnitudeOf(type) };
}

/** Like `read`, for a value that is passed on as it is, missing or not. */
export function carried(variable: Variable): Node {
  return { kind: "read", type: valueTypeOf(variable.type), variable, keepsMissing: true };
}

export function magnitudeOf(type: ColumnType): number | undefined {
  return type === "I" || type === "IS" ? 2 ** 32 : undefined;
}

/** A call of `runtime`, which returns a string or address by the convention of `give`. */
export function call(type: ValueType, runtime: Runtime, ...args: Node[]): Node {
  return { kind: "call", type, runtime, args };
}

/** A JavaScript expression over the names of its arguments. Its value is no string or address. */
export function native(
  type: ValueType,
  write: (...args: string[]) => string,
  ...args: Node[]
): Node {
  return { kind: "native", type, write, args };
}

/** Tells what a call or a native node does. */
export function asOperator(operator: string, node: Node): Node {
  return { ...node, operator } as Node;
}

/** Evaluates boolean operands from the left, no further than needed. */
export function logic(operator: "&&" | "||", ...operands: Node[]): Node {
  return { kind: "logic", type: "boolean", operator, operands };
}

export function not(operand: Node): Node {
  return native("boolean", (value) => `!${value}`, operand);
}

/** `then` or `otherwise`, which have the same type. */
export function choice(test: Node, then: Node, otherwise: Node): Node {
  return { kind: "choice", type: then.type, test, then, otherwise };
}

/** Evaluates the steps in order. Its value is that of the last. */
export function sequence(...steps: Node[]): Node {
  return { kind: "sequence", type: steps.at(-1)!.type, steps };
}

/** The boolean `body`, or false if that fails with a `RecordError`. */
export function attempt(body: Node): Node {
  return { kind: "attempt", type: "boolean", body };
}

/** A value that writes its own code. */
export function custom(type: ValueType, emit: (code: Code) => Operand): Node {
  return { kind: "custom", type, emit };
}

/** A step that writes its own code. Its value is true. */
export function statement(emit: (code: Code) => void): Node {
  return custom("boolean", (code) => {
    emit(code);
    return { value: "true" };
  });
}
