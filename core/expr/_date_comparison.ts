/** Comparisons with a date: what they mean for a number, and the ways in which they go wrong. */
import { decode, give, scratch, textOf } from "../memory/mod.ts";
import { usageError } from "../messages/mod.ts";
import { localZone, StandardDateReader, UTC, type Zone } from "../values/dates.ts";
import { isNumber } from "./_coerce.ts";
import type { Syntax } from "./_parser.ts";
import type { Scope } from "./_scope.ts";
import { call, constant, type Node } from "./_tree.ts";

const ORDERINGS = ["<", "<=", ">", ">="];
const RELATIONS = [...ORDERINGS, "==", "!="];
const ISO_DATE = /^\d{4}-\d\d-\d\d/;
const UNQUOTED_DATE = /^(19|20)\d\d([-/])(0?[1-9]|1[0-2])\2(0?[1-9]|[12]\d|3[01])$/;
const OTHER_DATE = /^\d{1,4}[-/.]\d\d?[-/.]\d{2,4}\b/;
/** The place of the `T` or the space in an ISO 8601 time. */
const TIME_MARK = 10;
/** A column's first values show how it writes its times. */
const MOST_INSPECTED = 100;

/** One side of a comparison. */
export interface Side {
  readonly syntax: Syntax;
  readonly node: Node;
}

/** The seconds since 1970 of a date, or NaN. */
function secondsOf(date: Uint8Array, zone: Zone): number {
  const reader = new StandardDateReader(zone);
  const mark = scratch.mark();
  const seconds = reader.read(scratch.add(date), scratch.top);
  scratch.release(mark);
  return seconds + reader.fraction;
}

function asSeconds(date: Uint8Array, otherwise: Node): Node {
  if (!Number.isNaN(secondsOf(date, UTC))) {
    const seconds = secondsOf(date, localZone());
    return constant(Number.isInteger(seconds) ? "integer" : "float", seconds);
  }
  if (!OTHER_DATE.test(decode(date))) return otherwise;
  throw usageError(
    `"${decode(date)}" is not a valid date; write one as "2015-05-18" or "2015-05-18 10:30:00"`,
  );
}

function sortsByTime(value: string, date: string): boolean {
  const hasTimes = value.length > TIME_MARK && date.length > TIME_MARK;
  return ISO_DATE.test(value) && ISO_DATE.test(date) &&
    (!hasTimes || value[TIME_MARK] === date[TIME_MARK]);
}

/** The same text, with a warning if it holds times whose bytes do not compare with `date` by time. */
function watched({ syntax: { text }, node }: Side, date: string, scope: Scope): Node {
  const reader = new StandardDateReader(UTC);
  let left = MOST_INSPECTED;
  function inspect(start: number, end: number): void {
    const value = textOf(start, end);
    const isStandard = !Number.isNaN(reader.read(start, end));
    if (sortsByTime(value, date) || !(isStandard || OTHER_DATE.test(value))) return;
    const remedy = isStandard ? `DateToTime(${text})` : `DateToTime(${text}, Format)`;
    scope.warnOfData?.(
      `warning: ${text} is text, so it is compared with "${date}" byte by byte and not by time; ` +
        `write ${remedy} in its place`,
    );
    left = 0;
  }
  const pass = (start: number, end: number) => {
    if (left > 0) {
      left--;
      inspect(start, end);
    }
    return give(start, end);
  };
  return call("string", pass, node);
}

function warnOfUnquoted({ text }: Syntax, scope: Scope): void {
  if (!UNQUOTED_DATE.test(text)) return;
  const date = text.split(/[-/]/).map((part) => part.padStart(2, "0")).join("-");
  const operation = text.includes("-") ? "subtraction" : "division";
  scope.warn(`warning: ${text} is a ${operation}; for the date, write "${date}"`);
}

/** What to compare in the place of `side`, given the `other` side. */
export function besideDate(operator: string, side: Side, other: Side, scope: Scope): Node {
  const { syntax, node } = side;
  if (!RELATIONS.includes(operator)) return node;
  if (syntax.kind === "arithmetic") warnOfUnquoted(syntax, scope);
  if (syntax.kind === "string") return isNumber(other.node) ? asSeconds(syntax.bytes, node) : node;
  if (node.type !== "string" || other.syntax.kind !== "string") return node;
  const date = other.syntax.bytes;
  const ordersDates = ORDERINGS.includes(operator) && !Number.isNaN(secondsOf(date, UTC));
  return ordersDates ? watched(side, decode(date), scope) : node;
}
