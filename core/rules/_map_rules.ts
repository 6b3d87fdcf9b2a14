/** The rules that take strings apart by a pattern, and put the parts together again. */
import {
  allGroups,
  asksForRegex,
  assign,
  compileMapFrom,
  compileMapTo,
  compileWithDefaults,
  logic,
  namedGroups,
  type Node,
  read,
  search,
  sequence,
  TRUE,
  type Variable,
} from "../expr/mod.ts";
import { encode } from "../memory/mod.ts";
import { usageError } from "../messages/mod.ts";
import { REGEX_DEFAULTS_OPTION } from "../patterns/defaults_option.ts";
import type { RowScope } from "./_row_scope.ts";
import type { Rule, RuleClause } from "./_rule.ts";

export function requireString(variable: Variable): Variable {
  if (variable.type === "S") return variable;
  throw usageError(`${variable.name} has type ${variable.type}; this rule takes a string column`);
}

/** The test of a clause's column against its pattern, and the parts of a match. */
function bindPattern(
  { args: [name, pattern], attributes }: RuleClause,
  scope: RowScope,
  firstNumber: number,
): { matches: Node; groups: [string, Node][] } {
  const text = read(requireString(scope.variable(name)));
  if (asksForRegex(attributes)) {
    const regex = compileWithDefaults(encode(pattern), attributes, scope);
    return { matches: search(regex, text), groups: allGroups(regex, firstNumber) };
  }
  const regex = compileMapFrom(encode(pattern), attributes.length > 0);
  return { matches: search(regex, text), groups: namedGroups(regex) };
}

function isNumbered(name: string): boolean {
  return /^\d/.test(name);
}

/** What the `-mapf` rules so far extract. */
function extracted(scope: RowScope): [string, Node][] {
  return Array.from(scope.extracts, ([name, variable]) => [name, read(variable)]);
}

export const MAP_RULES: readonly Rule[] = [
  {
    syntax: "-map[,Attributes] Column From To",
    help:
      "Where a string matches the pattern From, rewrite it as To. With rx or pcre, From is a regular expression.",
    bind(clause, { scope }) {
      const [name, , template] = clause.args;
      const { matches, groups } = bindPattern(clause, scope, 0);
      const earlier = extracted(scope).filter(([name]) => !isNumbered(name));
      const value = compileMapTo(encode(template), new Map([...earlier, ...groups]));
      return { action: logic("&&", matches, assign(scope.variable(name), value)) };
    },
  },
  {
    syntax: "-mapf[,Attributes] Column From",
    help: "Extract parts of a string by the pattern From, for the -mapc rules after it.",
    bind(clause, { scope }) {
      const firstNumber = [...scope.extracts.keys()].filter(isNumbered).length;
      const { matches, groups } = bindPattern(clause, scope, firstNumber);
      const stores = groups.map(([name, text]) => assign(scope.extract(name), text));
      return { action: logic("&&", matches, sequence(...stores, TRUE)) };
    },
  },
  {
    syntax: "-mapc Column To",
    help: "Store To, with the parts that -mapf extracted, in a column. s:Name makes a new one.",
    bind({ args: [target, template] }, { scope }) {
      const value = compileMapTo(encode(template), new Map(extracted(scope)));
      return { action: assign(requireString(scope.target(target)), value) };
    },
  },
  // It holds for the rules before it too, so the program reads it before it binds any.
  { ...REGEX_DEFAULTS_OPTION, bind: () => undefined },
];
