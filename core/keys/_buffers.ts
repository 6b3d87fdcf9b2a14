/**
 * The memory under typed arrays, which is given back at once and not by the garbage collector.
 *
 * The runtime cannot be told to free a shared buffer, and does not count it towards a collection. It
 * frees a private one if that is detached, but from then on V8 checks every access to every typed array
 * of the thread, which slows a scan by a third. So a buffer that is done with gives its pages back to
 * the system, and waits here to be used again.
 */
import { HAS_LIBC } from "../io/mod.ts";
import { dropPages } from "./_pages.ts";

const SMALLEST = 64;
/** A larger private buffer is not used again. Up to this size a buffer keeps its pages. */
const LARGEST_SMALL = 256 * 1024;

/** By size, which is a power of two. All hold zeros. */
const released = {
  shared: new Map<number, ArrayBufferLike[]>(),
  own: new Map<number, ArrayBufferLike[]>(),
};
/** The buffers in use that are to be used again, with the bytes that were asked for. */
const lent = new WeakMap<ArrayBufferLike, number>();

/** A buffer of zeros, of at least `size` bytes. Only the pages that are written take memory. */
export function allocateBuffer(size: number, shared: boolean): ArrayBufferLike {
  if (!shared && size > LARGEST_SMALL) return new ArrayBuffer(size);
  const rounded = 2 ** Math.ceil(Math.log2(Math.max(size, SMALLEST)));
  const buffer = released[shared ? "shared" : "own"].get(rounded)?.pop() ??
    new (shared ? SharedArrayBuffer : ArrayBuffer)(rounded);
  lent.set(buffer, size);
  return buffer;
}

/** Writing to a page that has never been written would make it take memory. */
function clearWritten(words: Int32Array): void {
  for (let index = 0; index < words.length; index++) if (words[index] !== 0) words[index] = 0;
}

/** No thread may use the buffer afterwards. Only the thread that allocated it may release it. */
export function releaseBuffer(buffer: ArrayBufferLike): void {
  const size = lent.get(buffer);
  const words = new Int32Array(buffer, 0, Math.floor(buffer.byteLength / 4));
  if (size === undefined) {
    if (buffer instanceof SharedArrayBuffer) return;
    if (HAS_LIBC) dropPages(words);
    else buffer.transfer(0);
    return;
  }
  lent.delete(buffer);
  if (size <= LARGEST_SMALL) {
    words.fill(0, 0, Math.ceil(size / 4));
  } else {
    const [from, to] = dropPages(words);
    for (const kept of [words.subarray(0, from), words.subarray(to)]) clearWritten(kept);
  }
  const kind = buffer instanceof SharedArrayBuffer ? "shared" : "own";
  released[kind].getOrInsert(buffer.byteLength, []).push(buffer);
}
