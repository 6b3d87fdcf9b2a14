/** Where the rows of an export go: straight to the client, or through a sort. */
import { finish, free, type Work } from "../../core/keys/mod.ts";
import { OutputBuffer } from "../../core/memory/mod.ts";
import { RowStore } from "../../core/store/mod.ts";
import { rowsInFrames, writeRowFrames } from "../../core/udb/mod.ts";
import { type ColumnType, type Rows, sliceRows } from "../../core/values/mod.ts";
import type { Outbox } from "../outbox.ts";
import type { BoundScan } from "./bind.ts";

/** A sort for `-top` drops the rows that are out of the running each time it has this many more. */
const ROWS_BETWEEN_CUTS = 64 * 1024;

export class ExportResults {
  private readonly types: ColumnType[];
  private readonly buffer = new OutputBuffer();
  private readonly store?: RowStore;
  private readonly top: number;
  private sent = 0;

  /** Unless it `sorts`, the rows go out as they come. */
  constructor(
    private readonly scan: BoundScan,
    private readonly outbox: Pick<Outbox, "send" | "isBroken">,
    { sorts = true } = {},
  ) {
    this.types = scan.exported.map(({ type }) => type);
    this.top = scan.plan.top ?? Infinity;
    if (sorts && scan.sortColumns.length > 0) this.store = RowStore.empty(this.types);
  }

  /** Whether further rows would go nowhere. */
  get isComplete(): boolean {
    return this.outbox.isBroken || this.sent >= this.top;
  }

  add(rows: Rows): void {
    if (this.store !== undefined) this.store.append(rows);
    else this.send(rows);
  }

  /** Adds what the results of a worker have sent, and takes over its memory. */
  addFrames(frames: Uint8Array<ArrayBuffer>): void {
    if (this.store === undefined) return this.outbox.send(frames);
    for (const rows of rowsInFrames(this.types, frames)) this.store.append(rows);
    free(frames);
    this.flush();
  }

  /** Passes on what has been added. */
  flush(): void {
    this.post();
    if (this.store !== undefined && this.store.count > this.top * 2 + ROWS_BETWEEN_CUTS) {
      finish(this.store.rearrange(finish(this.best(this.store))));
    }
  }

  /** Sends the sorted rows, if there is a sort. This no longer needs the database. */
  *finish(): Work {
    if (this.store === undefined) return;
    const order = yield* this.best(this.store);
    for (const rows of this.store.read(order)) {
      if (this.isComplete) break;
      this.send(rows);
      yield;
    }
    this.post();
    free(order);
  }

  dispose(): void {
    this.buffer.dispose();
    this.store?.free();
  }

  private *best(store: RowStore): Work<Int32Array> {
    const order = yield* store.sorted(this.scan.sortColumns, this.scan.plan.sort!);
    return order.subarray(0, Math.min(this.top, store.count));
  }

  private send(rows: Rows): void {
    const count = Math.min(rows.count, this.top - this.sent);
    if (count > 0) writeRowFrames(this.types, sliceRows(rows, 0, count), this.buffer);
    this.sent += count;
    if (this.buffer.hasFilled) this.post();
  }

  private post(): void {
    for (const frames of this.buffer.take()) this.outbox.send(frames);
  }
}
