/** What an aggregate has to provide. `_table.ts` lists them. */
import type { Entry } from "../cli/mod.ts";
import type { Column, ColumnType, Rows } from "../values/mod.ts";

/** The record number of each row of a batch, or of its first row if they are consecutive. */
export type Records = number | Float64Array;

export function recordOf(records: Records, row: number): number {
  return typeof records === "number" ? records + row : records[row];
}

/**
 * The state of one aggregate of one column, for any number of groups. Groups are numbered from 0, and
 * `groups[i]` is that of row `i`. The rows start at the cell that is meant, which is never missing.
 */
export interface Accumulator<State = unknown> {
  /** Plain data, which a thread or a server can send. */
  readonly state: State;
  /** Makes room for this many groups. */
  reserve(count: number): void;
  add(groups: Int32Array, values: Rows, records: Records): void;
  /** Adds another thread's state, whose group `i` is `groups[i]` here. */
  merge(groups: Int32Array, other: State): void;
  /** Fills one cell for each figure. */
  report(groups: Int32Array, figures: Rows): void;
  /**
   * Adds rows that `report` wrote in an earlier run, each for `counts[i]` records. Here a figure may be
   * missing. Without this method, the figures are added as if they were values.
   */
  mergeReports?(groups: Int32Array, counts: Float64Array, figures: Rows): void;
  /** Whether `mergeReports` could not tell how many of a group's `count` records had a value. */
  hidesCount?(group: number, count: number): boolean;
  /** Frees what it has on the heap. It can still report, but takes no more. */
  seal?(): void;
}

/** The figures of one column in a report, by name. `offset` counts cells from an aggregate's own. */
export type Siblings = Readonly<
  Partial<Record<string, { readonly offset: number; readonly type: ColumnType }>>
>;

/** `syntax` is its name and `:Column`. */
export interface Aggregate extends Entry {
  /** Other names for it. */
  readonly aliases?: readonly string[];
  /** The names of its results. Each is titled with the column's name, a dot and its own. */
  readonly figures: readonly string[];
  /** The type of its results, for a column of this type. */
  typeFor(type: ColumnType): ColumnType;
  readonly needsNumbers: boolean;
  /** Whether it depends on all of a group's values, so that reports of it cannot be merged. */
  readonly isHolistic?: boolean;
  /** Whether it depends on the order of the rows, which a report does not keep between its groups. */
  readonly isPositional?: boolean;
  /** Another figure of the column that a merge of reports needs. */
  readonly mergesWith?: string;
  start(column: Column, siblings: Siblings): Accumulator;
  /** An accumulator that keeps nothing of its own, if one of the same column has what it needs. */
  follow?(leader: Accumulator): Accumulator | undefined;
}

/** The type of 64 bits that holds the same values, and has room for a missing one. */
export function widened(type: ColumnType): ColumnType {
  if (type === "I") return "L";
  return type === "IS" ? "LS" : type;
}
