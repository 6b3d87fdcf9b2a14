/**
 * One character beyond ASCII makes V8 decode a whole module, and keep it in two bytes a character.
 * The bundler escapes those in strings, but not those in regular expressions.
 */
import { parse } from "acorn";
import { simple } from "acorn-walk";

const BEYOND_ASCII = /\P{ASCII}/u;

/** `unit` is one character of a pattern, with the backslash before it if it has one. */
function escaped(unit: string): string {
  if (!BEYOND_ASCII.test(unit)) return unit;
  return `\\u${unit.charCodeAt(unit.length - 1).toString(16).padStart(4, "0")}`;
}

/** A module with its regular expressions written in ASCII. */
export function withAsciiPatterns(text: string): string {
  if (!BEYOND_ASCII.test(text)) return text;
  const patterns: { start: number; end: number }[] = [];
  simple(parse(text, { ecmaVersion: "latest", sourceType: "module" }), {
    Literal: (node) => node.regex && patterns.push(node),
  });
  return patterns.sort((first, second) => second.start - first.start).reduce(
    (rest, { start, end }) =>
      rest.slice(0, start) + rest.slice(start, end).replace(/\\?./g, escaped) + rest.slice(end),
    text,
  );
}
