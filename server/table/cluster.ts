/** Moves a table's tail into its runs: a short one key by key, and a long one by a rewrite. */
import { sortedOrder, type Work } from "../../core/keys/mod.ts";
import { copyRows, scatter } from "../../core/store/mod.ts";
import type { Threads } from "../threads/threads.ts";
import { rewrite } from "./rewrite.ts";
import { extendedRuns } from "./runs.ts";
import type { Table } from "./table.ts";

/** A rewrite costs less than moving runs, once the tail is more than this share of the rows. */
const LONG_TAIL = 1 / 16;
/** The table is rewritten rather than let its gaps pass this share of its rows. */
const MOST_GAPS = 1 / 3;
const ROWS_PER_SLICE = 1024 * 1024;

/** A key that has rows in the tail. */
interface Growth {
  readonly key: number;
  /** Its rows there, counted from the start of the tail. */
  readonly rows: Int32Array;
  /** The room for its run at a new place, or 0 if it can grow where it is. */
  readonly room: number;
}

function* listGrowth({ tailOwners, tailLength, runs }: Table): Work<Growth[]> {
  const byKey = yield* sortedOrder(tailLength, [new Uint32Array(tailOwners.buffer, 0, tailLength)]);
  const growths: Growth[] = [];
  for (let from = 0, to = 0; from < tailLength; from = to) {
    const key = tailOwners[byKey[from]];
    while (to < tailLength && tailOwners[byKey[to]] === key) to++;
    const end = runs.ends[key] + to - from;
    const length = end - runs.begins[key];
    // A key that has just had rows is likely to have more.
    const room = end <= runs.limits[key] ? 0 : length + (length >> 2) + 1;
    growths.push({ key, rows: byKey.subarray(from, to), room });
  }
  return growths;
}

/** Appends each key's new rows to its run. A run without room first moves behind the tail. */
function* growRuns(table: Table, growths: readonly Growth[], room: number): Work {
  const { store, tailStart, tailLength, runs: { begins, ends, limits } } = table;
  const destinations = new Int32Array(tailLength);
  let top = store.count;
  let moved = 0;
  store.extend(top + room);
  for (const { key, rows, room } of growths) {
    if (room > 0) {
      for (const { width, values } of store.columns) {
        copyRows(width, values, begins[key], ends[key], values, top);
      }
      ends[key] += top - begins[key];
      begins[key] = top;
      limits[key] = top += room;
    }
    for (const row of rows) destinations[row] = ends[key]++;
    if ((moved += room + rows.length) < ROWS_PER_SLICE) continue;
    moved = 0;
    yield;
  }
  for (const { width, values } of store.columns) {
    scatter(width, values, tailStart, destinations, values);
    yield;
  }
  table.endTail();
  const keys = Int32Array.from(growths, ({ key }) => key);
  table.noteUnordered(keys);
  table.noteMoved(keys);
}

async function mergeTail(table: Table, threads: Threads): Promise<void> {
  const { rowCount, store } = table;
  if (table.tailLength <= rowCount * LONG_TAIL) {
    const growths = await threads.pace.run(listGrowth(table));
    const room = growths.reduce((sum, { room }) => sum + room, 0);
    if (store.count + room - rowCount <= rowCount * MOST_GAPS) {
      return await threads.pace.run(growRuns(table, growths, room));
    }
  }
  table.noteUnordered(table.tailOwners.subarray(0, table.tailLength));
  await rewrite(table, threads);
}

/** Gives each of `keyCount` keys a run that holds all its rows. New rows come after earlier ones. */
export async function cluster(table: Table, keyCount: number, threads: Threads): Promise<void> {
  if (table.runs.keyCount < keyCount) table.runs = extendedRuns(table.runs, keyCount);
  if (table.tailLength > 0) {
    table.clustering ??= mergeTail(table, threads).finally(() => table.clustering = undefined);
  }
  await table.clustering;
}
