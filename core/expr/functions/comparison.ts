/** Functions that test a value. Each gives 1 or 0. */
import { compileWildcard } from "../../patterns/wildcard.ts";
import { asksForRegex, compileWithDefaults } from "../matching.ts";
import { call, type Node } from "../tree.ts";
import type { ExpressionFunction } from "./call.ts";

/** Tests a string against a wildcard pattern, or a regular expression if any attribute asks for one. */
export function matchPattern(
  text: Node,
  pattern: Uint8Array,
  attributes: readonly string[],
  defaults?: readonly string[],
): Node {
  if (!asksForRegex(attributes)) {
    return call("boolean", compileWildcard(pattern, attributes.length > 0), text);
  }
  const regex = compileWithDefaults(pattern, attributes, defaults);
  return call("boolean", (start: number, end: number) => regex.test(start, end), text);
}

export const COMPARISON_FUNCTIONS: readonly ExpressionFunction[] = [
  {
    syntax: "PatCmp(Text, Pattern [, Attributes])",
    help:
      "Whether all of Text fits a pattern with * and ?. ncas ignores case; rx or pcre makes it a regular expression.",
    bind(args) {
      const [text, pattern, attributes] = [args.string(0), args.bytes(1), args.attributes(2)];
      return args.within(() => matchPattern(text, pattern, attributes, args.scope.regexDefaults));
    },
  },
];
