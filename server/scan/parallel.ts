/** A worker's share of a scan: ranges of keys, each with its own counts, rows and Var. */
import type { Work } from "../../core/keys/mod.ts";
import { Arena } from "../../core/memory/mod.ts";
import { ToolError } from "../../core/messages/mod.ts";
import { withLiteralsIn } from "../../core/patterns/mod.ts";
import type { ScanPlan } from "../../core/udb/mod.ts";
import type { Value } from "../../core/values/mod.ts";
import { liveRows, type Range } from "../table/runs.ts";
import { Table } from "../table/table.ts";
import type { Job, Task } from "../threads/job.ts";
import { borrow, type Loan } from "../threads/loan.ts";
import { BoundScan } from "./bind.ts";
import { type Outcome, type Reduction, startsFromZero } from "./reductions.ts";
import { ExportResults } from "./results.ts";
import { Addends } from "./variables.ts";
import { Walker } from "./walker.ts";

/**
 * A worker holds its rows until the range is done, where the main thread can send them as they come.
 * So it leaves the rest of a range to that thread past this many bytes, or at a key with many rows.
 */
const MOST_BYTES = 16 * 1024 * 1024;
const MOST_ROWS_OF_KEY = 256 * 1024;

export interface SharedScan {
  readonly loan: Loan;
  readonly plan: ScanPlan;
  readonly deletedKeys?: Uint8Array;
  readonly reductions: readonly Reduction[];
  /** Var, after the `-var` rules. */
  readonly values: readonly Value[];
}

export interface RangeResult {
  /** The keys that it has left undone. */
  readonly rest: Range;
  readonly keys: number;
  readonly rows: number;
  readonly frames: Uint8Array<ArrayBuffer>[];
  readonly outcomes: readonly Outcome[];
  readonly doubts: ReadonlySet<string>;
  /** What stopped it. All else is as it was at that moment. */
  readonly failure?: Pick<ToolError, "exitCode" | "message">;
}

class RangeScanner implements Task<Range, RangeResult> {
  private readonly literals = new Arena();
  private readonly scan: BoundScan;
  private readonly walker: Walker;

  constructor(private readonly shared: SharedScan) {
    const { loan, plan, deletedKeys, reductions } = shared;
    this.scan = withLiteralsIn(this.literals, () => new BoundScan(borrow(loan), plan));
    this.scan.deletedKeys = deletedKeys;
    this.scan.context.columns.variables.forEach((variable, index) => {
      if (reductions[index] === "addends") variable.addends = new Addends();
      variable.notesStores = !startsFromZero(reductions[index]);
    });
    this.walker = new Walker(this.scan);
  }

  *run([from, to]: Range): Work<RangeResult> {
    const { scan, walker, walker: { progress }, shared: { reductions, values } } = this;
    const { context: { columns: { variables } }, plan: { exports, top } } = scan;
    variables.forEach((variable, index) => {
      variable.value = startsFromZero(reductions[index]) ? 0 : values[index];
      variable.slot.wasSet = !variable.notesStores;
    });
    const frames: Uint8Array<ArrayBuffer>[] = [];
    let size = 0;
    const send = (
      content: Uint8Array<ArrayBuffer>,
    ) => (frames.push(content), size += content.length);
    // The main thread sorts all the ranges together, so only a cut to the top repays sorting each.
    const results = walker.results = exports
      ? new ExportResults(scan, { send, isBroken: false }, { sorts: top !== undefined })
      : undefined;
    Object.assign(progress, { key: from, end: this.firstLongExport(from, to), keys: 0, rows: 0 });
    let failure: RangeResult["failure"];
    try {
      while (progress.key < progress.end && size < MOST_BYTES) walker.step("walk");
      if (results !== undefined) yield* results.finish();
    } catch (error) {
      if (!(error instanceof ToolError)) throw error;
      failure = { exitCode: error.exitCode, message: error.message };
    } finally {
      results?.dispose();
    }
    const outcomes = variables.map((variable) =>
      variable.addends?.take() ?? (variable.slot.wasSet ? variable.value : undefined)
    );
    const { key, keys, rows } = progress;
    return { rest: [key, to], keys, rows, frames, outcomes, doubts: scan.context.doubts, failure };
  }

  arraysIn({ frames, outcomes }: RangeResult): (Uint8Array | Float64Array)[] {
    return [...frames, ...outcomes.filter((outcome) => outcome instanceof Float64Array)];
  }

  dispose(): void {
    this.walker.dispose();
    this.scan.context.columns.dispose();
    this.literals.reset();
  }

  /** The first key of a range that may export too many rows, or else the range's end. */
  private firstLongExport(from: number, to: number): number {
    const { database, own, plan } = this.scan;
    const table = database.part(own.scope.table);
    if (!plan.exports || !(table instanceof Table)) return to;
    while (from < to && liveRows(table.runs, from) <= MOST_ROWS_OF_KEY) from++;
    return from;
  }
}

export const SCAN_KEYS: Job<SharedScan, Range, RangeResult> = {
  name: "scan keys",
  start: (shared) => new RangeScanner(shared),
};
