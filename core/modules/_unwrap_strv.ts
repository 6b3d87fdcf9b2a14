/** The built-in module `unwrap_strv`: one row for each value of a delimited list. */
import { Attributes, type Entry, splitAttributes } from "../cli/mod.ts";
import { assign, call, logic, type Node, read } from "../expr/mod.ts";
import { bytes, decode, encode, findByte, give, shown } from "../memory/mod.ts";
import { RecordError, usageError } from "../messages/mod.ts";
import type { Step } from "../rules/chain.ts";
import type { RowScope } from "../rules/mod.ts";
import type { Argument } from "./api.ts";

const ATTRIBUTES: readonly Entry[] = [
  { syntax: "relax", help: "The delimiter stands between the values, not after each." },
  { syntax: "noblank", help: "Skip empty values." },
];

export function unwrapStep(args: readonly Argument[], scope: RowScope): Step {
  const [from, separator, to, list = ""] = args;
  if (
    args.length > 4 || typeof from !== "string" || typeof to !== "string" ||
    typeof list !== "string"
  ) {
    throw usageError('write unwrap_strv("From", "Delimiter", "To"), and then "relax" or "noblank"');
  }
  const delimiter = separator instanceof Uint8Array ? separator : encode(String(separator));
  if (delimiter.length !== 1) {
    throw usageError(`the delimiter must be one byte, not "${separator}"`);
  }
  const attributes = new Attributes(splitAttributes(list), ATTRIBUTES);
  const [isRelaxed, skipsBlanks] = [attributes.has("relax"), attributes.has("noblank")];
  const [source, target] = [scope.variable(from), scope.target(to)];
  for (const { name, type } of [source, target]) {
    if (type !== "S") throw usageError(`${name} has type ${type}, not S`);
  }

  /** The current value, and where the last one ends. */
  const piece = { start: 0, end: 0, last: 0 };
  const advance = () => {
    while (piece.end < piece.last) {
      piece.start = piece.end + 1;
      piece.end = findByte(delimiter[0], piece.start, piece.last);
      if (piece.start < piece.end || !skipsBlanks) return true;
    }
    return false;
  };
  const begin = (start: number, end: number) => {
    if (start === end) return false;
    if (!isRelaxed && bytes[end - 1] !== delimiter[0]) {
      const ending = JSON.stringify(decode(delimiter));
      throw new RecordError(
        `unwrap_strv: ${shown(start, end)} does not end with ${ending}; add the argument "relax"`,
      );
    }
    piece.end = start - 1;
    piece.last = isRelaxed ? end : end - 1;
    return advance();
  };
  const value = call("string", () => give(piece.start, piece.end));
  const stored = (found: Node) => logic("&&", found, assign(target, value));
  return {
    action: stored(call("boolean", begin, read(source))),
    again: stored(call("boolean", advance)),
    filters: true,
  };
}
