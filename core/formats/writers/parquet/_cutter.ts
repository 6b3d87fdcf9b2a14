/** Cuts a stream of records into row groups. */
import { LENGTH_SIZE } from "../../_binary.ts";

/** DuckDB's size: large enough for dictionaries to pay, and small enough for readers' threads to share. */
const MOST_GROUP_ROWS = 122_880;
/** A group of long rows ends with the record that takes it to this size. */
const MOST_GROUP_BYTES = 32 * 1024 * 1024;

export interface RowGroup {
  readonly records: Uint8Array<ArrayBuffer>;
  readonly rows: number;
}

export class GroupCutter {
  private buffer = new Uint8Array(0);
  private size = 0;
  private rows = 0;
  private readonly spares: ArrayBuffer[] = [];

  /** Takes whole records, and gives the groups that they complete. */
  *add(chunk: Uint8Array): Generator<RowGroup> {
    const view = new DataView(chunk.buffer, chunk.byteOffset, chunk.length);
    for (let start = 0; start < chunk.length;) {
      const end = this.countRecords(view, start);
      this.append(chunk.subarray(start, end));
      start = end;
      if (this.rows === MOST_GROUP_ROWS || this.size >= MOST_GROUP_BYTES) yield this.take();
    }
  }

  get hasRows(): boolean {
    return this.rows > 0;
  }

  /** Ends the group at hand. */
  take(): RowGroup {
    const group = { records: this.buffer.subarray(0, this.size), rows: this.rows };
    this.buffer = new Uint8Array(0);
    this.size = this.rows = 0;
    return group;
  }

  /** Takes back the buffer of a group that has been encoded. New memory is slow to touch. */
  recycle(buffer: ArrayBuffer): void {
    this.spares.push(buffer);
  }

  /** Counts in the records from `at` on that the group has room for, and returns their end. */
  private countRecords(view: DataView, at: number): number {
    const stop = Math.min(view.byteLength, at + MOST_GROUP_BYTES - this.size);
    let { rows } = this;
    for (; at < stop && rows < MOST_GROUP_ROWS; rows++) at += LENGTH_SIZE + view.getInt32(at, true);
    this.rows = rows;
    return at;
  }

  private append(records: Uint8Array): void {
    if (this.size === 0) this.buffer = new Uint8Array(this.spares.pop() ?? new ArrayBuffer(0));
    const needed = this.size + records.length;
    if (needed > this.buffer.length) {
      this.buffer = new Uint8Array(this.buffer.buffer.transfer(needed * 2));
    }
    this.buffer.set(records, this.size);
    this.size = needed;
  }
}
