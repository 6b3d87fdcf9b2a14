/** Sorts each key's rows where they lie. */
import {
  free,
  identityOrder,
  inPieces,
  sharedArray,
  sortGroups,
  type SortOptions,
  type Work,
} from "../../core/keys/mod.ts";
import { type ColumnData, gathered, ranksOf, scatter, sortWords } from "../../core/store/mod.ts";
import { simpleJob } from "../threads/job.ts";
import type { Threads } from "../threads/threads.ts";
import { keyRanges, keysIn, listRows, type Range, type Runs } from "./runs.ts";
import type { KnownOrder, Table } from "./table.ts";

/** Rows are sorted about this many at a time, so that the work stays in the cache. */
const ROWS_PER_BLOCK = 16 * 1024;

interface Sorting {
  readonly columns: readonly ColumnData[];
  readonly by: readonly { readonly column: number; readonly ranks?: Uint32Array }[];
  readonly options: SortOptions;
  readonly runs: Runs;
  /** The keys to sort, if not all. */
  readonly keys?: Int32Array;
}

/**
 * Turns `order` into the rows that are out of place, and `rows` into their places. Returns how many
 * they are.
 */
function listMoves(order: Int32Array, rows: Int32Array): number {
  let count = 0;
  inPieces(0, order.length, (from, to) => {
    for (let index = from; index < to; index++) {
      // A run's rows are consecutive, so a row is as far from its place as it is in the list.
      const distance = order[index] - index;
      order[count] = rows[index] + distance;
      rows[count] = rows[index];
      count += (distance | -distance) >>> 31;
    }
  });
  return count;
}

function* sortBlock({ columns, by, options, runs }: Sorting, keys: Int32Array): Work {
  const { rows, starts } = listRows(runs, keys);
  const copies = by.map(({ column }) => gathered(columns[column], rows));
  const words = by.flatMap(({ column, ranks }, index) =>
    sortWords({ ...columns[column], values: copies[index] }, rows.length, ranks, options)
  );
  const order = identityOrder(rows.length);
  yield* sortGroups(order, starts, words);
  const count = listMoves(order, rows);
  for (const column of count > 0 ? columns : []) {
    const moving = gathered(column, order.subarray(0, count));
    scatter(column.width, moving, 0, rows.subarray(0, count), column.values);
    free(moving);
  }
  // Some words may be a copy's own values.
  const arrays = [rows, starts, order, ...copies, ...words];
  for (const array of new Map(arrays.map((array) => [array.buffer, array])).values()) free(array);
}

export const SORT_RUNS = simpleJob("sort runs", function* (sorting: Sorting, range: Range) {
  const keys = keysIn(range, sorting.keys);
  for (const block of keyRanges(sorting.runs, ROWS_PER_BLOCK, keys)) {
    yield* sortBlock(sorting, keysIn(block, keys));
  }
  if (sorting.keys === undefined) free(keys);
});

function isSameOrder(known: KnownOrder, wanted: KnownOrder): boolean {
  return known.columns.join() === wanted.columns.join() &&
    known.descending === wanted.descending && known.ignoreCase === wanted.ignoreCase;
}

/** Sorts a clustered table. If it was last sorted in the same way, only keys with new rows are. */
export async function sortRuns(
  table: Table,
  columns: readonly number[],
  { descending = false, ignoreCase = false }: SortOptions,
  threads: Threads,
): Promise<void> {
  const { store, runs, order: known } = table;
  const order = { columns, descending, ignoreCase, unorderedKeys: new Set<number>() };
  let keys: Int32Array | undefined;
  if (known !== undefined && isSameOrder(known, order)) {
    if (known.unorderedKeys.size === 0) return;
    keys = sharedArray(Int32Array, known.unorderedKeys.size);
    keys.set([...known.unorderedKeys]);
  }
  const by = [];
  for (const column of columns) {
    by.push({ column, ranks: await threads.pace.run(ranksOf(store.columns[column], order)) });
  }
  const options = { descending, ignoreCase };
  const sorting = { columns: store.columns.map(({ data }) => data), by, options, runs, keys };
  const parts = [...keyRanges(runs, threads.partRows, keys)];
  table.order = undefined;
  try {
    await threads.run(SORT_RUNS, sorting, parts, parts.length * threads.partRows);
    table.order = order;
  } finally {
    table.noteMoved(keys);
    for (const array of [keys, ...by.map(({ ranks }) => ranks)]) if (array) free(array);
  }
}
