/** Facts about a tree that let the matchers do less. */
import { TEXT_START } from "./_boundaries.ts";
import { ANYTHING, clip, LAST_ASCII, spans } from "./_ranges.ts";
import { byteOf, choice, contains, EMPTY, type Node, repeat, sequence } from "./_tree.ts";

/** Whether the node might match without taking a byte. */
export function mayBeEmpty(node: Node): boolean {
  switch (node.kind) {
    case "byte":
    case "character":
      return false;
    case "sequence":
      return node.items.every(mayBeEmpty);
    case "choice":
      return node.items.some(mayBeEmpty);
    case "repeat":
      return node.min === 0 || mayBeEmpty(node.body);
    case "group":
    case "atomic":
      return mayBeEmpty(node.body);
    default:
      return true;
  }
}

/** Whether some match of the node takes a byte, as none of `^` or a look-around does. */
export function takesBytes(node: Node): boolean {
  if (node.kind === "look") return false;
  if ("items" in node) return node.items.some(takesBytes);
  if ("body" in node) return takesBytes(node.body);
  return node.kind === "byte" || node.kind === "character" || node.kind === "reference";
}

/** Whether a match can begin only where the search does. */
export function isAnchored(node: Node): boolean {
  switch (node.kind) {
    case "boundary":
      return (node.boundary & ~TEXT_START) === 0;
    case "searchStart":
      return true;
    case "sequence":
      return node.items.some(isAnchored);
    case "choice":
      return node.items.every(isAnchored);
    case "repeat":
      return node.min > 0 && isAnchored(node.body);
    case "group":
    case "atomic":
      return isAnchored(node.body);
    default:
      return false;
  }
}

/** Whether what matches at a position can depend on the way that led there. */
export function readsGroups(tree: Node): boolean {
  return contains(tree, ({ kind }) => kind === "reference" || kind === "groupIsSet");
}

const REGULAR_KINDS = new Set(["byte", "sequence", "choice", "repeat", "group", "boundary"]);

/** An automaton counts with a state for each number, so it leaves higher counts open. */
const HIGHEST_EXACT_COUNT = 64;

function countsHigh(node: Node): boolean {
  if (node.kind !== "repeat") return false;
  return (node.max === Infinity ? node.min : node.max) > HIGHEST_EXACT_COUNT;
}

/** Whether `loosen` leaves the tree's matches as they are. */
export function loosensExactly(tree: Node): boolean {
  return !contains(tree, (node) => !REGULAR_KINDS.has(node.kind) || countsHigh(node));
}

const ANY_TEXT = repeat(byteOf(ANYTHING), 0, Infinity);
const ANY_WIDE_CHARACTER = sequence([
  byteOf(spans("\xc2-\xf4")),
  repeat(byteOf(spans("\x80-\xbf")), 1, Infinity),
]);

/** A tree that a finite automaton can run, and that matches wherever `node` does. */
export function loosen(node: Node): Node {
  switch (node.kind) {
    case "byte":
    case "boundary":
      return node;
    case "character":
      return choice([byteOf(clip(node.ranges, 0, LAST_ASCII)), ANY_WIDE_CHARACTER]);
    case "sequence":
    case "choice":
      return { kind: node.kind, items: node.items.map(loosen) };
    case "repeat":
      return countsHigh(node)
        ? repeat(loosen(node.body), Math.min(node.min, HIGHEST_EXACT_COUNT), Infinity)
        : repeat(loosen(node.body), node.min, node.max);
    case "group":
    case "atomic":
      return loosen(node.body);
    case "reference":
      return ANY_TEXT;
    default:
      return EMPTY;
  }
}
