/** What the value of an expression depends on. */
import { findFunction } from "./_functions/table.ts";
import type { Syntax } from "./_parser.ts";
import type { Scope } from "./_scope.ts";
import type { Variable } from "./_tree.ts";

/** Adds the variables that `syntax` reads. False if it depends on anything else, or changes anything. */
function addInputs(syntax: Syntax, scope: Scope, inputs: Set<Variable>): boolean {
  const addAll = (...parts: Syntax[]) => parts.every((part) => addInputs(part, scope, inputs));
  switch (syntax.kind) {
    case "name": {
      // Any other name that has passed the checks is an attribute.
      const variable = scope.variables().get(syntax.word.toLowerCase());
      if (variable !== undefined) inputs.add(variable);
      return inputs.size <= 1;
    }
    case "builtin":
      return false;
    case "call": {
      const { setsColumns, readsState } = findFunction(syntax.name);
      return !setsColumns && !readsState && addAll(...syntax.args);
    }
    case "not":
    case "negate":
      return addAll(syntax.operand);
    case "arithmetic":
    case "comparison":
      return addAll(syntax.right, syntax.left);
    case "logic":
      return addAll(...syntax.operands);
    default:
      return true;
  }
}

/** The variable that a checked expression is a pure function of, if there is exactly one. */
export function soleInput(syntax: Syntax, scope: Scope): Variable | undefined {
  const inputs = new Set<Variable>();
  return addInputs(syntax, scope, inputs) ? [...inputs][0] : undefined;
}
