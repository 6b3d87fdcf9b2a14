/** Comparing rows, in the order that `_sort.ts` gives them, and merging streams that are in it. */
import { compareFolded, compareText, doubles, words } from "../memory/mod.ts";
import {
  CELL_SIZE,
  type ColumnType,
  compareAddresses,
  copyCells,
  isMissing,
  isSlice,
  RowBuffer,
  type Rows,
} from "../values/mod.ts";
import type { SortOptions } from "./_sort.ts";

/** Orders the rows at two addresses: negative, zero or positive. */
export type RowOrder = (first: number, second: number) => number;

function compareCells(
  type: ColumnType,
  first: number,
  second: number,
  ignoreCase = false,
): number {
  const low = words[first >> 2];
  const high = words[(first >> 2) + 1];
  const otherLow = words[second >> 2];
  const otherHigh = words[(second >> 2) + 1];
  if (type === "S") {
    return (ignoreCase ? compareFolded : compareText)(low, high, otherLow, otherHigh);
  }
  if (type === "IP") return compareAddresses(low, high, otherLow, otherHigh);
  if (type === "F") {
    const [value, other] = [doubles[first >> 3], doubles[second >> 3]];
    if (value < other) return -1;
    if (value > other) return 1;
    // They are equal, unless one is nan, which comes last.
    return Number(Number.isNaN(value)) - Number(Number.isNaN(other));
  }
  const highOrder = type === "L" ? (high >>> 0) - (otherHigh >>> 0) : high - otherHigh;
  return highOrder || (low >>> 0) - (otherLow >>> 0);
}

/** The order by some `columns` of rows with these `types`. */
export function rowOrder(
  types: readonly ColumnType[],
  columns: readonly number[],
  options: SortOptions,
): RowOrder {
  const sign = options.descending ? -1 : 1;
  return (first, second) => {
    for (const column of columns) {
      const offset = column * CELL_SIZE;
      if (options.isNullable && !isSlice(types[column])) {
        const lateness = Number(isMissing(first + offset)) - Number(isMissing(second + offset));
        if (lateness !== 0) return lateness;
      }
      const order = compareCells(
        types[column],
        first + offset,
        second + offset,
        options.ignoreCase,
      );
      if (order !== 0) return order * sign;
    }
    return 0;
  };
}

interface Cursor {
  readonly rank: number;
  readonly stream: AsyncIterator<Rows>;
  /** The address of its next row, the end of its batch, and the distance between rows. */
  at: number;
  end: number;
  stride: number;
}

/** Moves a cursor to its stream's next rows. False at the end. */
async function refill(cursor: Cursor): Promise<boolean> {
  for (let next = await cursor.stream.next(); !next.done; next = await cursor.stream.next()) {
    const { start, stride, count } = next.value;
    Object.assign(cursor, { at: start, end: start + count * stride, stride });
    if (count > 0) return true;
  }
  return false;
}

/** Merges sorted streams of rows. Ties come in the order of the streams. A batch lasts until the next. */
export async function* mergeSorted(
  streams: readonly AsyncIterable<Rows>[],
  width: number,
  order: RowOrder,
): AsyncGenerator<Rows> {
  const precedes = (first: Cursor, second: Cursor) =>
    (order(first.at, second.at) || first.rank - second.rank) < 0;
  const heap: Cursor[] = [];
  for (const [rank, stream] of streams.entries()) {
    const cursor = { rank, stream: stream[Symbol.asyncIterator](), at: 0, end: 0, stride: 0 };
    if (await refill(cursor)) heap.push(cursor);
  }
  heap.sort((first, second) => precedes(first, second) ? -1 : 1);
  const rows = new RowBuffer(width);
  while (heap.length > 0) {
    const least = heap[0];
    copyCells(least.at, rows.start + rows.count++ * rows.stride, rows.stride);
    least.at += least.stride;
    // Advancing a stream frees its batch's strings, so the rows taken from it are yielded first.
    if (least.at === least.end || rows.count === rows.capacity) {
      yield rows;
      rows.count = 0;
    }
    if (least.at === least.end && !await refill(least)) {
      heap[0] = heap.at(-1)!;
      heap.pop();
    }
    for (let parent = 0, child = 1; child < heap.length; parent = child, child = child * 2 + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], heap[parent])) break;
      [heap[parent], heap[child]] = [heap[child], heap[parent]];
    }
  }
  rows.dispose();
}
