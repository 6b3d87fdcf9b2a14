/** What a rule of aq_pp is, and what it may ask of the program that it is part of. */
import type { Clause, Entry } from "../cli/mod.ts";
import { type Code, emit, emitStore, type Node } from "../expr/mod.ts";
import type { Sinks } from "../formats/writing.ts";
import type { Sink } from "../io/mod.ts";
import type { OutputBuffer } from "../memory/mod.ts";
import type { ColumnType, RowCollector } from "../values/mod.ts";
import type { Step } from "./chain.ts";
import type { RowScope } from "./_row_scope.ts";

/** A clause of the chain, with the options that belong to it, such as the `-c` of an `-o`. */
export interface RuleClause extends Clause {
  readonly details?: readonly Clause[];
}

/** A stream of bytes that rules write to, on any thread. The main thread opens its sink. */
export interface Channel {
  /** Outputs with the same destination share one channel. */
  readonly destination?: string;
  /** The file that it writes, if it is one. */
  readonly path?: string;
  readonly buffer: OutputBuffer;
  /** `inputs` are the files that the command reads. */
  open(sinks: Sinks, inputs: readonly string[]): Promise<Sink>;
}

/** Rows that go to servers, as the main thread sees them. */
export interface Delivery {
  /** Checks that the servers would take the rows, and changes nothing. */
  test(): Promise<void>;
  /** Stops sending, for a process that is about to die, and learns how many rows have arrived. */
  interrupt(): Promise<void>;
  /** Says that the run has failed, before its channels' sinks are closed. */
  abandon(): void;
  /** How many rows have arrived, in words, once its channels' sinks are closed. */
  outcome(): string | undefined;
}

export interface Builder {
  readonly scope: RowScope;
  readonly channels: Channel[];
  readonly deliveries: Delivery[];
  /** Each is flushed before the strings of a batch go. */
  readonly collectors: RowCollector[];
  /** Bulk reading for the main thread, once all options are checked. It fills the rules' resources. */
  readonly loading: (() => Promise<void>)[];
  /** Steps to run before each batch, whose rows are `at`, `stride` and `count`. */
  readonly batchSteps: Node[];
  /** Steps to run before the first row, on every thread. */
  readonly setup: Node[];
  /** Steps to run on the main thread, before the first row and after the last. */
  readonly opening: Node[];
  readonly closing: Node[];
  /** The rows written to outputs and imports. */
  readonly counts: { out: number };
}

export interface Rule<Resource = unknown, Prepared = Resource> extends Entry {
  /** The options that may follow it and belong to it. */
  readonly details?: readonly string[];
  /** Further such options, which only some of its clauses take. */
  moreDetails?(clause: Clause): readonly string[];
  /** Whether it writes rows, so that no default output is needed. */
  readonly isOutput?: boolean;
  /**
   * Reads what the rule needs from files, once, on the main thread. The result is plain data, which
   * `bind` receives on every thread. With `shallow`, as under `-test`, bulk data may be left out.
   */
  load?(clause: RuleClause, shallow: boolean): Promise<Resource>;
  /** Turns the resource into what cannot pass between threads, such as code. It runs on each. */
  prepare?(clause: RuleClause, resource: Resource): Promise<Prepared>;
  /** The files that it reads, which no output may overwrite. */
  reads?(clause: RuleClause): readonly string[];
  bind(clause: RuleClause, builder: Builder, resource: Prepared): Step | undefined;
}

/** Writes code that adds a row of values to a collector. */
export function emitCollect(
  code: Code,
  collector: RowCollector,
  types: readonly ColumnType[],
  values: readonly Node[],
): void {
  const operands = values.map((value) => emit(value, code));
  const row = code.keep(`${code.constant(collector)}.next()`);
  operands.forEach((operand, column) => emitStore(code, types[column], row, column, operand));
}
