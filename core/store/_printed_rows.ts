/** Rows kept as the bytes that they print as, outside the heap, so that fetching one is one copy. */
import { CACHE_LINE, free, grown, onHugePages, warmed } from "../keys/mod.ts";

const PAGE_SIZE = 64 * 1024 * 1024;
const CHUNK_SIZE = 4 * 1024 * 1024;
/** Rows are copied 16 bytes at a time, so pages and chunks have this much room after their end. */
const SLACK = 16;
/** How many rows are located before any is copied. Their cache misses overlap. */
const GROUP_SIZE = 64;

const groupStarts = new Float64Array(GROUP_SIZE);
const groupSizes = new Int32Array(GROUP_SIZE);

/** Writes the running totals of `sizes` after `totals[last]`. */
function addUp(sizes: Int32Array, totals: Float64Array, last: number): void {
  const before = totals[last];
  for (let index = 0, sum = 0; index < sizes.length; index++) {
    sum += sizes[index];
    totals[last + index + 1] = before + sum;
  }
}

export class PrintedRows {
  private count = 0;
  /** Row `r` is the text from position `starts[r]` to `starts[r + 1]`. It may span pages. */
  private starts = new Float64Array(1);
  private readonly pages: DataView<ArrayBuffer>[] = [];
  /** The length of the text, which may run ahead of the rows. */
  private length = 0;
  private chunk = new Uint8Array(CHUNK_SIZE + SLACK);
  private spareChunk = new Uint8Array(CHUNK_SIZE + SLACK);
  private chunkView = new DataView(this.chunk.buffer);

  /** Adds the text of rows to come. */
  addText(text: Uint8Array): void {
    for (let done = 0; done < text.length;) {
      if (this.length === this.pages.length * PAGE_SIZE) {
        this.pages.push(new DataView(onHugePages(new Uint8Array(PAGE_SIZE + SLACK)).buffer));
      }
      const room = this.slice(this.length, text.length - done);
      room.set(text.subarray(done, done + room.length));
      done += room.length;
      this.length += room.length;
    }
  }

  /** Makes rows of the text that follows the last row. */
  addRows(sizes: Int32Array): void {
    this.starts = grown(this.starts, this.count + sizes.length + 1);
    addUp(sizes, this.starts, this.count);
    this.count += sizes.length;
  }

  /** Forgets the rows, but not the text after them. */
  dropRows(): void {
    const pages = this.pages.splice(0, Math.floor(this.starts[this.count] / PAGE_SIZE));
    for (const { buffer } of pages) free(new Uint8Array(buffer));
    this.starts[0] = this.starts[this.count] - pages.length * PAGE_SIZE;
    this.length -= pages.length * PAGE_SIZE;
    this.count = 0;
  }

  /** The text of the given rows, in chunks. Each lasts while the next is made, and no longer. */
  *read(order: Int32Array): Generator<Uint8Array<ArrayBuffer>> {
    let used = 0;
    for (let first = 0; first < order.length; first += GROUP_SIZE) {
      const count = Math.min(GROUP_SIZE, order.length - first);
      const size = this.locate(order, first, count);
      if (used + size + SLACK > this.chunk.length) {
        if (used > 0) {
          yield this.chunk.subarray(0, used);
          [this.chunk, this.spareChunk] = [this.spareChunk, this.chunk];
        }
        used = 0;
        this.chunk = grown(this.chunk, size + SLACK);
        this.chunkView = new DataView(this.chunk.buffer);
      }
      this.copyGroup(count, used);
      used += size;
    }
    if (used > 0) yield this.chunk.subarray(0, used);
  }

  /** As much of `size` bytes at a position as one page holds. */
  private slice(position: number, size: number): Uint8Array {
    const offset = position % PAGE_SIZE;
    const { buffer } = this.pages[Math.floor(position / PAGE_SIZE)];
    return new Uint8Array(buffer, offset, Math.min(size, PAGE_SIZE - offset));
  }

  /** Notes where the rows of a group are, brings them into the cache, and returns their total size. */
  private locate(order: Int32Array, first: number, count: number): number {
    const { starts, pages } = this;
    let total = 0;
    for (let index = 0; index < count; index++) {
      const row = order[first + index];
      groupStarts[index] = starts[row];
      total += groupSizes[index] = starts[row + 1] - starts[row];
    }
    let sum = 0;
    for (let index = 0; index < count; index++) {
      const page = Math.floor(groupStarts[index] / PAGE_SIZE);
      const start = (groupStarts[index] - page * PAGE_SIZE) | 0;
      const end = Math.min(start + groupSizes[index], PAGE_SIZE);
      const text = pages[page];
      const middle = Math.min(start + CACHE_LINE, end);
      sum |= text.getUint8(start) | text.getUint8(middle) | text.getUint8(end);
    }
    warmed[0] = sum;
    return total;
  }

  private copyGroup(count: number, out: number): void {
    const { pages, chunkView } = this;
    for (let index = 0; index < count; out += groupSizes[index++]) {
      const page = Math.floor(groupStarts[index] / PAGE_SIZE);
      const start = (groupStarts[index] - page * PAGE_SIZE) | 0;
      const size = groupSizes[index];
      if (start + size > PAGE_SIZE) {
        this.copyAcrossPages(groupStarts[index], size, out);
        continue;
      }
      const text = pages[page];
      for (let at = 0; at < size; at += 16) {
        chunkView.setBigInt64(out + at, text.getBigInt64(start + at, true), true);
        chunkView.setBigInt64(out + at + 8, text.getBigInt64(start + at + 8, true), true);
      }
    }
  }

  private copyAcrossPages(position: number, size: number, out: number): void {
    for (let done = 0; done < size;) {
      const part = this.slice(position + done, size - done);
      this.chunk.set(part, out + done);
      done += part.length;
    }
  }
}
