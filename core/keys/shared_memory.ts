/**
 * Buffers that all threads can see. The runtime cannot be told to free one, and does not count it
 * towards a collection. So a buffer that is done with gives its pages back to the system, and waits
 * here to be used again.
 */
import { HAS_LIBC, libc } from "../io/libc.ts";

/** A multiple of every system's page size. */
const PAGE_SIZE = 64 * 1024;
const MADV_DONTNEED = 4;
const SMALLEST = 64;

/** By size, which is a power of two. All hold zeros. */
const released = new Map<number, SharedArrayBuffer[]>();

export function addressOf(array: ArrayBufferView): number {
  return Number(Deno.UnsafePointer.value(Deno.UnsafePointer.of(array as Uint8Array<ArrayBuffer>)));
}

/** A buffer of zeros, of at least `size` bytes. Only the pages that are written take memory. */
export function allocateShared(size: number): SharedArrayBuffer {
  const rounded = 2 ** Math.ceil(Math.log2(Math.max(size, SMALLEST)));
  return released.get(rounded)?.pop() ?? new SharedArrayBuffer(rounded);
}

/** No thread may use the buffer afterwards. Only the thread that allocated it may release it. */
export function releaseShared(buffer: SharedArrayBuffer): void {
  const content = new Uint8Array(buffer);
  if (HAS_LIBC && content.length > 2 * PAGE_SIZE) {
    const address = addressOf(content);
    const head = PAGE_SIZE - address % PAGE_SIZE;
    const length = content.length - PAGE_SIZE;
    const isDropped = libc().madvise(BigInt(address + head), BigInt(length), MADV_DONTNEED) === 0;
    content.fill(0, 0, head).fill(0, isDropped ? head + length : head);
  } else {
    clearWritten(new Int32Array(buffer));
  }
  released.getOrInsert(buffer.byteLength, []).push(buffer);
}

/** Writing to a page that has never been written would make it take memory. */
function clearWritten(words: Int32Array): void {
  for (let index = 0; index < words.length; index++) if (words[index] !== 0) words[index] = 0;
}
