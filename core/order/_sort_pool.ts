/** The threads that sort the parts of a run and gather their text, which is written in order. */
import { BLOCK_SIZE } from "../formats/mod.ts";
import { free, sharedArray } from "../keys/mod.ts";
import { RequestWorker } from "../process/request_worker.ts";
import type { Write } from "../run/mod.ts";
import { type Gathered, gatherText, type PrintedRows, type PrintedText } from "../store/mod.ts";
import { divide, type Part } from "./_parts.ts";
import { type PartRequest, sortPart } from "./sorter_side.ts";

/** Enough for a file to take it in the background. It shrinks with the blocks, for tests. */
const PART_BYTES = 2.25 * BLOCK_SIZE;
const MOST_PART_ROWS = 128 * 1024;
const BUFFER_SIZE = Math.ceil(2.5 * PART_BYTES);
/** Starting a worker and warming it up costs as much as sorting about this much text. */
const BYTES_PER_WORKER = 64 * BLOCK_SIZE;
/** More would only wait for the output. */
const MOST_WORKERS = 7;
/** A worker holds one part in work and one to go on with. */
const MOST_PARTS_EACH = 2;

type SortWorker = RequestWorker<PartRequest, Gathered>;

export class SortPool {
  private readonly workers: SortWorker[] = [];
  private readonly spareBuffers: ArrayBuffer[] = [];

  constructor(private readonly threads: number) {}

  /** Starts the workers that a run of so many bytes repays. */
  prepare(bytes: number): void {
    const wanted = Math.min(this.threads - 1, MOST_WORKERS, Math.floor(bytes / BYTES_PER_WORKER));
    while (this.workers.length < wanted) this.workers.push(new RequestWorker("sort"));
  }

  /** Writes the `count` rows of each channel in the order of their words. */
  async writeSorted(
    count: number,
    words: readonly Uint32Array[],
    channels: readonly PrintedRows[],
    write: Write,
  ): Promise<void> {
    const order = sharedArray(Int32Array, count);
    for (const [channel, { starts, pages, size }] of channels.entries()) {
      const partRows = Math.min(Math.ceil(PART_BYTES * count / size), MOST_PART_ROWS);
      // The first channel leaves the rows in order.
      const keys = channel === 0 ? words : undefined;
      const parts = keys === undefined ? cut(count, partRows) : divide(order, keys, partRows);
      const writeBytes = (bytes: Uint8Array<ArrayBuffer>) => write({ channel, bytes });
      await this.writeParts(parts, order, keys, { starts, pages }, writeBytes);
    }
    free(order);
  }

  [Symbol.dispose](): void {
    for (const worker of this.workers) worker.terminate();
  }

  private async writeParts(
    parts: Iterable<Part>,
    order: Int32Array,
    words: PartRequest["words"],
    text: PrintedText,
    write: (bytes: Uint8Array<ArrayBuffer>) => Promise<void>,
  ): Promise<void> {
    const writePart = async (rows: Int32Array, sorted: Gathered | Promise<Gathered>) => {
      let { bytes, count } = await sorted;
      await write(bytes);
      // Rows that are much longer than the average overflow their buffer.
      while ((rows = rows.subarray(count)).length > 0) {
        ({ bytes, count } = gatherText(text, rows, bytes.buffer));
        await write(bytes);
      }
      this.spareBuffers.push(bytes.buffer);
    };
    const backlog: Promise<void>[] = [];
    const mostBacklog = 2 + this.workers.length * (MOST_PARTS_EACH + 1);
    let written = Promise.resolve();
    for (const { from, to } of parts) {
      if (backlog.length === mostBacklog) await backlog.shift();
      const rows = order.subarray(from, to);
      const buffer = this.spareBuffers.pop() ?? new ArrayBuffer(BUFFER_SIZE);
      const request = { rows, words, text, buffer };
      const worker = this.freeWorker;
      const sorted = worker?.ask(request, [buffer]) ?? sortPart(request);
      written = written.then(() => writePart(rows, sorted));
      written.catch(() => {});
      backlog.push(written);
      // A turn of the event loop takes in replies, and lets a chunk reach the thread that writes it.
      if (worker === undefined) await Promise.race([written, nextTurn()]);
    }
    await written;
  }

  private get freeWorker(): SortWorker | undefined {
    const free = this.workers.filter(({ load }) => load < MOST_PARTS_EACH);
    return free.sort((first, second) => first.load - second.load)[0];
  }
}

function* cut(count: number, size: number): Generator<Part> {
  for (let from = 0; from < count; from += size) yield { from, to: Math.min(from + size, count) };
}

function nextTurn(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve));
}
