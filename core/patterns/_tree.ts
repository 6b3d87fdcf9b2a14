/** A regular expression as a tree. Its syntax and flags are gone: case is folded into the sets. */
import type { Boundary } from "./_boundaries.ts";
import { type ByteSet, byteSetOf } from "./_byte_set.ts";
import type { Ranges } from "./_ranges.ts";

export interface Repeat {
  readonly kind: "repeat";
  readonly body: Node;
  readonly min: number;
  readonly max: number;
  readonly greedy: boolean;
}

export type Node =
  | { kind: "byte"; set: ByteSet }
  /** One UTF-8 character. */
  | { kind: "character"; ranges: Ranges }
  | { kind: "sequence"; items: readonly Node[] }
  | { kind: "choice"; items: readonly Node[] }
  | Repeat
  | { kind: "group"; body: Node; group: number }
  | { kind: "boundary"; boundary: Boundary }
  /** The first match of the body, which is never given back. */
  | { kind: "atomic"; body: Node }
  /** A look-ahead. A look-behind is one whose body begins with a step back. */
  | { kind: "look"; body: Node; negated: boolean }
  | { kind: "stepBack"; count: number; utf: boolean }
  | { kind: "reference"; group: number; ignoreCase: boolean }
  /** Matches nothing, if the group has matched. */
  | { kind: "groupIsSet"; group: number }
  /** `\G` */
  | { kind: "searchStart" }
  /** `\K` */
  | { kind: "resetStart" };

/** What a parser gives. */
export interface Syntax {
  readonly tree: Node;
  readonly groupCount: number;
  /** The groups that bear each name, in order. */
  readonly names: ReadonlyMap<string, readonly number[]>;
}

export const EMPTY: Node = { kind: "sequence", items: [] };

export function byteOf(ranges: Ranges): Node {
  return { kind: "byte", set: byteSetOf(ranges) };
}

export function sequence(items: readonly Node[]): Node {
  return items.length === 1 ? items[0] : { kind: "sequence", items };
}

export function choice(items: readonly Node[]): Node {
  return items.length === 1 ? items[0] : { kind: "choice", items };
}

export function repeat(body: Node, min: number, max: number, greedy = true): Node {
  return { kind: "repeat", body, min, max, greedy };
}

export function boundary(boundary: Boundary): Node {
  return { kind: "boundary", boundary };
}

export function not(body: Node): Node {
  return { kind: "look", body, negated: true };
}

/** Whether the node, or any node below it, passes the test. */
export function contains(node: Node, test: (node: Node) => boolean): boolean {
  if (test(node)) return true;
  if ("items" in node) return node.items.some((item) => contains(item, test));
  return "body" in node && contains(node.body, test);
}
