/** One thread's part in reading a regular file by ranges. `_block_scheduler.ts` tells how the threads agree. */
import { type Batch, BLOCK_SIZE } from "../formats/mod.ts";
import { fileSource, type FileState, readFailure, type Source } from "../io/mod.ts";
import { allocate, bytes, enlarge, kernel, release } from "../memory/mod.ts";
import type { BlockResult, BlockRunner } from "./block_runner.ts";
import type { BlockScheduler } from "./_block_scheduler.ts";

/** `blocks` blocks of a file, from a record at `offset` on. */
export interface FileRange {
  readonly file: FileState;
  readonly offset: number;
  readonly blocks: number;
}

const LEAST_OVERHANG = Math.min(BLOCK_SIZE, 4096);
/** Short bad lines under a wide column spec make rows far larger than their text. */
const MOST_ROW_BYTES = 32 * 1024 * 1024;

export class RangeReader {
  private readonly source: Source;
  private region = allocate(BLOCK_SIZE);
  /** How far past a block to read for its last record. It grows and shrinks to suit the file. */
  private overhang = LEAST_OVERHANG;
  /** The heap address that the start of the file would have, and the end of what was read. */
  private origin = 0;
  private end = 0;
  private readonly batches: Batch[] = [];
  /** How many lines precede each batch of the block, and then how many the block has. */
  private lines: number[] = [];

  constructor(
    private readonly range: FileRange,
    private readonly scheduler: BlockScheduler,
    private readonly runner: BlockRunner,
  ) {
    this.source = this.attempt(() => fileSource(range.file.path, range.file));
  }

  /** Takes the next block and works through it. Gives nothing when none is left. */
  runBlock(): { block: number; result: BlockResult } | undefined {
    const block = this.scheduler.takeBlock();
    if (block >= this.range.blocks || this.scheduler.stopped) return undefined;
    const start = this.range.offset + block * BLOCK_SIZE;
    const stop = start + BLOCK_SIZE;

    let guess = -1;
    let next = -1;
    if (!this.scheduler.halted) {
      this.load(start);
      guess = Math.max(this.scheduler.peekBoundary(block)?.offset ?? this.guessStart(start), start);
      next = this.split(guess, stop);
    }
    const boundary = this.scheduler.awaitBoundary(block);
    if (boundary === undefined) return undefined;
    if (this.scheduler.halted) {
      this.scheduler.passBoundary(block, boundary);
      return { block, result: this.runner.finishBlock() };
    }
    if (boundary.offset !== guess) next = this.split(boundary.offset, stop);
    while (next < stop && this.widen(start)) next = this.split(boundary.offset, stop);
    // An overlong or unfinished record, or a flood of rows, is left to the main thread's reader.
    if (next < stop) this.scheduler.halt();
    this.overhang = Math.max(LEAST_OVERHANG, this.overhang >> 1);

    const batches = this.batches.slice(0, this.lines.length - 1);
    const records = batches.reduce((sum, batch) => sum + batch.count, 0);
    this.scheduler.passBoundary(block, {
      offset: next,
      line: boundary.line + this.lines.at(-1)!,
      record: boundary.record + records,
    });

    let record = boundary.record;
    batches.forEach((batch, index) => {
      this.runner.parser.convert(batch);
      this.runner.run(batch, { line: boundary.line + this.lines[index], record });
      record += batch.count;
    });
    return { block, result: this.runner.finishBlock() };
  }

  close(): void {
    this.source.close();
    release(this.region);
    for (const batch of this.batches) batch.dispose();
  }

  /** Whether the rows split from this block take all the memory that they may. */
  private get isFull(): boolean {
    const { capacity = 0, stride = 0 } = this.batches.at(0) ?? {};
    return (this.lines.length - 1) * capacity * stride >= MOST_ROW_BYTES;
  }

  private attempt<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw readFailure(this.range.file.path, error);
    }
  }

  /** Reads a block, the byte before it and the overhang after it. */
  private load(start: number): void {
    const first = Math.max(start - 1, 0);
    const size = start - first + BLOCK_SIZE + this.overhang;
    this.region = enlarge(this.region, size);
    this.origin = this.region.start - first;
    this.end = this.region.start;
    this.attempt(() => {
      this.source.file!.seek(first);
      while (this.end < this.region.start + size) {
        const count = this.source.read(
          bytes.subarray(this.end, this.region.start + size),
        ) as number;
        if (count === 0) break;
        this.end += count;
      }
    });
  }

  /** Reads the block again with more overhang, unless the file or the limit on a record forbids. */
  private widen(start: number): boolean {
    const reachedEnd = this.end - this.origin < start + BLOCK_SIZE + this.overhang;
    const { recordLimit } = this.runner.parser.layout.options;
    if (reachedEnd || this.overhang >= recordLimit || this.isFull) return false;
    this.overhang = Math.min(this.overhang * 4, recordLimit);
    this.load(start);
    return true;
  }

  private guessStart(start: number): number {
    const { newline } = this.runner.parser.layout.options;
    const before = Math.min(this.origin + start - 1, this.end);
    return kernel.findByte(newline, before, this.end) + 1 - this.origin;
  }

  /** Splits the records that start between two offsets of the file, and returns the offset after them. */
  private split(offset: number, stop: number): number {
    const { parser } = this.runner;
    this.lines = [0];
    while (offset < stop && this.origin + offset < this.end && !this.isFull) {
      const from = this.origin + offset;
      const batch = this.batches[this.lines.length - 1] ??= parser.createBatch();
      const next = parser.split({
        from,
        stop: Math.min(this.origin + stop, this.end),
        end: this.end,
        final: false,
      }, batch);
      if (next === from) break;
      this.lines.push(this.lines.at(-1)! + parser.linesOf(batch));
      offset += next - from;
    }
    return offset;
  }
}
