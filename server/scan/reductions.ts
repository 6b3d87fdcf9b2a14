/**
 * Decides whether threads can take a scan's keys in separate ranges, and merges what they make of
 * Var. The outcome must be exactly that of one pass over the keys in order.
 */
import { type Node, nodesIn, type Variable } from "../../core/expr/mod.ts";
import { free } from "../../core/keys/mod.ts";
import type { Chain, Group } from "../../core/rules/chain.ts";
import {
  add,
  bitOr,
  type ColumnType,
  type Integer,
  isInteger,
  isSlice,
  RANGE,
  type Value,
  WRAP,
} from "../../core/values/mod.ts";
import type { BoundScan } from "./bind.ts";
import { drawsRandom, mayFail, readBy, writtenBy } from "./effects.ts";
import type { VarColumn } from "./variables.ts";

const RELATIONS = {
  ">": (next: Value, best: Value) => next > best,
  ">=": (next: Value, best: Value) => next >= best,
  "<": (next: Value, best: Value) => next < best,
  "<=": (next: Value, best: Value) => next <= best,
};
type Relation = keyof typeof RELATIONS;

/**
 * How a column of Var goes on from one range of keys to the next:
 *
 * - `last`: no key reads what an earlier one left, so the last value that was stored stands.
 * - `sum`, `or`: each range starts from zero. Integers wrap, which does not depend on the order.
 * - `addends`: a sum of floats does, so each range lists what it would add.
 * - a relation: the range's best value stands if it has that relation to the best so far.
 */
export type Reduction = "last" | "sum" | "or" | "addends" | Relation;

function isRead(node: Node, variable: Variable): boolean {
  return node.kind === "read" && node.variable === variable;
}

function argumentsOf(node: Node): readonly Node[] {
  return "args" in node ? node.args : [];
}

function unwrapped(node: Node): Node {
  return node.operator === "wrap" ? argumentsOf(node)[0] : node;
}

/** Whether a value is a column's, and is stored in one of this type without any change. */
function fits(node: Node, type: ColumnType): boolean {
  if (node.kind !== "read") return false;
  const from = node.variable.type;
  if (!isInteger(from) || !isInteger(type)) return from === "F" && type === "F";
  return RANGE[from].min >= RANGE[type].min && RANGE[from].max <= RANGE[type].max;
}

/** Whether a variable is one of the terms that an integer expression adds up. */
function isTerm(node: Node, variable: Variable): boolean {
  if (isRead(node, variable)) return true;
  const [left, right] = argumentsOf(node);
  if (node.operator === "-") return isTerm(left, variable);
  return node.operator === "+" && (isTerm(left, variable) || isTerm(right, variable));
}

/** The reduction that storing `stored` in a variable is a step of, if any. */
function stepOf(variable: Variable, stored: Node): Reduction | undefined {
  const value = unwrapped(stored);
  const { operator } = value;
  const [left, right] = argumentsOf(value);
  if (operator === undefined || right === undefined) return undefined;
  const other = isRead(left, variable) ? right : isRead(right, variable) ? left : undefined;
  if (variable.type === "F") {
    return other && (operator === "+" || (operator === "-" && other === right))
      ? "addends"
      : undefined;
  }
  if (value.type !== "integer") return undefined;
  if (isTerm(value, variable)) return "sum";
  if (other === undefined) return undefined;
  if (operator === "|") return "or";
  return fits(other, variable.type) ? ({ max: ">", min: "<" } as const)[operator] : undefined;
}

/** For `-if -filt 'x > best' -eval best x -endif` and its like: the store, and the relation. */
function extremeOf({ test, negated, then, otherwise }: Group): [Node, Relation][] {
  const store = then.length === 1 && "action" in then[0] ? then[0].action : undefined;
  const { operator = "" } = test.action;
  if (negated || otherwise.length > 0 || store?.kind !== "assign" || !(operator in RELATIONS)) {
    return [];
  }
  const value = unwrapped(store.value);
  if (value.kind !== "read" || !fits(value, store.variable.type)) return [];
  const compares = (first: Variable, second: Variable) =>
    argumentsOf(test.action).every((node, index) => isRead(node, index === 0 ? first : second));
  if (compares(value.variable, store.variable)) return [[store, operator as Relation]];
  const mirrored = operator.replace(/[<>]/, (sign) => sign === "<" ? ">" : "<") as Relation;
  return compares(store.variable, value.variable) ? [[store, mirrored]] : [];
}

function extremesIn(chain: Chain): [Node, Relation][] {
  return chain.flatMap((item) =>
    "action" in item ? [] : [...extremeOf(item), ...extremesIn([...item.then, ...item.otherwise])]
  );
}

/**
 * Adds to `carried` the variables that a chain may read before the key at hand has set them. `set`
 * are those that it surely has. Returns what is surely set at the chain's end.
 */
function traceChain(chain: Chain, set: Set<Variable>, carried: Set<Variable>): Set<Variable> {
  set = new Set(set);
  for (const item of chain) {
    const { action } = "action" in item ? item : item.test;
    for (const variable of readBy(nodesIn(action))) if (!set.has(variable)) carried.add(variable);
    if (!("action" in item)) {
      set = traceChain(item.then, set, carried).intersection(
        traceChain(item.otherwise, set, carried),
      );
    } else if (action.kind === "assign") {
      set.add(action.variable);
    }
  }
  return set;
}

/** The variables in which a key may see what an earlier key has left. */
function carriedVariables({ groups, own, exported }: BoundScan): Set<Variable> {
  const carried = new Set<Variable>();
  let set = new Set<Variable>();
  let maySkip = false;
  for (const { setup, chain, skipsGroups } of groups) {
    const atStart = set.union(new Set(writtenBy(setup)));
    traceChain(chain, atStart, carried);
    if (!maySkip) set = atStart;
    maySkip ||= skipsGroups;
  }
  if (own.scope.table.kind === "var") return carried;
  const atEnd = traceChain(own.chain, set.union(new Set(writtenBy(own.setup))), carried);
  return carried.union(new Set(exported).difference(atEnd));
}

/** Whether the keys' rules are independent of each other in all but Var. */
function isSeparable(scan: BoundScan, nodes: readonly Node[]): boolean {
  const { context, plan: { mostKeys, mostRows, top, sort } } = scan;
  const stopsEarly = (mostKeys ?? mostRows ?? (sort ? undefined : top)) !== undefined;
  if (scan.module || stopsEarly || nodes.some((node) => drawsRandom(node, context))) return false;
  const written = writtenBy(nodes).filter((variable) => context.columns.placeOf(variable));
  // A dictionary has one writer.
  if (written.some(({ type }) => isSlice(type))) return false;
  // A scan that fails must have changed no key after the one that it failed at.
  return (written.length === 0 && !context.deletes) ||
    !nodes.some((node) => mayFail(node, context));
}

/** For each column of Var, its reduction. Nothing if one thread must walk all the keys. */
export function planReductions(scan: BoundScan, nodes: readonly Node[]): Reduction[] | undefined {
  if (!isSeparable(scan, nodes)) return undefined;
  const { context: { columns: { variables } }, groups, own, exported } = scan;
  const carried = carriedVariables(scan);
  const extremes = new Map([...groups, own].flatMap(({ chain }) => extremesIn(chain)));
  const reads = [...readBy(nodes), ...own.scope.table.kind === "var" ? [] : exported];
  const stores = nodes.filter((node) => node.kind === "assign");
  const reductions = variables.map((variable) => {
    const steps = stores.filter((store) => store.variable === variable)
      .map((store) => extremes.get(store) ?? stepOf(variable, store.value));
    if (steps.length === 0 || !carried.has(variable)) return "last";
    // Each step reads the variable once. Any other read would see only its range's part.
    const isHidden = reads.filter((read) => read === variable).length === steps.length;
    return isHidden && new Set(steps).size === 1 ? steps[0] : undefined;
  });
  return reductions.every((reduction) => reduction !== undefined) ? reductions : undefined;
}

/** What a range of keys has made of a variable: nothing, a value, or its addends. */
export type Outcome = Value | Float64Array<ArrayBuffer> | undefined;

/** Otherwise each range of keys starts from the value that the scan started with. */
export function startsFromZero(reduction: Reduction): boolean {
  return reduction === "sum" || reduction === "or";
}

function sumOf(total: number, addends: Float64Array): number {
  for (let index = 0; index < addends.length; index++) total += addends[index];
  return total;
}

/** Takes in the next range's part. */
export function reduce(variable: VarColumn, reduction: Reduction, outcome: Outcome): void {
  const { type, value } = variable;
  if (outcome === undefined) return;
  if (outcome instanceof Float64Array) {
    variable.value = sumOf(value as number, outcome);
    free(outcome);
  } else if (isInteger(type) && startsFromZero(reduction)) {
    variable.value = WRAP[type](
      (reduction === "sum" ? add : bitOr)(value as Integer, outcome as Integer),
    );
  } else if (reduction === "last" || RELATIONS[reduction as Relation](outcome, value)) {
    variable.value = outcome;
  }
}
