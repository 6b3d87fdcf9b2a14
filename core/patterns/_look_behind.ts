/** A look-behind steps back by the length of its text, so that length must be fixed. */
import { fewBytes } from "./_byte_set.ts";
import { choice, type Node, sequence } from "./_tree.ts";
import { isContinuation } from "./_unicode.ts";

/** A node that matches where one of the branches ends, unless the length of one can vary. */
export function lookBehind(branches: readonly Node[], utf: boolean): Node | undefined {
  const stepped: Node[] = [];
  for (const branch of branches) {
    const count = lengthOf(branch, utf);
    if (!Number.isFinite(count)) return undefined;
    stepped.push(sequence([{ kind: "stepBack", count, utf }, branch]));
  }
  return { kind: "look", body: choice(stepped), negated: false };
}

/** The number of characters that the node matches, or NaN if it can vary. */
function lengthOf(node: Node, utf: boolean): number {
  switch (node.kind) {
    case "byte":
      return utf && fewBytes(node.set, 1)?.some(isContinuation) ? 0 : 1;
    case "character":
      return 1;
    case "sequence":
      return node.items.reduce((sum, item) => sum + lengthOf(item, utf), 0);
    case "choice": {
      const [first, ...others] = node.items.map((item) => lengthOf(item, utf));
      return others.every((length) => length === first) ? first : NaN;
    }
    case "repeat":
      return node.min === node.max ? node.min * lengthOf(node.body, utf) : NaN;
    case "group":
    case "atomic":
      return lengthOf(node.body, utf);
    case "reference":
      return NaN;
    default:
      return 0;
  }
}
