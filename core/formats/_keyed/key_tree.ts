/** The key paths of all columns, merged so that each value of a document has at most one node. */
import type { Field } from "../fields.ts";
import type { Layout } from "../_format.ts";
import { ANY, EACH, type Step } from "./key_path.ts";

export interface Target {
  readonly column: number;
  readonly field: Field;
}

/** A record, or an element that `[*]` selects. */
export interface Scope {
  /** The columns whose values go when it ends. */
  readonly columns: readonly number[];
  /** Whether some path has no `[*]` below it. If not, only the scopes inside it give rows. */
  readonly givesRow: boolean;
}

export interface KeyNode {
  /** The columns that take this value. */
  readonly targets: readonly Target[];
  readonly members: ReadonlyMap<string, KeyNode>;
  readonly elements: ReadonlyMap<number, KeyNode>;
  /** The node for the elements that `elements` lacks. */
  readonly others?: KeyNode;
  readonly scope?: Scope;
  /** Whether there is a `[*]` below it. */
  readonly repeats: boolean;
}

interface Branch extends Target {
  /** What is left of the path. */
  readonly steps: readonly Step[];
}

function scopeOf(branches: readonly Branch[]): Scope {
  return {
    columns: branches.map(({ column }) => column).filter((column) => column >= 0),
    givesRow: branches.some(({ steps }) => !steps.includes(EACH)),
  };
}

function nodeOf(branches: readonly Branch[], scope?: Scope): KeyNode {
  const groups = Map.groupBy(branches, ({ steps }) => steps.at(0));
  const after = (step: Step) =>
    (groups.get(step) ?? []).map((branch) => ({ ...branch, steps: branch.steps.slice(1) }));
  const each = after(EACH);
  const common = [...each, ...after(ANY)];
  const elementScope = each.length > 0 ? scopeOf(each) : undefined;
  const members = new Map<string, KeyNode>();
  const elements = new Map<number, KeyNode>();
  for (const step of groups.keys()) {
    if (typeof step === "string") members.set(step, nodeOf(after(step)));
    else if (step !== undefined && step >= 0) {
      elements.set(step, nodeOf([...after(step), ...common], elementScope));
    }
  }
  return {
    targets: (groups.get(undefined) ?? []).filter(({ column }) => column >= 0),
    members,
    elements,
    others: common.length > 0 ? nodeOf(common, elementScope) : undefined,
    scope,
    repeats: branches.some(({ steps }) => steps.includes(EACH)),
  };
}

/** The node for a record. A column that nothing reads keeps its path, since that shapes the rows. */
export function keyTree(
  { fields, targets }: Layout,
  paths: readonly (readonly Step[] | undefined)[],
): KeyNode {
  const branches = paths.flatMap((steps, index) =>
    steps === undefined ? [] : { steps, field: fields[index], column: targets[index] }
  );
  return nodeOf(branches, scopeOf(branches));
}

export function elementOf(node: KeyNode | undefined, index: number): KeyNode | undefined {
  return node?.elements.get(index) ?? node?.others;
}
