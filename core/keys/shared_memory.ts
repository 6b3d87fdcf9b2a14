/**
 * Buffers that all threads can see. The runtime cannot be told to free one, and does not count it
 * towards a collection. So a buffer that is done with gives its pages back to the system, and waits
 * here to be used again.
 */
import { dropPages } from "./pages.ts";

const SMALLEST = 64;

/** By size, which is a power of two. All hold zeros. */
const released = new Map<number, SharedArrayBuffer[]>();

/** A buffer of zeros, of at least `size` bytes. Only the pages that are written take memory. */
export function allocateShared(size: number): SharedArrayBuffer {
  const rounded = 2 ** Math.ceil(Math.log2(Math.max(size, SMALLEST)));
  return released.get(rounded)?.pop() ?? new SharedArrayBuffer(rounded);
}

/** No thread may use the buffer afterwards. Only the thread that allocated it may release it. */
export function releaseShared(buffer: SharedArrayBuffer): void {
  const words = new Int32Array(buffer);
  const [from, to] = dropPages(words);
  for (const kept of [words.subarray(0, from), words.subarray(to)]) clearWritten(kept);
  released.getOrInsert(buffer.byteLength, []).push(buffer);
}

/** Writing to a page that has never been written would make it take memory. */
function clearWritten(words: Int32Array): void {
  for (let index = 0; index < words.length; index++) if (words[index] !== 0) words[index] = 0;
}
