/** Rows kept as the bytes that they print as, in shared memory, so that fetching one is one copy. */
import { CACHE_LINE, free, grown, inPieces, sharedArray, warmed } from "../keys/mod.ts";

/** Rows are copied 16 bytes at a time, so pages and chunks have this much room after their end. */
const SLACK = 16;
/** Shared memory comes in powers of two. */
const PAGE_SIZE = 64 * 1024 * 1024 - SLACK;
/** How many rows are located before any is copied. Their cache misses overlap. */
const GROUP_SIZE = 64;

const groupStarts = new Float64Array(GROUP_SIZE);
const groupSizes = new Int32Array(GROUP_SIZE);

/** The rows as plain data, which any thread can read. */
export interface PrintedText {
  /** Row `r` is the text from position `starts[r]` to `starts[r + 1]`. It may span pages. */
  readonly starts: Float64Array;
  readonly pages: readonly DataView[];
}

/** Writes the running totals of `sizes` after `totals[last]`. */
function addUp(sizes: Int32Array, totals: Float64Array, last: number): void {
  const before = totals[last];
  for (let index = 0, sum = 0; index < sizes.length; index++) {
    sum += sizes[index];
    totals[last + index + 1] = before + sum;
  }
}

/** Copies whole steps of 16 bytes. With shared memory, `set` would often go a byte at a time. */
function copySteps(
  source: DataView,
  start: number,
  size: number,
  target: DataView,
  out: number,
): void {
  for (let at = 0; at < size; at += SLACK) {
    target.setBigInt64(out + at, source.getBigInt64(start + at, true), true);
    target.setBigInt64(out + at + 8, source.getBigInt64(start + at + 8, true), true);
  }
}

export class PrintedRows implements PrintedText {
  starts = sharedArray(Float64Array, 1);
  readonly pages: DataView[] = [];
  private count = 0;
  /** The length of the text, which may run ahead of the rows. */
  private length = 0;

  /** The bytes of its rows. */
  get size(): number {
    return this.starts[this.count] - this.starts[0];
  }

  /** Adds the text of rows to come. */
  addText(text: Uint8Array): void {
    const source = new DataView(text.buffer, text.byteOffset, text.length);
    for (let done = 0; done < text.length;) {
      if (this.length === this.pages.length * PAGE_SIZE) {
        this.pages.push(new DataView(sharedArray(Uint8Array, PAGE_SIZE + SLACK).buffer));
      }
      const page = this.pages.at(-1)!;
      const out = this.length % PAGE_SIZE;
      const size = Math.min(text.length - done, PAGE_SIZE - out);
      const whole = size - size % SLACK;
      inPieces(0, whole, (from, to) => copySteps(source, done + from, to - from, page, out + from));
      for (let at = whole; at < size; at++) page.setUint8(out + at, text[done + at]);
      done += size;
      this.length += size;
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
}

/** Notes where the rows of a group are, brings them into the cache, and returns their total size. */
function locate(
  { starts, pages }: PrintedText,
  order: Int32Array,
  first: number,
  count: number,
): number {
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

function copyGroup(pages: readonly DataView[], count: number, chunk: DataView, out: number): void {
  for (let index = 0; index < count; index++) {
    let page = Math.floor(groupStarts[index] / PAGE_SIZE);
    let start = (groupStarts[index] - page * PAGE_SIZE) | 0;
    for (let left = groupSizes[index]; left > 0; page++, start = 0) {
      const size = Math.min(left, PAGE_SIZE - start);
      copySteps(pages[page], start, size, chunk, out);
      out += size;
      left -= size;
    }
  }
}

export interface Gathered {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** How many rows those are. */
  readonly count: number;
}

/** Copies the first rows of `order`, as many as fit in `buffer`. It takes a larger one if none do. */
export function gatherText(text: PrintedText, order: Int32Array, buffer: ArrayBuffer): Gathered {
  let chunk = new DataView(buffer);
  let [count, used] = [0, 0];
  while (count < order.length) {
    const rows = Math.min(GROUP_SIZE, order.length - count);
    const size = locate(text, order, count, rows);
    if (used + size + SLACK > chunk.byteLength) {
      if (count > 0) break;
      chunk = new DataView(new ArrayBuffer(Math.max(size + SLACK, 2 * chunk.byteLength)));
    }
    copyGroup(text.pages, rows, chunk, used);
    count += rows;
    used += size;
  }
  return { bytes: new Uint8Array(chunk.buffer, 0, used), count };
}
