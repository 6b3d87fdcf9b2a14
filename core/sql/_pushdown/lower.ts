/** Turns an expression into a term, where the engine gives exactly what SQLite would. */
import type { BinaryExpr, CaseExpr, Expr, FunctionCallExpr } from "sqlite3-parser";
import { type CallTerm, type Operation, Outcome, type Term, type TermType } from "../_scan/plan.ts";
import type { SqlValue } from "../_table.ts";
import { nodesIn, withoutParentheses } from "../_tree.ts";
import { argumentsOf, isWatched, nameOf, type Scope } from "./scope.ts";

const { less, equal, greater } = Outcome;
const COMPARISONS: Partial<Record<BinaryExpr["op"], number>> = {
  Equals: equal,
  NotEquals: less | greater,
  Less: less,
  LessEquals: less | equal,
  Greater: greater,
  GreaterEquals: greater | equal,
};
const ARITHMETIC: Partial<Record<BinaryExpr["op"], Operation>> = {
  Add: "+",
  Subtract: "-",
  Multiply: "*",
  Divide: "/",
  Modulus: "%",
};
const CASTS: Readonly<Record<string, TermType>> = {
  int: "int",
  integer: "int",
  real: "real",
  float: "real",
  double: "real",
};
/** Each item of a list is one more pass over the rows. */
const LONGEST_LIST = 64;
const MOST_NODES = 400;
const LONGEST_PATTERN = 1000;

/** Thrown at the first part of an expression that is left to SQLite. */
class Unfit extends Error {}

function demand(condition: unknown): asserts condition {
  if (!condition) throw new Unfit();
}

export function call(
  type: TermType,
  operation: Operation,
  args: Term[],
  detail?: CallTerm["detail"],
): Term {
  return { kind: "call", type, operation, args, detail };
}

export function nullOf(type: TermType): Term {
  return { kind: "constant", type, value: null };
}

/** The same term, where only its nearest double matters. */
export function rounded(term: Term): Term {
  return term.kind === "column" && term.type === "int" ? { ...term, mayRound: true } : term;
}

function constant(value: SqlValue): Term {
  if (value === null) return nullOf("int");
  if (typeof value === "number") return { kind: "constant", type: "real", value };
  if (typeof value === "bigint") {
    demand(Number.isSafeInteger(Number(value)));
    return { kind: "constant", type: "int", value: Number(value) };
  }
  // Text that was not UTF-8 has been mended on its way out of SQLite.
  demand(typeof value === "string" && !/[\0\ufffd]/.test(value));
  return { kind: "constant", type: "text", value };
}

function isNull(term: Term): boolean {
  return term.kind === "constant" && term.value === null;
}

function numeric(term: Term): Term {
  demand(term.type !== "text");
  return term;
}

function negated(term: Term, isNegated = true): Term {
  return isNegated ? call("int", "not", [term]) : term;
}

/** A constant as a column's affinity converts it, for a comparison with that column. */
function beside(other: Term, term: Term): Term {
  if (isNull(term)) return nullOf(other.type);
  if (other.kind !== "column" || term.kind !== "constant") return term;
  if (other.type === "text" && term.type === "int") return constant(`${term.value}`);
  const isWhole = other.type !== "text" && term.type === "text" &&
    /^-?\d{1,15}$/.test(`${term.value}`);
  return isWhole ? constant(BigInt(term.value!)) : term;
}

function comparison(outcomes: number, left: Term, right: Term): Term {
  const args = [beside(right, left), beside(left, right)];
  demand((args[0].type === "text") === (args[1].type === "text"));
  // An integer that a double cannot hold still rounds to the right side of a smaller constant.
  const isSmall = args.some((term) =>
    term.kind === "constant" && Math.abs(Number(term.value)) < 2 ** 53
  );
  return call("int", "compare", isSmall ? args.map(rounded) : args, outcomes);
}

function arithmetic(operation: Operation, left: Term, right: Term): Term {
  const isWhole = [left, right].every((term) => numeric(term).type === "int");
  demand(isWhole || operation !== "%");
  return isWhole
    ? call("int", operation, [left, right])
    : call("real", operation, [left, right].map(rounded));
}

/** SQLite keeps each branch's own type, so they must all have the same. */
function choice(test: Term, first: Term, second: Term): Term {
  const { type } = isNull(first) ? second : first;
  const branches = [first, second].map((term) => isNull(term) ? nullOf(type) : term);
  demand(branches.every((term) => term.type === type));
  return call(type, "choose", [rounded(numeric(test)), ...branches]);
}

class Lowering {
  constructor(private readonly scope: Scope) {}

  term(whole: Expr): Term {
    const { scope } = this;
    const expr = withoutParentheses(whole);
    const index = scope.columnOf(expr);
    if (index !== undefined) {
      demand(!isWatched(scope.columns[index]));
      const { type, cell } = scope.columns[index];
      return { kind: "column", type, index, cell };
    }
    const value = scope.constantOf(expr);
    // A cast has an affinity, which would convert what it is compared with.
    if (value !== undefined && expr.type !== "CastExpr") return constant(value);
    switch (expr.type) {
      case "BinaryExpr":
        return this.binary(expr);
      case "UnaryExpr":
        demand(expr.op === "Not" || expr.op === "Negative");
        if (expr.op === "Not") return negated(this.truth(expr.expr));
        return arithmetic("-", constant(0n), this.term(expr.expr));
      case "IsNullExpr":
      case "NotNullExpr":
        return this.nullTest(expr.expr, expr.type === "NotNullExpr");
      case "BetweenExpr": {
        const [value, least, most] = [expr.lhs, expr.start, expr.end].map((each) =>
          this.term(each)
        );
        const bounds = [
          comparison(greater | equal, value, least),
          comparison(less | equal, value, most),
        ];
        return negated(call("int", "and", bounds), expr.not);
      }
      case "InListExpr": {
        const [value, ...items] = [expr.lhs, ...expr.rhs ?? []].map((each) => this.term(each));
        demand(items.length > 0 && items.length <= LONGEST_LIST);
        demand(items.every(({ kind }) => kind === "constant"));
        const tests = items.map((item) => comparison(equal, value, item));
        return negated(tests.reduce((any, next) => call("int", "or", [any, next])), expr.not);
      }
      case "LikeExpr": {
        demand(expr.op === "Like" && expr.escape === undefined);
        const [text, pattern] = [this.text(expr.lhs), this.text(expr.rhs)];
        demand(pattern.kind === "constant" && typeof pattern.value === "string");
        demand(pattern.value.length <= LONGEST_PATTERN);
        return negated(call("int", "like", [text], pattern.value), expr.not);
      }
      case "CaseExpr":
        return this.cases(expr);
      case "CastExpr": {
        const name = expr.typeName?.name.toLowerCase() ?? "";
        demand(Object.hasOwn(CASTS, name));
        const value = numeric(this.term(expr.expr));
        return CASTS[name] === "int"
          ? call("int", "toInteger", [value])
          : call("real", "toReal", [rounded(value)]);
      }
      case "FunctionCallExpr":
        return this.call(expr);
    }
    throw new Unfit();
  }

  truth(expr: Expr): Term {
    return rounded(numeric(this.term(expr)));
  }

  private text(expr: Expr): Term {
    const term = this.term(expr);
    demand(term.type === "text");
    return term;
  }

  private nullTest(expr: Expr, isNegated: boolean): Term {
    return negated(call("int", "isNull", [rounded(this.term(expr))]), isNegated);
  }

  private binary({ op, left, right }: BinaryExpr): Term {
    if (op === "And" || op === "Or") {
      return call("int", op === "And" ? "and" : "or", [this.truth(left), this.truth(right)]);
    }
    if (op === "Is" || op === "IsNot") {
      demand(right.type === "NullLiteral");
      return this.nullTest(left, op === "IsNot");
    }
    const [outcomes, operation] = [COMPARISONS[op], ARITHMETIC[op]];
    if (outcomes !== undefined) return comparison(outcomes, this.term(left), this.term(right));
    demand(operation);
    return arithmetic(operation, this.term(left), this.term(right));
  }

  private cases({ base, whenThenPairs, elseExpr }: CaseExpr): Term {
    const testOf = (when: Expr) =>
      base === undefined ? this.term(when) : comparison(equal, this.term(base), this.term(when));
    return whenThenPairs.reduceRight(
      (otherwise, { when, then }) => choice(testOf(when), this.term(then), otherwise),
      elseExpr === undefined ? nullOf("int") : this.term(elseExpr),
    );
  }

  private call(expr: FunctionCallExpr): Term {
    demand(expr.filterOver === undefined && !this.scope.isAggregate(expr));
    const name = nameOf(expr);
    const args = argumentsOf(expr).map((arg) => this.term(arg));
    if (name === "iif" && args.length === 3) return choice(args[0], args[1], args[2]);
    if (name === "coalesce" || name === "ifnull") {
      return args.reduceRight((rest, first) => choice(call("int", "isNull", [first]), rest, first));
    }
    if (name === "abs") return call(numeric(args[0]).type, "abs", args);
    demand(args[0]?.type === "text");
    if (name === "length") return call("int", "length", args);
    if (name === "lower" || name === "upper") return call("text", name, args);
    demand(name === "substr" || name === "substring");
    const [start, ...length] = args.slice(1).map((term) => {
      demand(term.kind === "constant" && term.type === "int" && Number(term.value) > 0);
      return term.value as number;
    });
    return call("text", "substring", [args[0]], [start - 1, ...length]);
  }
}

function attempt(expr: Expr, lower: () => Term): Term | undefined {
  const nodes = nodesIn(expr);
  if (nodes.length > MOST_NODES || nodes.some(({ type }) => type === "CollateExpr")) {
    return undefined;
  }
  try {
    return lower();
  } catch (error) {
    if (error instanceof Unfit) return undefined;
    throw error;
  }
}

export function lower(expr: Expr, scope: Scope): Term | undefined {
  return attempt(expr, () => new Lowering(scope).term(expr));
}

/** Like `lower`, for an expression of which only the truth matters. */
export function lowerCondition(expr: Expr, scope: Scope): Term | undefined {
  return attempt(expr, () => new Lowering(scope).truth(expr));
}
