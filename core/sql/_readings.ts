/** What a query's text means beyond SQLite's rules, where tables are read as the aq tools read them. */
import type { Expr, SelectFrom, SelectTable } from "sqlite3-parser";
import { encode, scratch } from "../memory/mod.ts";
import { localZone, StandardDateReader } from "../values/dates.ts";
import { foldCase } from "../values/mod.ts";
import { queryError } from "./_failures.ts";
import type { SqlColumn } from "./_table.ts";
import { quoteName } from "./_tokens.ts";
import {
  blocksIn,
  type Edit,
  edited,
  loadedName,
  nodesIn,
  parseSelect,
  qualifierOf,
  referenceOf,
  tablesOf,
  withoutParentheses,
} from "./_tree.ts";

/** The columns of each loaded table, by its name in the schema `temp`. */
type Tables = ReadonlyMap<string, readonly SqlColumn[]>;

const COMPARISONS = ["Equals", "NotEquals", "Less", "LessEquals", "Greater", "GreaterEquals"];
const DATE_LIKE = /^\d{1,4}[-/]\w{1,3}[-/]\d{2,4}\b/;

/** The columns that a join by USING has already given for the tables before this one. */
function repeatedIn(core: SelectFrom, table: SelectTable): string[] {
  const constraint = core.from?.joins?.find((join) => join.table === table)?.constraint;
  return constraint?.type === "UsingJoinConstraint"
    ? constraint.columns.map(({ text }) => foldCase(text))
    : [];
}

/** Spells out each star that would take in derived columns. */
export function withoutDerivedInStars(sql: string, tables: Tables): string {
  const root = parseSelect(sql);
  const columnsOf = (table: SelectTable) => tables.get(loadedName(table) ?? "");
  const edits = (root ? blocksIn(root) : []).flatMap(({ core }) =>
    core.columns.flatMap((node): Edit[] => {
      if (node.type === "ExprResultColumn") return [];
      const named = node.type === "TableStarResultColumn" ? foldCase(node.table.text) : undefined;
      const sources = tablesOf(core).filter((table) =>
        !named || foldCase(qualifierOf(table)?.text ?? "") === named
      );
      if (!sources.some((table) => columnsOf(table)?.some(({ isDerived }) => isDerived))) return [];
      const lists = sources.flatMap((table) => {
        if (qualifierOf(table) === undefined) {
          throw queryError("give the subquery in FROM a name, as in (...) AS t");
        }
        const qualifier = quoteName(qualifierOf(table)!.text);
        const repeated = named ? [] : repeatedIn(core, table);
        return columnsOf(table)?.filter(({ name, isDerived }) =>
          !isDerived && !repeated.includes(foldCase(name))
        )
          .map(({ name }) => `${qualifier}.${quoteName(name)}`) ?? [`${qualifier}.*`];
      });
      // The span of a result starts at that of the first in its list.
      const start = node.type === "StarResultColumn"
        ? node.span.offset + node.span.length - 1
        : node.table.span.offset;
      const span = {
        ...node.span,
        offset: start,
        length: node.span.offset + node.span.length - start,
      };
      return [{ node: { ...node, span }, text: lists.join(", ") }];
    })
  );
  return edits.length === 0 ? sql : edited(sql, edits);
}

function secondsOf(date: string): number {
  const reader = new StandardDateReader(localZone());
  const mark = scratch.mark();
  const seconds = reader.read(scratch.add(encode(date)), scratch.top) + reader.fraction;
  scratch.release(mark);
  if (!Number.isNaN(seconds)) return seconds;
  throw queryError(
    `'${date}' is not a valid date; write one as '2015-05-18' or '2015-05-18 10:30:00'`,
  );
}

/** Turns each date that is compared with a number into seconds since 1970. To SQLite, text is always greater. */
export function withDatesAsSeconds(sql: string, tables: Tables): string {
  const root = parseSelect(sql);
  const nodes = root ? nodesIn(root) : [];
  const columns = [...tables.values()].flat();
  const isNumber = (whole: Expr, depth = 0): boolean => {
    const expr = withoutParentheses(whole);
    if (expr.type === "BinaryExpr") return expr.op === "Add" || expr.op === "Subtract";
    if (expr.type === "FunctionCallExpr") {
      const name = foldCase(expr.name.name);
      return ["date_to_time", "unixepoch"].includes(name) ||
        (["min", "max"].includes(name) && isNumber(expr.args![0], depth));
    }
    const isNamed = (name: string) => foldCase(name) === referenceOf(expr)?.name;
    const meanings = [
      ...columns.filter(({ name }) => isNamed(name)).map(({ type }) => type !== "text"),
      ...nodes.flatMap((node) =>
        depth === 0 && node.type === "ExprResultColumn" && node.alias &&
          isNamed(node.alias.name.text)
          ? [isNumber(node.expr, 1)]
          : []
      ),
    ];
    return meanings.length > 0 && meanings.every(Boolean);
  };
  const edits = nodes.flatMap((node): Edit[] => {
    const isComparison = node.type === "BinaryExpr" && COMPARISONS.includes(node.op);
    const sides = isComparison
      ? [node.left, node.right]
      : node.type === "BetweenExpr"
      ? [node.lhs, node.start, node.end]
      : [];
    const dates = sides.filter((side) => side.type === "StringLiteral").filter(({ value }) =>
      DATE_LIKE.test(value)
    );
    if (dates.length === 0 || !sides.some((side) => isNumber(side))) return [];
    return dates.map((date) => ({ node: date, text: `(${secondsOf(date.value)})` }));
  });
  return edits.length === 0 ? sql : edited(sql, edits);
}
