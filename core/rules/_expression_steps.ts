/** The rules that aq_pp and aq_udb share. */
import {
  assign,
  checkExpression,
  constant,
  fold,
  type Node,
  type Scope,
  sequence,
  toBoolean,
  toColumn,
  TRUE,
  type Variable,
} from "../expr/mod.ts";
import { encode } from "../memory/mod.ts";
import { usageError } from "../messages/mod.ts";
import type { Column } from "../values/mod.ts";
import type { Step } from "./chain.ts";

/** `-eval`. `findTarget` is asked last, since a new column cannot be part of its own expression. */
export function evalStep(
  [target, source]: readonly string[],
  scope: Scope,
  findTarget: (name: string) => Variable,
): Step {
  const value = checkExpression(source, scope);
  return {
    action: target === "-" ? sequence(value, TRUE) : assign(findTarget(target), value),
    recoverable: true,
  };
}

/** `-filt`. */
export function filterStep([source]: readonly string[], scope: Scope): Step {
  return { action: toBoolean(checkExpression(source, scope)), filters: true };
}

/** The value that `-var` gives a variable. The first edition wrote a string without quotes. */
export function initialValue(column: Column, source: string, scope: Scope): Node {
  if (column.type === "S" && !/^\s*'|"/.test(source)) return constant("string", encode(source));
  const refuse = (): never => {
    throw usageError(`the value must be a constant, not ${source}`);
  };
  const value = checkExpression(source, {
    variable: refuse,
    variables: refuse,
    rowNumber: refuse,
    random: refuse,
    regexDefaults: scope.regexDefaults,
    warn: (message) => scope.warn(message),
    warnOfData: (message) => scope.warn(message),
  });
  return fold(toColumn(column, value));
}
