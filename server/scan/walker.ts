/** A compiled scan on one thread, which goes a step at a time. */
import { scratch, shown } from "../../core/memory/mod.ts";
import { Exit, RecordError, ToolError } from "../../core/messages/mod.ts";
import { RowCollector } from "../../core/values/mod.ts";
import type { BoundScan } from "./bind.ts";
import { type CompiledScan, compileScan, type Progress, type Step } from "./compile.ts";
import type { ExportResults } from "./results.ts";

function recordFailure(
  { database: { keys, codec } }: BoundScan,
  key: number,
  { message }: RecordError,
): ToolError {
  const name = codec.types.join() === "S" && key < keys.size
    ? shown(keys.load(key), scratch.top)
    : `number ${key + 1}`;
  const place = key < keys.size ? `key ${name}` : "Var";
  return new ToolError(
    Exit.inputProcessing,
    `${place}: ${message}; the scan stopped there. Guard the rule with -if to go past such rows`,
  );
}

/** Its code holds the database's arrays, so the database must not change in size while it lives. */
export class Walker {
  readonly progress: Progress = { key: 0, end: 0, keys: 0, rows: 0 };
  private readonly collector?: RowCollector;
  private readonly compiled: CompiledScan;
  private mark = 0;

  /** `results` must be set before a step of an export. */
  constructor(private readonly scan: BoundScan, public results?: ExportResults) {
    if (scan.plan.exports) {
      this.collector = new RowCollector(scan.exported.length, (rows) => this.results!.add(rows));
    }
    this.compiled = compileScan(scan, this.progress, () => this.settle(), this.collector);
  }

  /** Other requests share the scratch area, so nothing is left in it afterwards. */
  step(name: Step): void {
    this.mark = scratch.mark();
    try {
      this.compiled.run(name);
    } catch (error) {
      throw error instanceof RecordError
        ? recordFailure(this.scan, this.progress.key, error)
        : error;
    } finally {
      this.settle();
      this.results?.flush();
      this.scan.module?.flush();
      scratch.release(this.mark);
    }
  }

  dispose(): void {
    this.compiled.dispose();
    this.collector?.dispose();
  }

  /** Finishes with the step's strings in the scratch area, and frees them. */
  private settle(): void {
    this.collector?.flush();
    for (const variable of this.scan.context.columns.variables) variable.keep();
    scratch.release(this.mark);
  }
}
