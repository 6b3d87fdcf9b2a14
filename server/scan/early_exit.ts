/**
 * Finds when a key's remaining rows cannot matter. In `-if -filt 'step == 2 && event == "buy"'` the
 * first test is the same for every row until a rule changes `step`. Once all rules are held back by
 * such tests, none ever will.
 */
import { nodesIn } from "../../core/expr/emit.ts";
import { FALSE, logic, type Node, not, TRUE } from "../../core/expr/tree.ts";
import type { Chain } from "../../core/rules/chain.ts";
import { Table } from "../table/table.ts";
import { mayFail, operandsOf } from "./effects.ts";
import type { ScanContext } from "./scope.ts";

/** Whether a node itself is free of effects, and of anything that differs from row to row. */
function isSteady(node: Node, context: ScanContext): boolean {
  if (node.kind === "read") return !(context.columns.placeOf(node.variable)?.part instanceof Table);
  // A native node without arguments is the row's number.
  if (node.kind === "native") return node.args.length > 0;
  return node.kind !== "assign" && node.kind !== "custom" && !mayFail(node, context);
}

/** A steady test that, where it holds, means that `test` is false without any effect. */
function surelyFails(test: Node, context: ScanContext): Node {
  const terms = operandsOf("&&", test);
  const end = terms.findIndex((term) => !nodesIn(term).every((node) => isSteady(node, context)));
  return end === 0 ? FALSE : not(logic("&&", ...end < 0 ? terms : terms.slice(0, end)));
}

function both(first: Node, second: Node): Node {
  if (first === FALSE || second === FALSE) return FALSE;
  return second === TRUE ? first : logic("&&", first, second);
}

/**
 * A test that holds only if a chain does nothing for this row and all later ones of the key, or
 * `FALSE` if none is known. `atEnd` is that test for what follows the chain.
 */
export function idleTest(chain: Chain, atEnd: Node, context: ScanContext): Node {
  return chain.reduceRight((later: Node, item) => {
    if ("action" in item) return item.filters ? surelyFails(item.action, context) : FALSE;
    if (item.negated) return FALSE;
    return both(surelyFails(item.test.action, context), idleTest(item.otherwise, later, context));
  }, atEnd);
}
