/** What the names and the calls in one SELECT mean, as seen from one of its tables. */
import type {
  AstNode,
  Expr,
  ExprResultColumn,
  FunctionCallExpr,
  FunctionCallStarExpr,
  SelectTable,
} from "sqlite3-parser";
import { foldCase } from "../../values/mod.ts";
import type { SqlColumn, SqlValue } from "../_table.ts";
import {
  type Block,
  nodesIn,
  qualifierOf,
  referenceOf,
  tablesOf,
  textOfNode,
  usedColumns,
  withoutParentheses,
} from "../_tree.ts";
import type { Oracle } from "./oracle.ts";

export type Call = FunctionCallExpr | FunctionCallStarExpr;

/** These differ from call to call, or with what has been inserted. */
const UNSTEADY = ["random", "randomblob", "changes", "total_changes", "last_insert_rowid"];

export function isCall(node: AstNode): node is Call {
  return node.type === "FunctionCallExpr" || node.type === "FunctionCallStarExpr";
}

export function nameOf({ name }: Call): string {
  return foldCase(name.name);
}

export function argumentsOf(call: Call): readonly Expr[] {
  return call.type === "FunctionCallExpr" ? call.args ?? [] : [];
}

export function isWindowCall(node: AstNode): boolean {
  return isCall(node) && node.filterOver?.overClause !== undefined;
}

export function isUnsteady(node: AstNode): boolean {
  return isCall(node) && UNSTEADY.includes(nameOf(node));
}

export function isSubquery(node: AstNode): boolean {
  return node.type === "Select" || node.type === "InTableExpr";
}

/** Whether q's warnings need to see the values of a column of text, which only SQLite's rows show them. */
export function isWatched({ type, facts }: SqlColumn): boolean {
  return type === "text" && (facts?.isOpen ?? false);
}

export class Scope {
  readonly qualifier: string;
  readonly isOnlyTable: boolean;
  /** In a join by USING or NATURAL, a bare name may be that of either side. */
  private readonly isShared: (name: string) => boolean;

  constructor(
    readonly sql: string,
    readonly block: Block,
    readonly table: SelectTable,
    readonly columns: readonly SqlColumn[],
    readonly oracle: Oracle,
    isNatural: boolean,
  ) {
    this.qualifier = qualifierOf(table)!.text;
    this.isOnlyTable = tablesOf(block.core).length === 1;
    const used = (block.core.from!.joins ?? []).flatMap(usedColumns);
    this.isShared = (name) => isNatural || used.includes(name);
  }

  text(node: AstNode): string {
    return textOfNode(this.sql, node);
  }

  /** The index of the table's column that a node names, if it does. */
  columnOf(node: AstNode): number | undefined {
    const { table, name } = referenceOf(node) ?? {};
    if (name === undefined) return undefined;
    if (table === undefined ? this.isShared(name) : table !== foldCase(this.qualifier)) {
      return undefined;
    }
    const index = this.columns.findIndex((column) => foldCase(column.name) === name);
    return index < 0 ? undefined : index;
  }

  columnsIn(root: AstNode): number[] {
    return nodesIn(root).flatMap((node) => this.columnOf(node) ?? []);
  }

  /** The result that has a node's name as its alias. */
  aliased(node: AstNode): ExprResultColumn | undefined {
    const { table, name } = referenceOf(node) ?? {};
    return this.block.core.columns.filter((result) => result.type === "ExprResultColumn")
      .find(({ alias }) => table === undefined && alias && foldCase(alias.name.text) === name);
  }

  /**
   * What a term of GROUP BY or ORDER BY stands for, if that is known. It may be the place or the alias
   * of a result. Only ORDER BY takes an alias before a column of the same name.
   */
  meaningOf(term: Expr, prefersAlias: boolean): Expr | undefined {
    const bare = withoutParentheses(term);
    const { columns } = this.block.core;
    const value = this.constantOf(bare);
    if (value !== undefined) {
      const isPlace = bare.type === "NumericLiteral" && typeof value === "bigint";
      const upTo = isPlace ? columns.slice(0, Number(value)) : [];
      return upTo.every((result) => result.type === "ExprResultColumn")
        ? upTo.at(-1)?.expr
        : undefined;
    }
    const isColumn = !prefersAlias && this.columnOf(bare) !== undefined;
    // A star has results under the names of its columns, which may come before an alias.
    const mayBeOfStar = this.columnOf(bare) !== undefined &&
      columns.some(({ type }) => type !== "ExprResultColumn");
    const alias = isColumn ? undefined : this.aliased(bare);
    return alias === undefined ? term : mayBeOfStar ? undefined : alias.expr;
  }

  isAggregate(node: AstNode): node is Call {
    if (!isCall(node) || isWindowCall(node) || !this.oracle.isAggregate(nameOf(node))) return false;
    return !["min", "max"].includes(nameOf(node)) || argumentsOf(node).length === 1;
  }

  /** The value of an expression that is the same in every row. */
  constantOf(expr: Expr): SqlValue | undefined {
    // What is in double quotes is a string, unless it names anything that is in sight.
    const isAlone = this.isOnlyTable && this.block.isOutermost;
    const mayVary = (node: AstNode) =>
      referenceOf(node) === undefined
        ? isSubquery(node) || isUnsteady(node) || isWindowCall(node) || this.isAggregate(node)
        : !isAlone || this.columnOf(node) !== undefined || this.aliased(node) !== undefined;
    return nodesIn(expr).some(mayVary) ? undefined : this.oracle.evaluate(this.text(expr));
  }
}
