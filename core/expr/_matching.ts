/** Regular expressions as rules and functions use them. */
import { type Clause, inClause, named, splitAttributes } from "../cli/mod.ts";
import { decode, give } from "../memory/mod.ts";
import { usageError } from "../messages/mod.ts";
import { basicSyntaxDoubt, checkAttributes, compileRegex, type Regex } from "../patterns/mod.ts";
import type { Scope } from "./_scope.ts";
import { call, type Node } from "./_tree.ts";

export type RegexScope = Pick<Scope, "regexDefaults" | "warn">;

function lowerCase(attributes: readonly string[]): string[] {
  return attributes.map((attribute) => attribute.toLowerCase());
}

/** The attributes that the `-rx` among some clauses gives. */
export function regexDefaultsOf(clauses: readonly Clause[]): string[] {
  const [clause, second] = named(clauses, "-rx");
  if (clause === undefined) return [];
  if (second !== undefined) {
    throw usageError("there are two -rx options; list all the attributes after one");
  }
  const attributes = lowerCase(splitAttributes(clause.args[0].replaceAll("|", ",")));
  inClause(clause, () => checkAttributes(attributes));
  return attributes;
}

/** Whether a pattern that need not be a regular expression is one. */
export function asksForRegex(attributes: readonly string[]): boolean {
  return lowerCase(attributes).some((attribute) => attribute !== "ncas");
}

/** Compiles with its own attributes, and those defaults that suit the syntax which they choose. */
export function compileWithDefaults(
  pattern: Uint8Array,
  attributes: readonly string[],
  scope: RegexScope,
): Regex {
  const defaults = scope.regexDefaults ?? [];
  const own = lowerCase(attributes);
  const isPerl = (list: readonly string[]) => checkAttributes(list).has("pcre");
  const clashes = asksForRegex(own) && isPerl(own) !== isPerl(defaults);
  const kept = clashes ? defaults.filter((attribute) => attribute === "ncas") : defaults;
  const doubt = basicSyntaxDoubt(decode(pattern), [...kept, ...own]);
  if (doubt !== undefined) scope.warn(doubt);
  return compileRegex(pattern, [...kept, ...own]);
}

/** Whether a string has a match. If so, `groupOf` gives its parts. */
export function search(regex: Regex, text: Node): Node {
  return call("boolean", (start: number, end: number) => regex.search(start, end, start), text);
}

/** The text of a group in the last match. One that took no part is empty. */
function groupOf({ groups }: Regex, group: number): Node {
  const groupText = () =>
    groups[2 * group] < 0 ? give(0, 0) : give(groups[2 * group], groups[2 * group + 1]);
  return call("string", groupText);
}

/** The groups that have names, by those in lower case. */
export function namedGroups(regex: Regex): [string, Node][] {
  return Array.from(regex.names, ([name, group]) => [name.toLowerCase(), groupOf(regex, group)]);
}

/** All groups by name and by number. The whole match has the number `first`. */
export function allGroups(regex: Regex, first = 0): [string, Node][] {
  const numbered = Array.from(
    { length: regex.groupCount + 1 },
    (_, group): [string, Node] => [`${first + group}`, groupOf(regex, group)],
  );
  return [...numbered, ...namedGroups(regex)];
}
