/**
 * Decides what the engine does for each table of a query. For filters and limits the query stays as it
 * is, and SQLite gets fewer rows. `grouping.ts` rewrites it.
 */
import type { Expr, JoinedSelectTable, SelectTable } from "sqlite3-parser";
import type { ScanPlan, SortTerm, Term } from "../_scan/plan.ts";
import type { LoadedColumns } from "../_table.ts";
import { quoteName } from "../_tokens.ts";
import {
  type Block,
  blocksIn,
  conjunctsOf,
  type Edit,
  edited,
  hasJoinType,
  JoinType,
  loadedName,
  nodesIn,
  parseSelect,
  referenceOf,
  tablesOf,
} from "../_tree.ts";
import { type GroupColumn, planGroups } from "./grouping.ts";
import { lower, lowerCondition } from "./lower.ts";
import type { Oracle } from "./oracle.ts";
import { isSubquery, isWindowCall, Scope } from "./scope.ts";

/** More rows than this are sorted faster by SQLite. */
const MOST_LEADERS = 100_000;
const ROW_IDS = ["rowid", "oid", "_rowid_"];

export interface GroupTable {
  /** How SQL refers to it. */
  readonly target: string;
  readonly columns: readonly GroupColumn[];
  /** What follows the list of a SELECT that gives the deferred rows which count. */
  readonly deferredRows: string;
}

export interface Pushed {
  readonly plan: ScanPlan;
  readonly groups?: GroupTable;
  /** What the engine does, in words. */
  readonly steps: readonly string[];
}

/** The conditions that a row of a table must meet, if it is to have any part in the result. */
function conditionsFor(table: SelectTable, { core }: Block): Expr[] {
  const joins = core.from!.joins ?? [];
  if (joins.some((join) => hasJoinType(join, JoinType.right))) return [];
  const conditionsOf = ({ constraint }: JoinedSelectTable) =>
    constraint?.type === "OnJoinConstraint" ? conjunctsOf(constraint.expr) : [];
  // Where an outer join finds no row, it makes one of NULLs, which WHERE may let through.
  const outer = joins.find((join) => join.table === table && hasJoinType(join, JoinType.left));
  if (outer !== undefined) return conditionsOf(outer);
  return [
    ...conjunctsOf(core.whereClause),
    ...joins.filter((join) => !hasJoinType(join, JoinType.left)).flatMap(conditionsOf),
  ];
}

/** How many rows a SELECT needs, where each row of its table that passes is one of its own. */
function rowsNeeded(scope: Scope): number | undefined {
  const { core, whole } = scope.block;
  const isByRow = whole.compounds === undefined && core.groupBy === undefined &&
    core.distinctness !== "Distinct" &&
    ![...core.columns, ...whole.orderBy ?? []].flatMap((node) => nodesIn(node))
      .some((node) => isWindowCall(node) || scope.isAggregate(node));
  if (!isByRow || whole.limit === undefined) return undefined;
  const counts = [whole.limit.expr, whole.limit.offset].map((expr) =>
    expr ? scope.constantOf(expr) : 0n
  );
  if (!counts.every((count) => typeof count === "bigint" && count >= 0)) return undefined;
  return Math.max(Number(counts[0]) + Number(counts[1]), 1);
}

function orderOf(scope: Scope): SortTerm[] | undefined {
  const order = scope.block.whole.orderBy!.map(({ expr, order, nulls }) => {
    const meaning = nodesIn(expr).some(isSubquery) ? undefined : scope.meaningOf(expr, true);
    const term = meaning && lower(meaning, scope);
    const isDescending = order === "Desc";
    return term && { term, isDescending, hasNullsFirst: nulls ? nulls === "First" : !isDescending };
  });
  return order.every((term) => term !== undefined) ? order : undefined;
}

function planTable(scope: Scope, groupTarget: string, edits: Edit[]): Pushed {
  const filters: Term[] = [];
  const [taken, left]: Expr[][] = [[], []];
  for (const condition of conditionsFor(scope.table, scope.block)) {
    const term = lowerCondition(condition, scope);
    (term === undefined ? left : taken).push(condition);
    if (term !== undefined) filters.push(term);
  }
  const where = taken.map((condition) => scope.text(condition));
  const steps = where.length > 0 ? [`WHERE ${where.join(" AND ")}`] : [];
  if (!scope.isOnlyTable) return { plan: { filters }, steps };

  const grouped = planGroups(scope, filters, left);
  if (grouped !== undefined) {
    const { plan: grouping, columns } = grouped;
    edits.push(
      ...grouped.edits,
      ...taken.map((node) => ({ node, text: "1" })),
      { node: scope.table, text: `${groupTarget} AS ${quoteName(scope.qualifier)}` },
    );
    const deferredRows = `FROM ${scope.text(scope.table)} WHERE ${[...where, "1"].join(" AND ")}`;
    const keys = columns.slice(0, grouping.keys.length).map(({ ofRow }) => ofRow);
    steps.push(...keys.length > 0 ? [`GROUP BY ${keys.join(", ")}`] : [], ...grouped.aggregates);
    return {
      plan: { filters, grouping },
      groups: { target: groupTarget, columns, deferredRows },
      steps,
    };
  }
  const limit = left.length === 0 ? rowsNeeded(scope) : undefined;
  const { orderBy } = scope.block.whole;
  if (limit === undefined) return { plan: { filters }, steps };
  if (orderBy === undefined) {
    return { plan: { filters, limit }, steps: [...steps, `LIMIT ${limit}`] };
  }
  const order = limit <= MOST_LEADERS ? orderOf(scope) : undefined;
  if (order === undefined) return { plan: { filters }, steps };
  steps.push(`ORDER BY ${orderBy.map((term) => scope.text(term)).join(", ")} LIMIT ${limit}`);
  return { plan: { filters, limit, order }, steps };
}

/** `tables` are those that are yet to be loaded. */
export function planPushdown(
  sql: string,
  tables: LoadedColumns,
  oracle: Oracle,
): { sql: string; pushed: Map<string, Pushed> } {
  const pushed = new Map<string, Pushed>();
  const root = parseSelect(sql);
  const nodes = root === undefined ? [] : nodesIn(root);
  // Row numbers would change, and `x IN table` reads a table with no FROM.
  const isUnsafe = nodes.some((node) =>
    ROW_IDS.includes(referenceOf(node)?.name ?? "") || node.type === "InTableExpr"
  );
  const hidesRowId = [...tables.values()].flat().some(({ name }) => /^(_rowid_|_aq_)/i.test(name));
  if (root === undefined || isUnsafe || hidesRowId) return { sql, pushed };
  const edits: Edit[] = [];
  for (const block of blocksIn(root)) {
    const isNatural = block.core.from?.joins?.some((join) => hasJoinType(join, JoinType.natural)) ??
      false;
    for (const table of tablesOf(block.core)) {
      const name = loadedName(table) ?? "";
      // A table is loaded once, however often the query reads it.
      if (!tables.has(name) || nodes.filter((node) => loadedName(node) === name).length > 1) {
        continue;
      }
      const scope = new Scope(sql, block, table, tables.get(name)!, oracle, isNatural);
      pushed.set(name, planTable(scope, `temp._aq_groups${pushed.size + 1}`, edits));
    }
  }
  return { sql: edited(sql, edits), pushed };
}
