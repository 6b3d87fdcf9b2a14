/** The type checker: turns a syntax tree into a typed one, resolving names through a scope. */
import type { Entry } from "../cli/mod.ts";
import { encode } from "../memory/mod.ts";
import { suggestion, ToolError, usageError } from "../messages/mod.ts";
import { normalize, RANGE } from "../values/mod.ts";
import { toBoolean } from "./_coerce.ts";
import { besideDate } from "./_date_comparison.ts";
import { Call } from "./_functions/call.ts";
import { addressOf } from "./_functions/conversion.ts";
import { QUERY_ATTRIBUTES } from "./_functions/query.ts";
import { FAMILIES, findFunction } from "./_functions/table.ts";
import { soleInput } from "./_inputs.ts";
import { arithmetic, comparison, negation } from "./_operators.ts";
import { parse, type Syntax } from "./_parser.ts";
import { surprisingReading } from "./_precedence.ts";
import type { Scope } from "./_scope.ts";
import { call, constant, logic, type Node, not, read } from "./_tree.ts";

const currentSecond = () => Math.floor(Date.now() / 1000);
const currentMicrosecond = () => Math.floor((performance.timeOrigin + performance.now()) * 1000);

const BUILTIN_VARIABLES: readonly (Entry & { bind(scope: Scope): Node })[] = [
  { syntax: "$RowNum", help: "The number of the row, from 1.", bind: (scope) => scope.rowNumber() },
  {
    syntax: "$Random",
    help: "A new positive random integer at each use. -seed sets the sequence.",
    bind: (scope) => scope.random(),
  },
  {
    syntax: "$CurSec",
    help: "The time now, in seconds since 1970.",
    bind: () => call("integer", currentSecond),
  },
  {
    syntax: "$CurUSec",
    help: "The time now, in microseconds since 1970.",
    bind: () => call("integer", currentMicrosecond),
  },
];

/** The reference tables of the language, for a tool's help. */
export const EXPRESSION_TABLES: Readonly<Record<string, readonly Entry[]>> = {
  "Built-in variables": BUILTIN_VARIABLES,
  ...FAMILIES,
  "Query attributes": QUERY_ATTRIBUTES,
};

function checkBuiltin(name: string, scope: Scope): Node {
  const builtin = BUILTIN_VARIABLES.find(({ syntax }) =>
    syntax.toLowerCase() === name.toLowerCase()
  );
  if (builtin !== undefined) return builtin.bind(scope);
  const advice = suggestion(name, BUILTIN_VARIABLES.map(({ syntax }) => syntax));
  throw usageError(`no built-in variable ${name}${advice}`);
}

function checkInteger(word: string, sign: bigint): Node {
  const value = BigInt(word) * sign;
  if (value > RANGE.L.max || value < RANGE.LS.min) {
    const text = sign < 0 ? `-${word}` : word;
    const remedy = /^0x/i.test(word) ? "" : `; write ${text}.0 for a float`;
    throw usageError(`${text} does not fit in 64 bits${remedy}`);
  }
  return constant("integer", normalize(value));
}

/** What `left` is compared with. An unknown name after a string is often text that lost its quotes. */
function checkCompared(right: Syntax, left: Node, scope: Scope): Node {
  try {
    return check(right, scope);
  } catch (error) {
    const mayBeText = right.kind === "name" && left.type === "string" && left.kind !== "constant";
    if (!mayBeText || !(error instanceof ToolError) || error.message.endsWith("?")) throw error;
    throw usageError(
      `no column "${right.word}"; if it is text, write "${right.word}", with the whole expression in single quotes`,
    );
  }
}

function check(syntax: Syntax, scope: Scope): Node {
  const body = checkByKind(syntax, scope);
  const variable = scope.numbersValues && body.kind !== "read" && soleInput(syntax, scope);
  return variable && variable.perValue
    ? { kind: "perValue", type: body.type, variable, body }
    : body;
}

function checkByKind(syntax: Syntax, scope: Scope): Node {
  switch (syntax.kind) {
    case "integer":
      return checkInteger(syntax.word, 1n);
    case "float":
      return constant("float", Number(syntax.word));
    case "string":
      return constant("string", syntax.bytes);
    case "address":
      return constant("address", addressOf(encode(syntax.word)));
    case "name":
      return read(scope.variable(syntax.word));
    case "builtin":
      return checkBuiltin(syntax.word, scope);
    case "call":
      return new Call(
        findFunction(syntax.name),
        syntax.args,
        scope,
        (argument) => check(argument, scope),
      ).bind();
    case "not":
      return not(toBoolean(check(syntax.operand, scope)));
    case "negate": {
      const { operand } = syntax;
      if (operand.kind === "integer") return checkInteger(operand.word, -1n);
      return operand.kind === "float"
        ? constant("float", -Number(operand.word))
        : negation(check(operand, scope));
    }
    case "arithmetic":
      return arithmetic(syntax.operator, check(syntax.left, scope), check(syntax.right, scope));
    case "comparison": {
      const { operator } = syntax;
      const left = { syntax: syntax.left, node: check(syntax.left, scope) };
      const right = { syntax: syntax.right, node: checkCompared(syntax.right, left.node, scope) };
      return comparison(
        operator,
        besideDate(operator, left, right, scope),
        besideDate(operator, right, left, scope),
        scope,
      );
    }
    case "logic":
      return logic(
        syntax.operator,
        ...syntax.operands.map((operand) => toBoolean(check(operand, scope))),
      );
  }
}

/** Parses and checks an expression. */
export function checkExpression(source: string, scope: Scope): Node {
  const syntax = parse(source);
  const node = check(syntax, scope);
  const reading = surprisingReading(syntax);
  if (reading !== undefined) {
    scope.warn(`${source.trim()} is read as ${reading}, unlike in C; parentheses make it plain`);
  }
  return node;
}
