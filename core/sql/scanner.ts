/** One thread's share of reading a table: it applies a `ScanPlan`, and packs what is left for SQLite. */
import type { KeyCounts } from "../aggregates/mod.ts";
import { doubles, scratch } from "../memory/mod.ts";
import type { Chunk, Consumer, Halt, Task } from "../run/mod.ts";
import {
  cellOf,
  type ColumnType,
  copyCells,
  MOST_ROWS,
  RowBuffer,
  type Rows,
} from "../values/mod.ts";
import { Evaluator } from "./_scan/evaluator.ts";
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

/** Lists the rows that pass and are not deferred, or else are, and returns how many they are. */
function listRows(
  count: number,
  test: Numbers,
  deferred: Uint8Array,
  takesDeferred: number,
): number {
  let length = 0;
  for (let row = 0; row < count; row++) {
    listed[length] = row;
    length += (+(Math.abs(test[row]) > 0) & ~deferred[row]) | (deferred[row] & takesDeferred);
  }
  return length;
}

const NO_ROW = new Float64Array(MOST_ROWS);

export class Scanner implements Consumer<ScanSummary> {
  readonly used: ReadonlySet<number>;
  readonly ordered = false;
  readonly needsOnlyOrder = true;
  readonly groups?: Groups;
  recordsBefore: number;
  private readonly plan: ScanPlan;
  private readonly evaluator = new Evaluator();
  private readonly test: Numbers;
  private readonly leaders?: Leaders;
  /** Where all rows go to SQLite, they are packed where they lie. */
  private readonly isWhole: boolean;
  private readonly packer: RowPacker;
  /** Some rows of a batch, with only the wanted columns, and then the record number. */
  private readonly picked: RowBuffer;
  private readonly sources: readonly number[];
  private chunks: Chunk[] = [];
  private passed = 0;

  constructor({ plan, wanted, recordsBefore }: ScanTask, types: readonly ColumnType[]) {
    const { filters, limit, order, grouping } = this.plan = plan;
    this.recordsBefore = recordsBefore;
    this.sources = wanted.map(({ index }) => index);
    this.used = new Set(this.sources);
    this.test = this.evaluator.numbers(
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
    const { evaluator, evaluator: { deferred }, test, groups, leaders } = this;
    const list = (test: Numbers, takesDeferred: number) =>
      listed.subarray(0, listRows(rows.count, test, deferred, takesDeferred));
    evaluator.run(rows);
    const sure = list(test, 0);
    this.passed += sure.length;
    groups?.add(rows, sure, first);
    leaders?.add(sure, (best) => this.valuesOf(rows, best, first));
    const hasDeferred = deferred.subarray(0, rows.count).includes(1);
    if (numbersRows(this.plan) && !hasDeferred) return;
    const left = hasDeferred ? list(numbersRows(this.plan) ? NO_ROW : test, 1) : sure;
    for (const bytes of this.pack(rows, left, first)) this.chunks.push({ channel: 0, bytes });
  }

  private valuesOf(rows: Rows, some: Int32Array, first: number): SqlValue[][] {
    const width = this.sources.length + 1;
    const values = [...this.pack(rows, some, first)].flatMap(unpackRows);
    return Array.from(some, (_, row) => values.slice(row * width, (row + 1) * width));
  }

  private *pack(rows: Rows, some: Int32Array, first: number): Generator<Uint8Array<ArrayBuffer>> {
    const { picked } = this;
    for (let done = 0; done < some.length; done += picked.count) {
      this.pick(rows, some.subarray(done, done + picked.capacity), first);
      yield this.packer.pack(picked);
    }
  }

  private pick(rows: Rows, some: Int32Array, first: number): void {
    const { picked, sources } = this;
    picked.count = some.length;
    for (let at = 0; at < some.length; at++) {
      for (let column = 0; column < sources.length; column++) {
        copyCells(cellOf(rows, some[at], sources[column]), cellOf(picked, at, column));
      }
      doubles[cellOf(picked, at, sources.length) >> 3] = first + some[at];
    }
  }
}

export const task: Task<ScanTask> = (plan, columns) =>
  new Scanner(plan, columns.map(({ type }) => type));
