import {
  allocate,
  Arena,
  BATCH,
  bytes,
  placeStructs,
  type Region,
  release,
  words,
} from "../memory/mod.ts";
import { MOST_ROWS, RowBuffer } from "../values/mod.ts";

/** The rows of some consecutive records. A bad record keeps its row, so that rows count records. */
export class Batch extends RowBuffer {
  /** Holds the strings that are not simply slices of the input. */
  readonly arena = new Arena();
  /** What is wrong with each bad row. */
  readonly problems = new Map<number, string>();
  /** The first row that gives cause for each warning. Only a run that takes the batch gives it. */
  readonly doubts = new Map<string, number>();
  /** The range of the heap that the records came from. */
  textStart = 0;
  textEnd = 0;
  /** How many line ends the scanners have counted, from `textStart` up to `countedEnd`. */
  countedLines = 0;
  countedEnd = 0;
  private readonly starts = allocate(this.capacity * 4);
  private readonly faults = allocate(this.capacity * 8);
  private readonly shared: Region;

  constructor(width: number, mostRows = MOST_ROWS) {
    // The scanners size their own tables for MOST_ROWS.
    super(width, Math.min(mostRows, MOST_ROWS));
    this.shared = placeStructs(BATCH, [{
      cells: this.start,
      stride: this.stride,
      starts: this.starts.start,
      capacity: this.capacity,
      count: 0,
      faults: this.faults.start,
      faultCount: 0,
      lines: 0,
    }]);
  }

  get isFull(): boolean {
    return this.count === this.capacity;
  }

  clear(): void {
    this.count = 0;
    this.problems.clear();
    if (this.doubts.size > 0) this.doubts.clear();
    this.arena.reset();
  }

  /** Starts a row for the record at the address `record`, and returns the address of its cells. */
  addRow(record: number): number {
    words[(this.starts.start >> 2) + this.count] = record;
    return this.start + this.count++ * this.stride;
  }

  /** Starts `count` rows that all come from the address `record`, and returns the first's number. */
  addRows(record: number, count: number): number {
    const first = (this.starts.start >> 2) + this.count;
    words.fill(record, first, first + count);
    return (this.count += count) - count;
  }

  /** The address of a row's record. */
  recordOf(row: number): number {
    return words[(this.starts.start >> 2) + row];
  }

  /** Marks a row as bad. The first reason given is the one that stays. */
  reject(row: number, reason: string): void {
    if (!this.problems.has(row)) this.problems.set(row, reason);
  }

  /** Like `reject`, for a row whose cells may be half filled. */
  discard(row: number, reason: string): void {
    bytes.fill(0, this.start + row * this.stride, this.start + (row + 1) * this.stride);
    this.reject(row, reason);
  }

  /** Adds a bad row for the record at the address `record`. */
  addBadRow(record: number, reason: string): void {
    this.addRow(record);
    this.discard(this.count - 1, reason);
  }

  /**
   * Lets a scanner in the kernel add rows for the text at `from`, and returns the address after them.
   * `explain` words each fault that the scanner notes, or gives nothing to keep the row.
   */
  lend(
    from: number,
    scan: (batch: number) => number,
    explain: (detail: number, record: number) => string | undefined = String,
  ): number {
    const shared = this.shared.start;
    words[(shared + BATCH.count) >> 2] = this.count;
    words[(shared + BATCH.faultCount) >> 2] = 0;
    words[(shared + BATCH.lines) >> 2] = -1;
    const next = scan(shared);
    if (from === this.countedEnd && words[(shared + BATCH.lines) >> 2] >= 0) {
      this.countedLines += words[(shared + BATCH.lines) >> 2];
      this.countedEnd = next;
    }
    this.count = words[(shared + BATCH.count) >> 2];
    for (let fault = 0; fault < words[(shared + BATCH.faultCount) >> 2]; fault++) {
      const entry = (this.faults.start >> 2) + fault * 2;
      const problem = explain(words[entry + 1], this.recordOf(words[entry]));
      if (problem !== undefined) this.discard(words[entry], problem);
    }
    return next;
  }

  override dispose(): void {
    super.dispose();
    this.arena.reset();
    for (const region of [this.starts, this.faults, this.shared]) release(region);
  }
}
