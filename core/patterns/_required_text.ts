import { kernel } from "../memory/mod.ts";
import { fewBytes } from "./_byte_set.ts";
import { EITHER_CASE_MASK, literals } from "./_literals.ts";
import type { Node } from "./_tree.ts";

interface Place {
  readonly byte: number;
  readonly mask: number;
}

/** The longest literal that every match of a tree holds. It may be empty. */
export class RequiredText {
  /** Whether every match begins with it. */
  readonly isPrefix: boolean;
  /** Whether the tree asks for nothing else. */
  readonly isWhole: boolean;
  private readonly length: number;
  private readonly text: number;
  private readonly masks: number;

  constructor(tree: Node) {
    const line = mainLine(tree).map(placeOf);
    let best = { start: 0, end: 0 };
    let start = 0;
    for (let end = 1; end <= line.length; end++) {
      if (line[end - 1] === undefined) start = end;
      else if (end - start > best.end - best.start) best = { start, end };
    }
    const places = line.slice(best.start, best.end) as Place[];
    this.isPrefix = best.start === 0;
    this.isWhole = places.length === line.length;
    this.length = places.length;
    this.text = literals.arena.add(Uint8Array.from(places, ({ byte }) => byte));
    this.masks = literals.arena.add(Uint8Array.from(places, ({ mask }) => mask));
  }

  /** The first address at which it allows a match to begin, or -1. */
  firstCandidate(from: number, end: number): number {
    if (this.length === 0) return from;
    const found = kernel.findMasked(this.text, this.masks, this.length, from, end);
    return found < 0 || this.isPrefix ? found : from;
  }
}

/** The nodes that every match goes through, one after the other. */
function mainLine(node: Node): Node[] {
  if (node.kind === "sequence") return node.items.flatMap(mainLine);
  return node.kind === "group" ? mainLine(node.body) : [node];
}

/** The node as a place in a literal, if it is one byte or one letter in either case. */
function placeOf(node: Node): Place | undefined {
  const members = node.kind === "byte" ? fewBytes(node.set, 2) : undefined;
  if (members === undefined || members.length === 0) return undefined;
  const [low, high = low] = members;
  const mask = low ^ high;
  return mask === 0 || mask === EITHER_CASE_MASK ? { byte: high, mask } : undefined;
}
