/** What the rules of a scan read, change, and may do besides. */
import { type Node, nodesIn, type Runtime, type Variable } from "../../core/expr/mod.ts";
import { compareFolded, compareText, equalText } from "../../core/memory/mod.ts";
import type { Chain } from "../../core/rules/chain.ts";
import { compareAddresses, negate } from "../../core/values/mod.ts";
import type { BoundScan } from "./bind.ts";
import type { ScanContext } from "./scope.ts";

const INFALLIBLE_OPERATORS = ["+", "-", "*", "&", "|", "^", "wrap", "min", "max"];
const INFALLIBLE: readonly Runtime[] = [
  equalText,
  compareText,
  compareFolded,
  compareAddresses,
  negate,
];

/** The actions of a chain's steps, in all its branches. */
function actionsOf(chain: Chain): Node[] {
  return chain.flatMap((item) =>
    "action" in item ? [item.action] : actionsOf([item.test, ...item.then, ...item.otherwise])
  );
}

/** All the nodes that a scan may run for a key. Rules on Var's own row run once, after the keys. */
export function nodesPerKey({ groups, own }: BoundScan): Node[] {
  const sections = own.scope.table.kind === "var" ? groups : [...groups, own];
  return sections.flatMap(({ setup, chain }) => [...setup, ...actionsOf(chain)]).flatMap(nodesIn);
}

/** The terms that a test joins with this operator. */
export function operandsOf(operator: "&&" | "||", node: Node): Node[] {
  const whole = node.kind === "perValue" ? node.body : node;
  if (whole.kind !== "logic" || whole.operator !== operator) return [node];
  return whole.operands.flatMap((operand) => operandsOf(operator, operand));
}

export function readBy(nodes: readonly Node[]): Variable[] {
  return nodes.flatMap((node) => node.kind === "read" ? [node.variable] : []);
}

export function writtenBy(nodes: readonly Node[]): Variable[] {
  return nodes.flatMap((node) => node.kind === "assign" ? [node.variable] : []);
}

/** Whether a node itself may stop the scan at a row. Whatever is not known to be safe may. */
export function mayFail(node: Node, { ownNodes }: ScanContext): boolean {
  if (node.kind === "custom") return !ownNodes.has(node);
  if (node.kind !== "call") return false;
  const { operator = "", runtime, args: [, divisor] } = node;
  if (operator === "/" || operator === "%") return divisor.kind !== "constant" || !divisor.value;
  return !INFALLIBLE_OPERATORS.includes(operator) && !INFALLIBLE.includes(runtime);
}

/** Whether a node takes the next number of `$Random`, whose sequence runs across the keys. */
export function drawsRandom(node: Node, { generator }: ScanContext): boolean {
  return node.kind === "call" && node.runtime === generator.next;
}

/** The same chain, but a test that cannot fail is not guarded, which makes for faster code. */
export function withoutNeedlessRecovery(chain: Chain, context: ScanContext): Chain {
  return chain.map((item) => {
    if ("action" in item) return item;
    const { test, then, otherwise } = item;
    const recoverable = test.recoverable &&
      nodesIn(test.action).some((node) => mayFail(node, context));
    return {
      ...item,
      test: { ...test, recoverable },
      then: withoutNeedlessRecovery(then, context),
      otherwise: withoutNeedlessRecovery(otherwise, context),
    };
  });
}
