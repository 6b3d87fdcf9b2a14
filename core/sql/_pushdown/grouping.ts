/**
 * Has the engine do the grouping of a SELECT from one table.
 *
 * The engine makes a table of partial groups, and the query is rewritten to finish on that: `count(*)`
 * becomes a sum of counts, and so on. A deferred row joins it as a group of one. Whatever the engine
 * cannot compute, but does not depend on how often a value comes, has its columns among the keys.
 */
import type { AstNode, Expr } from "sqlite3-parser";
import { type GroupingPlan, isWholeInteger, mayDefer, type Term } from "../_scan/plan.ts";
import type { SqlColumn } from "../_table.ts";
import { quoteName } from "../_tokens.ts";
import { type Edit, edited, nodesIn, referenceOf, withoutParentheses } from "../_tree.ts";
import { call, lower, lowerCondition, nullOf, rounded } from "./lower.ts";
import {
  argumentsOf,
  type Call,
  isSubquery,
  isUnsteady,
  isWatched,
  isWindowCall,
  nameOf,
  type Scope,
} from "./scope.ts";

/** A column of the table of groups. */
export interface GroupColumn {
  readonly name: string;
  /** The type of the engine's values, and whether the column has that as its affinity. */
  readonly type: Term["type"];
  readonly hasAffinity: boolean;
  /** Its value for one row of the table itself, in SQL. */
  readonly ofRow: string;
}

export interface Grouped {
  readonly plan: GroupingPlan;
  /** The keys, the count, and the figures. */
  readonly columns: readonly GroupColumn[];
  /** Those of the query, but for the table's name and its filters. */
  readonly edits: readonly Edit[];
  /** The text of the query's aggregates that the engine computes. */
  readonly aggregates: readonly string[];
}

interface Operand {
  readonly term: Term;
  readonly text: string;
}

const COUNT = "_aq_count";
const MOST_COLUMNS = 200;

class Unfit extends Error {}

/** The same for two expressions that differ only in how they are written. */
function formOf(expr: AstNode, scope: Scope): string {
  return JSON.stringify(expr, (key, value) => {
    if (key === "span") return undefined;
    if (value?.type === undefined) return value;
    const bare = withoutParentheses(value);
    return scope.columnOf(bare) ?? bare;
  });
}

function isPlainText(term: Term): boolean {
  return term.kind === "column" && term.cell !== undefined;
}

/** Whether a key may have equal values that print differently, as 3 and 3.0 do. */
function mayHaveTwins(key: Expr, term: Term | undefined, scope: Scope): boolean {
  if (term?.kind === "column" || term?.type === "text") return false;
  const mayBeReal = ({ type, cell }: SqlColumn) =>
    type !== "text" && (term === undefined || (cell ?? "F") === "F");
  return nodesIn(key).some(({ type }) => type === "CollateExpr") ||
    scope.columnsIn(key).some((index) => mayBeReal(scope.columns[index]));
}

class Grouper {
  private readonly keys = new Map<string, { term: Term; column: GroupColumn }>();
  private readonly figures = new Map<string, { name: string; term: Term; column: GroupColumn }>();
  private readonly aggregates = new Set<string>();
  private readonly terms = new Map<string, Term>();
  /** The keys of the query by their form, with what takes the place of each that the engine computes. */
  private readonly groupKeys = new Map<string, string | undefined>();
  /** Whether some group of the query may be several of the engine's. */
  private isSplit = false;
  /** Whether a key may have twins, and the row that has a `min` or a `max` decides between them. */
  private hasTwins = false;

  /** With `isWhole`, it uses aggregates that cannot be finished from parts, such as a median. */
  constructor(private readonly scope: Scope, private readonly isWhole: boolean) {}

  plan(keys: readonly Expr[], filters: readonly Term[], otherFilters: readonly Expr[]): Grouped {
    const { scope, scope: { block: { core, whole } } } = this;
    for (const key of keys) this.addGroupKey(key);
    for (const filter of otherFilters) this.keepColumnsOf(filter);
    const order = whole.compounds === undefined ? whole.orderBy ?? [] : [];
    const rest = [
      ...core.groupBy ?? [],
      ...core.having ? [core.having] : [],
      ...core.windowClause ?? [],
      ...order.map(({ expr }) => expr).filter((expr) => !scope.aliased(withoutParentheses(expr))),
    ];
    const edits = [
      ...core.columns.flatMap((result) => this.resultEdits(result)),
      ...rest.flatMap((node) => this.editsIn(node)),
    ];
    const [keyed, figures] = [[...this.keys.values()], [...this.figures.values()]];
    const gathered = [...keyed, ...figures].map(({ term }) => term).filter((term) =>
      !isWholeInteger(term)
    );
    if (this.isWhole && (this.isSplit || [...filters, ...gathered].some(mayDefer))) {
      throw new Unfit();
    }
    if (keyed.length + figures.length > MOST_COLUMNS) throw new Unfit();
    const count: GroupColumn = { name: COUNT, type: "int", hasAffinity: false, ofRow: "1" };
    return {
      plan: {
        keys: keyed.map(({ term }) => term),
        aggregates: figures.map(({ name, term }) => ({ name, term })),
      },
      columns: [
        ...keyed.map(({ column }) => column),
        count,
        ...figures.map(({ column }) => column),
      ],
      edits,
      aggregates: [...this.aggregates],
    };
  }

  /** A result keeps the title that its text gave it. */
  private resultEdits(result: AstNode): Edit[] {
    if (result.type !== "ExprResultColumn") throw new Unfit();
    const { expr, alias } = result;
    const edits = this.editsIn(expr);
    if (alias !== undefined || edits.length === 0) return edits;
    const title = quoteName(this.scope.text(expr));
    return [{ node: expr, text: `${edited(this.scope.sql, edits, expr)} AS ${title}` }];
  }

  private editsIn(root: AstNode): Edit[] {
    const { scope } = this;
    const isKey = (node: AstNode) => this.groupKeys.has(formOf(node, scope));
    return nodesIn(root, (node) => isKey(node) || scope.isAggregate(node)).flatMap((node) => {
      const isBare = scope.columnOf(node) !== undefined && !isKey(node);
      if (isBare || isSubquery(node)) throw new Unfit();
      const text = scope.isAggregate(node)
        ? this.finishOf(node)
        : this.groupKeys.get(formOf(node, scope));
      return text === undefined ? [] : [{ node, text }];
    });
  }

  private addGroupKey(expr: Expr): void {
    const { scope } = this;
    const bare = withoutParentheses(expr);
    const term = lower(bare, scope);
    const form = formOf(bare, scope);
    if (this.groupKeys.has(form)) return;
    const hasTwins = this.hasExtreme && mayHaveTwins(bare, term, scope);
    this.hasTwins ||= hasTwins;
    // The engine would take the reals 0.0 and -0.0 as one, and print the first.
    if (term?.kind !== "call" || term.type === "real" || hasTwins) {
      if (
        term?.kind === "constant" ||
        nodesIn(bare).some((node) => this.isOnlyAlias(node) || isSubquery(node))
      ) {
        throw new Unfit();
      }
      this.groupKeys.set(form, undefined);
      return term?.kind === "column" ? this.keepColumn(term.index) : this.keepColumnsOf(bare);
    }
    const name = `_aq_key${this.keys.size + 1}`;
    const column = {
      name,
      type: term.type,
      hasAffinity: bare.type === "CastExpr",
      ofRow: scope.text(bare),
    };
    this.keys.set(form, { term, column });
    this.groupKeys.set(form, name);
  }

  private get hasExtreme(): boolean {
    const { scope } = this;
    return nodesIn(scope.block.whole).some((node) =>
      scope.isAggregate(node) && ["min", "max"].includes(nameOf(node))
    );
  }

  private isOnlyAlias(node: AstNode): boolean {
    return this.scope.columnOf(node) === undefined && this.scope.aliased(node) !== undefined;
  }

  private keepColumn(index: number): void {
    if (isWatched(this.scope.columns[index])) throw new Unfit();
    const { name, type, cell } = this.scope.columns[index];
    const column = { name, type, hasAffinity: true, ofRow: quoteName(name) };
    this.keys.getOrInsert(`${index}`, {
      term: this.shared({ kind: "column", type, index, cell }),
      column,
    });
  }

  private keepColumnsOf(node: AstNode): void {
    this.isSplit = true;
    for (const index of this.scope.columnsIn(node)) this.keepColumn(index);
  }

  /** Like terms become one, so that their values are gathered once. */
  private shared(term: Term): Term {
    return term.kind === "column" ? this.terms.getOrInsert(JSON.stringify(term), term) : term;
  }

  /** Adds an aggregate of the engine's, and returns the name of its column. */
  private figure(name: string, { term, text }: Operand, type = term.type): string {
    const column = {
      name: `_aq_figure${this.figures.size + 1}`,
      type,
      hasAffinity: false,
      ofRow: text,
    };
    const key = `${name} ${type} ${text}`;
    return this.figures.getOrInsert(key, { name, term: this.shared(term), column }).column.name;
  }

  /** The first argument of an aggregate, which is NULL in the rows that its FILTER leaves out. */
  private operandOf(aggregate: Call): Operand | undefined {
    const { scope } = this;
    const [argument] = argumentsOf(aggregate);
    const term: Term | undefined = argument
      ? lower(argument, scope)
      : { kind: "constant", type: "int", value: 1 };
    const text = argument ? `(${scope.text(argument)})` : "1";
    const filter = aggregate.filterOver?.filterClause;
    const test = filter && lowerCondition(filter, scope);
    if (term === undefined || filter === undefined) return term && { term, text };
    return test && {
      term: call(term.type, "choose", [test, term, nullOf(term.type)]),
      text: `(CASE WHEN ${scope.text(filter)} THEN ${text} END)`,
    };
  }

  /** The SQL that takes the place of an aggregate, unless that can stay as it is. */
  private finishOf(aggregate: Call): string | undefined {
    const name = nameOf(aggregate);
    const hasOrder = "orderBy" in aggregate && aggregate.orderBy !== undefined;
    const isDistinct = "distinctness" in aggregate && aggregate.distinctness === "Distinct";
    // In a subquery, an aggregate of only the outer query's columns belongs to that.
    const isForeign = (node: AstNode) =>
      referenceOf(node) && this.scope.columnOf(node) === undefined;
    const isOwn = this.scope.block.isOutermost || !nodesIn(aggregate).some(isForeign);
    if (
      hasOrder || !isOwn ||
      nodesIn(aggregate).some((node) => isSubquery(node) || this.isOnlyAlias(node))
    ) {
      throw new Unfit();
    }
    const operand = this.operandOf(aggregate);
    const isExtreme = name === "min" || name === "max";
    const finish = isExtreme
      ? operand && this.extreme(name, operand)
      : isDistinct
      ? operand && name === "count" ? this.distinctCount(operand) : undefined
      : operand &&
        (this.additive(name, aggregate, operand) ?? this.statistic(name, aggregate, operand));
    if (finish !== undefined) this.aggregates.add(this.scope.text(aggregate));
    else if (isExtreme || isDistinct) this.keepColumnsOf(aggregate);
    else throw new Unfit();
    return finish;
  }

  /** Of equal values SQLite gives the first, and it takes the keys from that row too. */
  private extreme(name: string, operand: Operand): string | undefined {
    const { term } = operand;
    const isSafe = term.kind === "column"
      ? term.type !== "text"
      : term.type === "int" && !mayDefer(term);
    return isSafe && !this.hasTwins ? `${name}(${this.figure(name, operand)})` : undefined;
  }

  private distinctCount(operand: Operand): string | undefined {
    if (!this.isWhole || (operand.term.type === "text" && !isPlainText(operand.term))) {
      return undefined;
    }
    return `coalesce(max(${this.figure("uniq", operand, "int")}), 0)`;
  }

  private additive(name: string, aggregate: Call, { term, text }: Operand): string | undefined {
    const count = () => {
      const isPresent = `(${text} IS NOT NULL)`;
      if (term.type !== "text") return this.figure("count", { term, text: isPresent }, "int");
      return this.figure("sum", {
        term: call("int", "not", [call("int", "isNull", [term])]),
        text: isPresent,
      });
    };
    const realSum = () => {
      const real = term.type === "real" ? term : call("real", "toReal", [rounded(term)]);
      return this.figure("sum", { term: real, text });
    };
    if (name === "count") {
      const countsAll = argumentsOf(aggregate).length === 0 && aggregate.filterOver === undefined;
      return `coalesce(sum(${countsAll ? COUNT : count()}), 0)`;
    }
    if (term.type === "text") return undefined;
    if (name === "sum") return `sum(${this.figure("sum", { term, text })})`;
    if (name === "total") return `total(${realSum()})`;
    return name === "avg" ? `(total(${realSum()}) / sum(${count()}))` : undefined;
  }

  private statistic(name: string, aggregate: Call, operand: Operand): string | undefined {
    if (!this.isWhole || !this.scope.oracle.hasSharedStatistics || operand.term.type === "text") {
      return undefined;
    }
    const [, second, ...more] = argumentsOf(aggregate);
    const fraction = second && this.scope.constantOf(second);
    const percent = typeof fraction === "number"
      ? `${Number((fraction * 100).toPrecision(15))}`
      : "";
    const isPercentile = name === "percentile" && more.length === 0 &&
      /^[1-9]\d?(\.\d{1,6})?$/.test(percent);
    const plain = { median: "median", stddev_pop: "stddev" }[second === undefined ? name : ""];
    const own = isPercentile ? `p${percent}` : plain;
    return own && `max(${this.figure(own, operand, "real")})`;
  }
}

/** The expressions that a SELECT groups by, if it does, and they are all known. */
function keysOf(scope: Scope): Expr[] | undefined {
  const { core, whole } = scope.block;
  const outputs = [...core.columns, ...core.having ? [core.having] : [], ...whole.orderBy ?? []]
    .flatMap((node) => nodesIn(node, isSubquery));
  if (core.groupBy !== undefined) {
    const keys = core.groupBy.map((term) => scope.meaningOf(term, false));
    return keys.every((key) => key !== undefined) ? keys : undefined;
  }
  if (
    core.columns.flatMap((node) => nodesIn(node, isSubquery)).some((node) =>
      scope.isAggregate(node)
    )
  ) return [];
  if (core.distinctness !== "Distinct" || outputs.some(isWindowCall)) return undefined;
  return core.columns.flatMap((result) => result.type === "ExprResultColumn" ? [result.expr] : []);
}

/** `filters` are the terms of WHERE that the engine does, and `otherFilters` the rest. */
export function planGroups(
  scope: Scope,
  filters: readonly Term[],
  otherFilters: readonly Expr[],
): Grouped | undefined {
  const keys = keysOf(scope);
  if (keys === undefined || nodesIn(scope.block.whole).some(isUnsteady)) return undefined;
  // The ORDER BY of a compound may repeat the text of a result, which is about to change.
  const { compounds, orderBy = [] } = scope.block.whole;
  const isPlain = (expr: Expr) => expr.type === "NumericLiteral" || expr.type === "Id";
  if (compounds !== undefined && !orderBy.every(({ expr }) => isPlain(expr))) return undefined;
  for (const isWhole of [true, false]) {
    try {
      return new Grouper(scope, isWhole).plan(keys, filters, otherFilters);
    } catch (error) {
      if (!(error instanceof Unfit)) throw error;
    }
  }
}
