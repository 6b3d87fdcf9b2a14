/** The syntax tree of a query, by SQLite's own grammar, and changes to the query's text. */
import {
  type AstNode,
  type Expr,
  type JoinedSelectTable,
  type Name,
  parse,
  type Select,
  type SelectFrom,
  type SelectTable,
  traverse,
} from "sqlite3-parser";
import { foldCase } from "../values/mod.ts";

/** A name that may be a column's, folded. */
export interface Reference {
  readonly table?: string;
  readonly name: string;
}

/** One SELECT, and the statement around it, which has any ORDER BY and LIMIT. */
export interface Block {
  readonly core: SelectFrom;
  readonly whole: Select;
  readonly isOutermost: boolean;
}

export interface Edit {
  readonly node: AstNode;
  readonly text: string;
}

/** The bits of a join's type. A full join has both sides. */
export const JoinType = { natural: 4, left: 8, right: 16 } as const;

export function hasJoinType({ operator }: JoinedSelectTable, bit: number): boolean {
  return operator.type === "TypedJoinJoinOperator" && ((operator.joinType ?? 0) & bit) !== 0;
}

/** The names after a join's USING, folded. */
export function usedColumns({ constraint }: JoinedSelectTable): string[] {
  if (constraint?.type !== "UsingJoinConstraint") return [];
  return constraint.columns.map(({ text }) => foldCase(text));
}

/** There is no tree for a statement that is not a SELECT, or that the parser does not take. */
export function parseSelect(sql: string): Select | undefined {
  const parsed = parse(sql);
  const [statement] = parsed.status === "ok" ? parsed.root.cmds : [];
  return statement?.type === "SelectStmt" ? statement.body : undefined;
}

/** A node and all below it, but for what is below those that `stopsAt`. A function's name is left out. */
export function nodesIn(
  root: AstNode,
  stopsAt: (node: AstNode) => boolean = () => false,
): AstNode[] {
  const nodes: AstNode[] = [];
  traverse(root, {
    enter(node, parent) {
      if (parent?.type.startsWith("FunctionCall") && "name" in parent && parent.name === node) {
        return;
      }
      nodes.push(node);
      return stopsAt(node) ? "skip" : undefined;
    },
  });
  return nodes;
}

export function blocksIn(root: Select): Block[] {
  return nodesIn(root).filter((node) => node.type === "Select").flatMap((whole) =>
    [whole.select, ...whole.compounds?.map(({ select }) => select) ?? []]
      .filter((core) => core.type === "SelectFrom")
      .map((core) => ({ core, whole, isOutermost: whole === root }))
  );
}

export function tablesOf({ from }: SelectFrom): SelectTable[] {
  return [from?.select, ...from?.joins?.map(({ table }) => table) ?? []].filter((table) =>
    table !== undefined
  );
}

/** The name by which columns refer to a table of a FROM clause. */
export function qualifierOf(table: SelectTable): Name | undefined {
  return table.alias?.name ?? ("tblName" in table ? table.tblName.objName : undefined);
}

/** The name of a table in the schema `temp`, which has those that are loaded. */
export function loadedName(table: AstNode): string | undefined {
  if (table.type !== "TableSelectTable" || table.tblName.dbName?.text !== "temp") return undefined;
  return table.tblName.objName.text;
}

export function withoutParentheses(expr: Expr): Expr {
  return expr.type === "ParenthesizedExpr" && expr.exprs.length === 1
    ? withoutParentheses(expr.exprs[0])
    : expr;
}

export function referenceOf(node: AstNode): Reference | undefined {
  if (node.type === "Id") return { name: foldCase(node.name) };
  if (node.type === "NameExpr") return { name: foldCase(node.name.text) };
  if (node.type !== "QualifiedExpr") return undefined;
  return { table: foldCase(node.table.text), name: foldCase(node.column.text) };
}

/** The terms that a condition joins with AND. */
export function conjunctsOf(condition: Expr | undefined): Expr[] {
  if (condition === undefined) return [];
  const expr = withoutParentheses(condition);
  if (expr.type !== "BinaryExpr" || expr.op !== "And") return [condition];
  return [...conjunctsOf(expr.left), ...conjunctsOf(expr.right)];
}

export function textOfNode(sql: string, { span }: AstNode): string {
  return sql.slice(span.offset, span.offset + span.length);
}

/** The text of `within`, or of the whole query, with some nodes replaced. They must not overlap. */
export function edited(sql: string, edits: readonly Edit[], within?: AstNode): string {
  const { offset, length } = within?.span ?? { offset: 0, length: sql.length };
  let [result, done] = ["", offset];
  for (
    const { node: { span }, text } of edits.toSorted((first, second) =>
      first.node.span.offset - second.node.span.offset
    )
  ) {
    result += `${sql.slice(done, span.offset)} ${text} `;
    done = span.offset + span.length;
  }
  return result + sql.slice(done, offset + length);
}
