/** Finds the only keys that a scan can have anything to do with, where its filters name them. */
import { type Node, nodesIn } from "../../core/expr/mod.ts";
import { NOT_FOUND } from "../../core/keys/mod.ts";
import { scratch } from "../../core/memory/mod.ts";
import { CELL_SIZE, type Value, writeCell } from "../../core/values/mod.ts";
import type { BoundScan } from "./bind.ts";
import { mayFail, operandsOf } from "./effects.ts";
import type { Section } from "./rules.ts";

const MOST_LOOKUPS = 4096;

/** The constant that a test requires a part of the key to equal, if it is such a test. */
function requiredValue(scan: BoundScan, node: Node, part: number): Value | undefined {
  const test = node.kind === "perValue" ? node.body : node;
  if (test.operator !== "==" || !("args" in test)) return undefined;
  const column = test.args.find((node) => node.kind === "read");
  const constant = test.args.find((node) => node.kind === "constant");
  if (!column || !constant || scan.context.columns.keyPartOf(column.variable) !== part) return;
  const isComparable = constant.type === column.type || column.type === "float";
  return isComparable ? constant.value as Value : undefined;
}

/** The values of a part of the key, if one of the tests fails for all others. */
function allowedValues(scan: BoundScan, tests: readonly Node[], part: number): Value[] | undefined {
  return tests
    .map((test) => operandsOf("||", test).map((choice) => requiredValue(scan, choice, part)))
    .find((values): values is Value[] => !values.includes(undefined));
}

/** The section whose opening filters decide whether anything at all happens for a key. */
function gateOf({ groups, own, plan }: BoundScan): Section | undefined {
  const isOnVar = own.scope.table.kind === "var";
  if (groups.length === 0) return isOnVar ? undefined : own;
  const [first] = groups;
  const leavesKey = first.scope.table.kind !== "table" || first.endsKey;
  // A count of Var's row also counts the keys that get past the groups.
  return leavesKey || (groups.length === 1 && isOnVar && plan.exports) ? first : undefined;
}

/** The opening tests that can be left out for a key without a trace. */
function harmlessTests({ context }: BoundScan, { conditions }: Section): Node[] {
  const tests = conditions.flatMap((condition) => operandsOf("&&", condition));
  const end = tests.findIndex((test) =>
    nodesIn(test).some((node) => node.kind === "assign" || mayFail(node, context))
  );
  return end < 0 ? tests : tests.slice(0, end);
}

function findKey({ database: { keys, codec } }: BoundScan, values: readonly Value[]): number {
  const cells = scratch.reserveCells(values.length);
  values.forEach((value, part) => writeCell(codec.types[part], cells + part * CELL_SIZE, value));
  return keys.findOne(codec.encodeRow(cells, [...values.keys()]), scratch.top);
}

/** The ids of the keys to walk, in order, unless it is all of them. The rules still test each. */
export function lookUpKeys(scan: BoundScan): number[] | undefined {
  const { database: { keys, codec }, plan, module } = scan;
  const gate = gateOf(scan);
  const setsVar = gate !== undefined && gate.setup.length > 0;
  if (gate === undefined || module !== undefined || (setsVar && plan.segments)) return undefined;
  const tests = harmlessTests(scan, gate);
  let candidates: Value[][] = [[]];
  for (const part of codec.types.keys()) {
    const values = allowedValues(scan, tests, part);
    if (values === undefined || candidates.length * values.length > MOST_LOOKUPS) return undefined;
    candidates = candidates.flatMap((first) => values.map((value) => [...first, value]));
  }
  const mark = scratch.mark();
  const ids = new Set(candidates.map((values) => findKey(scan, values)));
  scratch.release(mark);
  // `-bvar` runs for every key, and the last one leaves its values in Var.
  if (setsVar) ids.add(keys.size - 1);
  return [...ids].filter((id) => id !== NOT_FOUND).sort((first, second) => first - second);
}
