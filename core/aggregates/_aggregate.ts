/** What an aggregate has to provide. `_table.ts` lists them. */
import type { Entry } from "../cli/mod.ts";
import type { Column, ColumnType, Rows } from "../values/mod.ts";

/**
 * The state of one aggregate of one column, for any number of groups. Groups are numbered from 0, and
 * `groups[i]` is that of row `i`. The rows start at the cell that is meant. Missing values are skipped.
 */
export interface Accumulator<State = unknown> {
  /** Plain data, which a thread can send. */
  readonly state: State;
  /** Makes room for this many groups. */
  reserve(count: number): void;
  add(groups: Int32Array, values: Rows): void;
  /** Adds another thread's state, whose group `i` is `groups[i]` here. */
  merge(groups: Int32Array, other: State): void;
  /** Adds rows that `report` wrote in an earlier run, each for `counts[i]` records. */
  mergeReports(groups: Int32Array, counts: Float64Array, figures: Rows): void;
  /** Fills one cell for each figure. */
  report(groups: Int32Array, figures: Rows): void;
  /** Whether `mergeReports` could not tell how many of a group's `count` records had a value. */
  hidesCount?(group: number, count: number): boolean;
}

/** `syntax` is its name and `:Column`. */
export interface Aggregate extends Entry {
  /** Other names for it. */
  readonly aliases?: readonly string[];
  /** Its results. Each is titled with the column's name, a dot and its own. */
  readonly figures: readonly { readonly name: string; readonly type: ColumnType }[];
  readonly needsNumbers: boolean;
  start(column: Column): Accumulator;
}
