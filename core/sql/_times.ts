/** Lets a query use a number of seconds since 1970 as a time, as the other tools do. */
import type { AstNode, Expr } from "sqlite3-parser";
import { encode, scratch } from "../memory/mod.ts";
import { warnOnce } from "../messages/mod.ts";
import { localZone, StandardDateReader } from "../values/dates.ts";
import { foldCase } from "../values/mod.ts";
import { queryError } from "./_failures.ts";
import type { LoadedColumns, SqlColumn } from "./_table.ts";
import {
  type Edit,
  edited,
  nodesIn,
  parseSelect,
  referenceOf,
  textOfNode,
  withoutParentheses,
} from "./_tree.ts";

const COMPARISONS = ["Equals", "NotEquals", "Less", "LessEquals", "Greater", "GreaterEquals"];
const DATE_LIKE = /^\d{1,4}[-/]\w{1,3}[-/]\d{2,4}\b/;
const BARE_DATE = /^\d{4}-\d\d-\d\d$/;
/** SQLite's functions of dates, each with the place of the time among its arguments. */
const TIME_PLACES = new Map([["date", 0], ["time", 0], ["datetime", 0], ["julianday", 0], [
  "unixepoch",
  0,
], ["strftime", 1]]);
/** The modifiers that tell how a number is meant. */
const NUMBER_MODIFIERS = ["unixepoch", "julianday", "auto"];

type NumberTest = (expr: Expr) => boolean;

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

/** A name is a number's if every column and every alias of that name is one. */
function numberTest(nodes: readonly AstNode[], columns: readonly SqlColumn[]): NumberTest {
  const results = nodes.filter((node) => node.type === "ExprResultColumn");
  const isNumber = (whole: Expr, followsAliases: boolean): boolean => {
    const expr = withoutParentheses(whole);
    if (expr.type === "BinaryExpr") {
      return ["Add", "Subtract", "Multiply", "Divide"].includes(expr.op);
    }
    if (expr.type === "FunctionCallExpr") {
      const name = foldCase(expr.name.name);
      return ["date_to_time", "unixepoch"].includes(name) ||
        (["min", "max", "lag", "lead"].includes(name) && isNumber(expr.args![0], followsAliases));
    }
    const isNamed = (name: string) => foldCase(name) === referenceOf(expr)?.name;
    const aliased = results.filter(({ alias }) =>
      followsAliases && alias && isNamed(alias.name.text)
    );
    const meanings = [
      ...columns.filter(({ name }) => isNamed(name)).map(({ type }) => type !== "text"),
      ...aliased.map(({ expr }) => isNumber(expr, false)),
    ];
    return meanings.length > 0 && meanings.every(Boolean);
  };
  return (expr) => isNumber(expr, true);
}

function comparedIn(node: AstNode): readonly Expr[] {
  if (node.type === "BinaryExpr" && COMPARISONS.includes(node.op)) return [node.left, node.right];
  if (node.type === "InListExpr") return [node.lhs, ...node.rhs ?? []];
  return node.type === "BetweenExpr" ? [node.lhs, node.start, node.end] : [];
}

/** Speaks up for two comparisons that SQLite would take, and that are never what was meant. */
function checkComparison(node: AstNode, sql: string, columns: readonly SqlColumn[]): void {
  const sides = comparedIn(node);
  const bare = sides.map((side) => textOfNode(sql, side)).find((text) => BARE_DATE.test(text));
  if (bare !== undefined) {
    throw queryError(`${bare} is a subtraction; write a date in quotes: '${bare}'`);
  }
  const isText = (wanted: string) =>
    columns.some(({ name, type }) => name === wanted && type === "text");
  const hasDate = sides.some((side) => side.type === "StringLiteral" && /^\d{4}-/.test(side.value));
  const hasTime = sides.some((side) => referenceOf(side)?.name === "time");
  if (hasDate && hasTime && isText("time") && isText("request")) {
    warnOnce("warning: a log's column time is compared as text; to compare times, use ts");
  }
}

/** To SQLite, a date is text, and so greater than every number. */
function datesAsSeconds(node: AstNode, isNumber: NumberTest): Edit[] {
  const sides = comparedIn(node);
  const dates = sides.filter((side) => side.type === "StringLiteral")
    .filter(({ value }) => DATE_LIKE.test(value));
  if (dates.length === 0 || !sides.some(isNumber)) return [];
  return dates.map((date) => ({ node: date, text: `(${secondsOf(date.value)})` }));
}

/** To SQLite's functions a number is a Julian day, and one as large as today's seconds gives NULL. */
function secondsAsTime(node: AstNode, isNumber: NumberTest): Edit[] {
  if (node.type !== "FunctionCallExpr") return [];
  const { args = [] } = node;
  const place = TIME_PLACES.get(foldCase(node.name.name)) ?? args.length;
  const [time, modifier] = args.slice(place);
  if (time === undefined) return [];
  if (place > 0 && time.type === "StringLiteral" && time.value.includes("%")) {
    throw queryError("strftime takes the format first, as in strftime('%H', ts)");
  }
  const isTold = modifier?.type === "StringLiteral" &&
    NUMBER_MODIFIERS.includes(foldCase(modifier.value));
  if (isTold || !isNumber(time)) return [];
  // What follows the time starts with a comma or the closing parenthesis.
  const end = { ...time.span, offset: time.span.offset + time.span.length, length: 0 };
  return [{ node: { ...time, span: end }, text: ", 'auto'" }];
}

export function withSecondsAsTimes(sql: string, tables: LoadedColumns): string {
  const root = parseSelect(sql);
  const nodes = root ? nodesIn(root) : [];
  const columns = [...tables.values()].flat();
  for (const node of nodes) checkComparison(node, sql, columns);
  const isNumber = numberTest(nodes, columns);
  return edited(
    sql,
    nodes.flatMap((node) => [...datesAsSeconds(node, isNumber), ...secondsAsTime(node, isNumber)]),
  );
}
