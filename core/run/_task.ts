/** What a tool gives the runner: the work to do on rows, in a form that any thread can set up. */
import type { Column, Rows } from "../values/mod.ts";

/** Why a consumer stopped before the end of its rows. */
export interface Halt {
  /** The index of the row that it stopped at. That row is done with. */
  readonly row: number;
  /** What is wrong with the row, if anything. */
  readonly problem?: string;
  /** Whether the problem ends the run even where bad records may be skipped. */
  readonly isFatal?: boolean;
  /** Whether the whole run is to end here. */
  readonly quits?: boolean;
}

/** Bytes for one of a task's outputs. The task numbers its channels as it likes. */
export interface Chunk {
  readonly channel: number;
  readonly bytes: Uint8Array<ArrayBuffer>;
}

/** One thread's share of a task. It sees its rows in input order. */
export interface Consumer<Summary = unknown> {
  /** The input columns that it reads. */
  readonly used: ReadonlySet<number>;
  /** Whether it must see all the rows itself, because they depend on each other. */
  readonly ordered: boolean;
  /** Whether the numbers of its records need only rise, and may have gaps. */
  readonly needsOnlyOrder?: boolean;
  /** Present if one record can make any number of rows: the bytes of output that `take` would give. */
  readonly heldBytes?: number;
  /** Works through rows, the first of which is record number `first` of the whole input. */
  consume(rows: Rows, first: number): Halt | undefined;
  /** Removes and returns the output so far. */
  take(): Chunk[];
  /** What a worker sends back at the end. Typed arrays in it are moved, not copied. */
  summarize(): Summary;
}

/** Sets up a consumer from a plan, which is plain data. */
export type Task<Plan = never> = (
  plan: Plan,
  columns: readonly Column[],
) => Consumer | Promise<Consumer>;
