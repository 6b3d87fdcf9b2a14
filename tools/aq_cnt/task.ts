/** One thread's share of aq_cnt. */
import {
  KeyCounter,
  type KeyCounts,
  type KeyPlan,
  Partition,
  type Records,
} from "../../core/aggregates/mod.ts";
import { largeOnHeap } from "../../core/keys/mod.ts";
import { scratch } from "../../core/memory/mod.ts";
import type { ProgramPlan } from "../../core/rules/mod.ts";
import type { Consumer } from "../../core/run/mod.ts";
import { cellOf, type Column, readCell, type Rows } from "../../core/values/mod.ts";

/** A count has little else on the heap, where the kernel searches a table faster. */
const LARGE_TABLES_ON_HEAP = 4;

export interface CountPlan {
  readonly keys: readonly KeyPlan[];
  /** In a merge of earlier counts, the column that holds them. */
  readonly countColumn?: number;
  /** The rules to run first. The keys then refer to the columns that those hand over. */
  readonly rules?: ProgramPlan;
  /** For each key, the memory through which threads divide its values among them. */
  readonly inboxes?: readonly SharedArrayBuffer[];
}

export interface CountSummary {
  readonly rows: number;
  readonly keys: readonly KeyCounts[];
}

export class Counting implements Consumer<CountSummary> {
  readonly ordered: boolean;
  readonly needsOnlyOrder = true;
  readonly used: ReadonlySet<number>;
  readonly counters: readonly KeyCounter[];
  private readonly partitions?: readonly Partition[];
  /** The rows counted. In a merge, those that the earlier counts stand for. */
  rows = 0;

  constructor(private readonly plan: CountPlan, private readonly columns: readonly Column[]) {
    largeOnHeap.allowed = LARGE_TABLES_ON_HEAP;
    this.counters = plan.keys.map((key) => new KeyCounter(key, columns));
    this.partitions = plan.inboxes?.map((shared, index) =>
      new Partition(this.counters[index], plan.keys[index], columns, shared)
    );
    const read = plan.keys.flatMap((
      key,
    ) => [...key.columns, ...key.aggregates.map(({ column }) => column)]);
    // The figures of a merge take up its count column and all those after it.
    const figures = [...columns.keys()].slice(plan.countColumn ?? columns.length);
    this.used = new Set([...read, ...figures]);
    // Keys first seen in the same record have an order that a merge of threads would lose.
    this.ordered = plan.keys.some((key) => key.splitsQuery);
  }

  consume(rows: Rows, records: Records): undefined {
    const mark = scratch.mark();
    for (const counter of this.partitions ?? this.counters) counter.add(rows, records);
    scratch.release(mark);
    const { countColumn } = this.plan;
    this.rows += countColumn === undefined ? rows.count : this.sumOf(rows, countColumn);
  }

  private sumOf(rows: Rows, column: number): number {
    const { type } = this.columns[column];
    let sum = 0;
    for (let row = 0; row < rows.count; row++) {
      sum += Number(readCell(type, cellOf(rows, row, column)));
    }
    return sum;
  }

  take(): [] {
    return [];
  }

  /** Must be called once all threads have read their input. */
  finish(): void {
    for (const partition of this.partitions ?? []) partition.collect();
  }

  summarize(): CountSummary {
    this.finish();
    return { rows: this.rows, keys: this.counters.map((counter) => counter.summarize()) };
  }

  merge({ rows, keys }: CountSummary): void {
    this.rows += rows;
    this.counters.forEach((counter, index) => counter.merge(keys[index]));
  }
}

export function task(plan: CountPlan, columns: readonly Column[]): Counting {
  return new Counting(plan, columns);
}
