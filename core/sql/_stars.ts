/** Keeps derived columns out of what a star prints. */
import type { AstNode, SelectFrom, SelectTable } from "sqlite3-parser";
import { foldCase } from "../values/mod.ts";
import { queryError } from "./_failures.ts";
import type { LoadedColumns, SqlColumn } from "./_table.ts";
import { quoteName } from "./_tokens.ts";
import {
  blocksIn,
  type Edit,
  edited,
  hasJoinType,
  JoinType,
  loadedName,
  parseSelect,
  qualifierOf,
  tablesOf,
  usedColumns,
} from "./_tree.ts";

type Star = Exclude<SelectFrom["columns"][number], { type: "ExprResultColumn" }>;

function starsOf({ columns }: SelectFrom): Star[] {
  return columns.filter((result) => result.type !== "ExprResultColumn");
}

/** The span of a result starts at that of the first in its list. */
function ownSpan(star: Star): AstNode {
  const end = star.span.offset + star.span.length;
  const offset = star.type === "StarResultColumn" ? end - 1 : star.table.span.offset;
  return { ...star, span: { ...star.span, offset, length: end - offset } };
}

/** What one table adds to a star. `joins` are those that merge its columns with another table's. */
function resultsOf(
  table: SelectTable,
  columns: readonly SqlColumn[] | undefined,
  joins: NonNullable<NonNullable<SelectFrom["from"]>["joins"]>,
): string[] {
  const alias = qualifierOf(table);
  if (alias === undefined) throw queryError("give the subquery in FROM a name, as in (...) AS t");
  const qualifier = quoteName(alias.text);
  const repeated = joins.filter((join) => join.table === table).flatMap(usedColumns);
  const isNatural = joins.some((join) => hasJoinType(join, JoinType.natural));
  if (isNatural || (columns === undefined && repeated.length > 0)) {
    throw queryError(
      "a * cannot stand beside derived columns here; name the columns, or join with ON",
    );
  }
  if (columns === undefined) return [`${qualifier}.*`];
  const shared = joins.flatMap(usedColumns);
  // Only the bare name has the value of the other side, where this one has no row.
  const merged = joins.filter((join) => hasJoinType(join, JoinType.right)).flatMap(usedColumns);
  return columns.flatMap(({ name, isDerived }) => {
    const folded = foldCase(name);
    if (repeated.includes(folded) || (isDerived && !shared.includes(folded))) return [];
    return merged.includes(folded) ? quoteName(name) : `${qualifier}.${quoteName(name)}`;
  });
}

/** Spells out each star that would take in derived columns. In a query that prints no star, they stay. */
export function withoutDerivedInStars(sql: string, tables: LoadedColumns): string {
  const root = parseSelect(sql);
  const blocks = root ? blocksIn(root) : [];
  if (!blocks.some(({ core, isOutermost }) => isOutermost && starsOf(core).length > 0)) return sql;
  const columnsOf = (table: SelectTable) => tables.get(loadedName(table) ?? "");
  const edits = blocks.flatMap(({ core }) =>
    starsOf(core).flatMap((star): Edit[] => {
      const named = star.type === "TableStarResultColumn" ? foldCase(star.table.text) : undefined;
      const sources = tablesOf(core).filter((table) =>
        !named || foldCase(qualifierOf(table)?.text ?? "") === named
      );
      if (!sources.some((table) => columnsOf(table)?.some(({ isDerived }) => isDerived))) return [];
      const joins = named ? [] : core.from?.joins ?? [];
      const results = sources.flatMap((table) => resultsOf(table, columnsOf(table), joins));
      return [{ node: ownSpan(star), text: results.join(", ") }];
    })
  );
  return edited(sql, edits);
}
