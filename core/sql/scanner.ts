/** One thread's share of reading a table: it applies a `ScanPlan`, and packs what is left for SQLite. */
import type { KeyCounts } from "../aggregates/mod.ts";
import { doubles, scratch } from "../memory/mod.ts";
import type { Chunk, Consumer, Halt, Task } from "../run/mod.ts";
import {
  cellOf,
  type ColumnType,
  fromColumn,
  MOST_ROWS,
  RowBuffer,
  type Rows,
} from "../values/mod.ts";
import { Evaluator, type Gather, gatherCells } from "./_scan/evaluator.ts";
import { Groups } from "./_scan/groups.ts";
import { Leaders } from "./_scan/leaders.ts";
import type { Numbers } from "./_scan/numbers.ts";
import { type PackedColumn, RowPacker, unpackRows } from "./_scan/packed_rows.ts";
import { numbersRows, type ScanPlan } from "./_scan/plan.ts";
import type { SqlValue } from "./_table.ts";

export interface ScanTask {
  readonly plan: ScanPlan;
  /** The columns for SQLite. They include all that the plan reads. */
  readonly wanted: readonly PackedColumn[];
  /** The records of the table's earlier inputs. */
  readonly recordsBefore: number;
}

export interface ScanSummary {
  readonly groups?: KeyCounts;
  readonly leaders?: readonly (readonly SqlValue[])[];
}

const listed = new Int32Array(MOST_ROWS);
/** The record number of each row of the batch. */
const records = new Float64Array(MOST_ROWS);
const EVERY_ROW = Int32Array.from(listed.keys());

/** Lists the rows that pass a test and are not deferred. With `takesDeferred` as 1, those are listed too. */
function listRows(
  count: number,
  test: Numbers,
  deferred: Uint8Array,
  takesDeferred = 0,
): Int32Array {
  let length = 0;
  for (let row = 0; row < count; row++) {
    listed[length] = row;
    length += (+(Math.abs(test[row]) > 0) & ~deferred[row]) | (deferred[row] & takesDeferred);
  }
  return listed.subarray(0, length);
}

function numberRows(some: Int32Array, first: number): void {
  for (let at = 0; at < some.length; at++) records[at] = first + some[at];
}

const NO_ROW = new Float64Array(MOST_ROWS);
const ANY_ROW = new Float64Array(MOST_ROWS).fill(1);

export class Scanner implements Consumer<ScanSummary> {
  readonly used: ReadonlySet<number>;
  readonly ordered = false;
  readonly needsOnlyOrder = true;
  readonly groups?: Groups;
  recordsBefore: number;
  private readonly plan: ScanPlan;
  /** The first computes the filters. The second computes the rest, for only the rows that pass. */
  private readonly filter = new Evaluator();
  private readonly evaluator = new Evaluator();
  private readonly test: Numbers;
  private readonly leaders?: Leaders;
  /** Where all rows go to SQLite, they are packed where they lie. */
  private readonly isWhole: boolean;
  private readonly packer: RowPacker;
  /** Some rows of a batch, with only the wanted columns, and then the record number. */
  private readonly picked: RowBuffer;
  private readonly sources: readonly number[];
  private readonly gathers: readonly Gather[];
  private chunks: Chunk[] = [];
  private passed = 0;

  constructor({ plan, wanted, recordsBefore }: ScanTask, types: readonly ColumnType[]) {
    const { filters, limit, order, grouping } = this.plan = plan;
    this.recordsBefore = recordsBefore;
    this.sources = wanted.map(({ index }) => index);
    this.gathers = this.sources.map(gatherCells);
    this.used = new Set(this.sources);
    this.test = this.filter.numbers(
      filters.length === 0
        ? { kind: "constant", type: "int", value: 1 }
        : filters.reduce((all, next) => ({
          kind: "call",
          type: "int",
          operation: "and",
          args: [all, next],
        })),
    );
    this.groups = grouping && new Groups(grouping, this.evaluator);
    this.leaders = order && new Leaders(order, limit!, this.evaluator);
    this.isWhole = filters.length === 0 && !numbersRows(plan);
    this.picked = new RowBuffer(wanted.length + 1);
    const record = { index: wanted.length, isNumeric: true, mayBeMissing: false };
    this.packer = this.isWhole ? new RowPacker(wanted, types) : new RowPacker(
      [
        ...wanted.map((column, index) => ({ ...column, index })),
        ...numbersRows(plan) ? [record] : [],
      ],
      [...this.sources.map((index) => types[index]), "F"],
    );
  }

  /** Whether this thread alone has passed on all the rows that the query needs. */
  get isSatisfied(): boolean {
    return this.leaders === undefined && this.passed >= (this.plan.limit ?? Infinity);
  }

  consume(rows: Rows, first: number): Halt | undefined {
    const mark = scratch.mark();
    if (this.isWhole) {
      this.chunks.push({ channel: 0, bytes: this.packer.pack(rows) });
      this.passed += rows.count;
    } else {
      this.sift(rows, this.recordsBefore + first);
    }
    scratch.release(mark);
    return this.isSatisfied ? { row: rows.count - 1, quits: true } : undefined;
  }

  take(): Chunk[] {
    return this.chunks.splice(0);
  }

  summarize(): ScanSummary {
    return { groups: this.groups?.summarize(), leaders: this.leaders?.summarize() };
  }

  private sift(rows: Rows, first: number): void {
    const { filter, test, sources } = this;
    const { count } = rows;
    if (this.plan.filters.length === 0) {
      numberRows(EVERY_ROW.subarray(0, count), first);
      return this.reduce(rows);
    }
    filter.run(rows);
    const isReduced = numbersRows(this.plan);
    if (!isReduced || filter.defersAny) {
      numberRows(EVERY_ROW.subarray(0, count), first);
      this.send(rows, listRows(count, isReduced ? NO_ROW : test, filter.deferred, 1));
    }
    const sure = listRows(count, test, filter.deferred);
    this.passed += sure.length;
    if (!isReduced || sure.length === 0) return;
    // The rows that pass move to the front of the batch.
    const front = { ...rows, count: sure.length };
    this.gathers.forEach((gather, at) => gather(rows, sure, fromColumn(front, sources[at])));
    numberRows(sure, first);
    this.reduce(front);
  }

  /** Adds rows to the groups, or keeps those that sort first. */
  private reduce(rows: Rows): void {
    const { evaluator, evaluator: { deferred }, groups, leaders } = this;
    const { count } = rows;
    evaluator.run(rows);
    const { defersAny } = evaluator;
    if (defersAny) this.send(rows, listRows(count, NO_ROW, deferred, 1));
    const sure = defersAny ? listRows(count, ANY_ROW, deferred) : EVERY_ROW.subarray(0, count);
    groups?.add(rows, sure, records);
    leaders?.add(sure, (best) => this.valuesOf(rows, best));
  }

  private send(rows: Rows, some: Int32Array): void {
    for (const bytes of this.pack(rows, some)) this.chunks.push({ channel: 0, bytes });
  }

  private valuesOf(rows: Rows, some: Int32Array): SqlValue[][] {
    const width = this.sources.length + 1;
    const values = [...this.pack(rows, some)].flatMap(unpackRows);
    return Array.from(some, (_, row) => values.slice(row * width, (row + 1) * width));
  }

  private *pack(rows: Rows, some: Int32Array): Generator<Uint8Array<ArrayBuffer>> {
    const { picked } = this;
    for (let done = 0; done < some.length; done += picked.count) {
      this.pick(rows, some.subarray(done, done + picked.capacity));
      yield this.packer.pack(picked);
    }
  }

  private pick(rows: Rows, some: Int32Array): void {
    const { picked, gathers } = this;
    picked.count = some.length;
    gathers.forEach((gather, column) => gather(rows, some, fromColumn(picked, column)));
    for (let at = 0; at < some.length; at++) {
      doubles[cellOf(picked, at, gathers.length) >> 3] = records[some[at]];
    }
  }
}

export const task: Task<ScanTask> = (plan, columns) =>
  new Scanner(plan, columns.map(({ type }) => type));
