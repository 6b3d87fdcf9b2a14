/** Typed arrays, private or shared. They lie outside the heap, grow in large steps and are freed at once. */
import { type Region, words } from "../memory/mod.ts";
import { allocateBuffer, releaseBuffer } from "./_buffers.ts";
import { addressOf, LEAST_FOR_HUGE_PAGES, onHugePages } from "./_pages.ts";

type Growable = Uint8Array | Uint16Array | Int32Array | Uint32Array | Float64Array;

export interface ArrayKind<Array> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike, offset: number, length: number): Array;
}

export const CACHE_LINE = 64;

/**
 * Writes to a new array that will be read before it is written, and returns it. The system would else
 * map each page twice, and interrupt the other cores in between.
 */
export function touched<Array extends Growable>(array: Array): Array {
  onHugePages(array).fill(0);
  return array;
}

/** `length` words that start at the start of a cache line. */
export function onCacheLines(length: number): Int32Array<ArrayBuffer> {
  const padded = touched(new Int32Array(length + CACHE_LINE / 4));
  return new Int32Array(padded.buffer, CACHE_LINE - addressOf(padded) % CACHE_LINE, length);
}

/** A region of the heap as words. */
export function heapWords({ start, size }: Region): Int32Array<ArrayBuffer> {
  return new Int32Array(words.buffer as ArrayBuffer, start, size >> 2);
}

export function isShared({ buffer }: Growable): boolean {
  return buffer instanceof SharedArrayBuffer;
}

/** An array of zeros. A shared one can be sent to other threads, which then see the same memory. */
export function newArray<Array extends Growable>(
  kind: ArrayKind<Array>,
  length: number,
  { shared = false } = {},
): Array {
  const size = length * kind.BYTES_PER_ELEMENT;
  return onHugePages(new kind(allocateBuffer(size, shared), 0, length));
}

export function sharedArray<Array extends Growable>(kind: ArrayKind<Array>, length: number): Array {
  return newArray(kind, length, { shared: true });
}

/** An array of zeros, of the same kind as `model`, and shared if that is. */
export function arrayLike<Array extends Growable>(model: Array, length: number): Array {
  return newArray(model.constructor as ArrayKind<Array>, length, { shared: isShared(model) });
}

/** Gives an array's memory back now, without waiting for a collection. It must not be used again. */
export function free({ buffer }: Growable): void {
  releaseBuffer(buffer);
}

/**
 * Past this size an array grows by a larger factor. The allocator maps so large a block afresh, so its padding
 * takes no memory until it is written to, and few copies are made.
 */
const LEAP_FROM_BYTES = 1024 * 1024;
const LEAP_TO_BYTES = 40 * 1024 * 1024;
/** Shared memory triggers no garbage collection, so its growth factor can be larger. */
const SHARED_LEAP_TO_BYTES = 256 * 1024 * 1024;

/** The length that an array grows to when it needs `length` elements. */
function grownLength(array: Growable, length: number): number {
  const leapTo = isShared(array) ? SHARED_LEAP_TO_BYTES : LEAP_TO_BYTES;
  const leap = array.byteLength < LEAP_FROM_BYTES ? 0 : leapTo / array.BYTES_PER_ELEMENT;
  return Math.max(length, array.length * 2, leap);
}

/** `array` if it has `length` elements, or else a longer copy, padded with zeros. */
export function grown<Array extends Growable>(array: Array, length: number): Array {
  if (length <= array.length) return array;
  const larger = arrayLike(array, grownLength(array, length));
  if (larger.byteLength < LEAST_FOR_HUGE_PAGES) touched(larger);
  larger.set(array);
  free(array);
  return larger;
}

export const PIECE_LENGTH = 4096;

/** Goes over a long range in short calls, which get fully optimised code sooner than one loop does. */
export function inPieces(from: number, to: number, work: (from: number, to: number) => void): void {
  for (; from < to; from += PIECE_LENGTH) work(from, Math.min(from + PIECE_LENGTH, to));
}

/** The numbers from 0 up to `count`. */
export function identityOrder(count: number): Int32Array {
  const order = newArray(Int32Array, count);
  inPieces(0, count, (from, to) => {
    for (let index = from; index < to; index++) order[index] = index;
  });
  return order;
}
