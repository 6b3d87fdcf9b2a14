/** Finds the signs that mean something in every syntax but POSIX basic. */
import { checkAttributes } from "./_attributes.ts";

const ESCAPE_OR_BRACKETS = /\\.|\[\^?\]?(?:\[:\w+:\]|[^\]])*\]/gs;
const MEANINGS = { "|": '"or"', "+": '"one or more"' };

/** A warning, if the pattern is a basic one with a `|` or `+` that looks like an operator. */
export function basicSyntaxDoubt(
  pattern: string,
  attributes: readonly string[],
): string | undefined {
  const checked = checkAttributes(attributes);
  if (checked.has("pcre") || checked.has("rx_extended")) return undefined;
  const bare = pattern.replace(ESCAPE_OR_BRACKETS, (part) => part === "\\(" ? "^" : "x");
  // Whoever escapes one sign knows the syntax.
  if (/\\[|+]/.test(pattern)) return undefined;
  const sign = bare.match(/(?<=[^^])(?:\|(?=.)|\+)/s)?.[0] as keyof typeof MEANINGS | undefined;
  return sign &&
    `warning: in the basic regular expression "${pattern}", ${sign} is an ordinary character; ` +
      `write \\${sign} for ${MEANINGS[sign]}, or [${sign}] for the character`;
}
