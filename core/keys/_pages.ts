/** Advice to the system on the pages under a large array. Only Linux is given any. */
import { HAS_LIBC, libc } from "../io/mod.ts";

/** Other processors may have pages of up to 64 KB. */
const PAGE_SIZE = Deno.build.arch === "x86_64" ? 4096 : 64 * 1024;
const HUGE_PAGE_SIZE = 2 * 1024 * 1024;
export const LEAST_FOR_HUGE_PAGES = 2 * HUGE_PAGE_SIZE;
const MADV_DONTNEED = 4;
const MADV_HUGEPAGE = 14;

export function addressOf(array: ArrayBufferView): number {
  return Number(Deno.UnsafePointer.value(Deno.UnsafePointer.of(array as Uint8Array<ArrayBuffer>)));
}

/** Advises on the whole pages within an array. Returns their range of its bytes, which is empty on failure. */
function advise(array: ArrayBufferView, pageSize: number, advice: number): [number, number] {
  if (!HAS_LIBC || array.byteLength < 2 * pageSize) return [0, 0];
  const address = addressOf(array);
  const start = Math.ceil(address / pageSize) * pageSize;
  const end = Math.floor((address + array.byteLength) / pageSize) * pageSize;
  const hasFailed = libc().madvise(BigInt(start), BigInt(end - start), advice) !== 0;
  return hasFailed ? [0, 0] : [start - address, end - address];
}

/**
 * Asks the system to back a new array with large pages, and returns it. That spares most page faults,
 * and most of the address translations that reading it in random order costs.
 */
export function onHugePages<Array extends ArrayBufferView>(array: Array): Array {
  advise(array, HUGE_PAGE_SIZE, MADV_HUGEPAGE);
  return array;
}

/** Gives most of an array's memory back to the system. Returns the range of it that is now zero. */
export function dropPages(array: Int32Array): [from: number, to: number] {
  const [from, to] = advise(array, PAGE_SIZE, MADV_DONTNEED);
  return [from / 4, to / 4];
}
