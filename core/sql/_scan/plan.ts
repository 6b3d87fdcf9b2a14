/**
 * What the engine does with a table's rows before SQLite sees them. It is plain data.
 *
 * The engine computes with doubles and bytes. A row on which that might differ from SQLite, such as one
 * with text in a column of numbers, is *deferred*: it goes to SQLite as it is.
 */
import type { ColumnType } from "../../values/mod.ts";

export type TermType = "int" | "real" | "text";

export interface ColumnTerm {
  readonly kind: "column";
  readonly type: TermType;
  readonly index: number;
  readonly cell?: ColumnType;
  /** Whether the nearest double will do for an integer of over 53 bits. */
  readonly mayRound?: boolean;
}

export type Operation =
  | "and"
  | "or"
  | "not"
  | "isNull"
  | "compare"
  | "choose"
  | "+"
  | "-"
  | "*"
  | "/"
  | "%"
  | "abs"
  | "toInteger"
  | "toReal"
  | "like"
  | "length"
  | "lower"
  | "upper"
  | "substring";

export interface CallTerm {
  readonly kind: "call";
  readonly type: TermType;
  readonly operation: Operation;
  readonly args: readonly Term[];
  /** For `compare` the `Outcome`s that are true, for `like` the pattern, and for `substring` its bounds. */
  readonly detail?: number | string | readonly number[];
}

export interface ConstantTerm {
  readonly kind: "constant";
  readonly type: TermType;
  readonly value: number | string | null;
}

export type Term = ColumnTerm | CallTerm | ConstantTerm;

export const Outcome = { less: 1, equal: 2, greater: 4 } as const;

export interface SortTerm {
  readonly term: Term;
  readonly isDescending: boolean;
  readonly hasNullsFirst: boolean;
}

export interface GroupingPlan {
  readonly keys: readonly Term[];
  /** Each is one of core/aggregates, by its name. */
  readonly aggregates: readonly { readonly name: string; readonly term: Term }[];
}

export interface ScanPlan {
  /** Rows pass only if all are true. */
  readonly filters: readonly Term[];
  /** How many rows the query needs: the first, or with `order` those that sort first. */
  readonly limit?: number;
  readonly order?: readonly SortTerm[];
  /** With it, only deferred rows reach the table itself. */
  readonly grouping?: GroupingPlan;
}

export const WHOLE_SCAN: ScanPlan = { filters: [] };

/** Whether rows reach SQLite out of order, and so with their record numbers. */
export function numbersRows({ order, grouping }: ScanPlan): boolean {
  return order !== undefined || grouping !== undefined;
}

/** Whether the value of a term can have a row deferred. */
export function mayDefer(term: Term): boolean {
  if (term.kind === "constant") return false;
  if (term.kind === "call") {
    const mayOverflow = term.type === "int" &&
      ["+", "-", "*", "toInteger"].includes(term.operation);
    return mayOverflow || term.args.some(mayDefer);
  }
  const { type, cell, mayRound } = term;
  if (type === "text") return false;
  if (cell === undefined || (cell === "F" && type === "int")) return true;
  return (cell === "L" || cell === "LS") && !mayRound;
}

/** Whether a key or an aggregate can take a term's cells as they are, with all their 64 bits. */
export function isWholeInteger(term: Term): term is ColumnTerm {
  return term.kind === "column" && term.type === "int" &&
    (term.cell === "I" || term.cell === "IS" || term.cell === "LS");
}
