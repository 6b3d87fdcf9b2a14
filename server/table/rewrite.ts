/**
 * Writes a table afresh, with its runs in the order of the keys. The tail is placed by a counting
 * sort. The columns move one at a time, so that only one is ever there twice.
 */
import { free, inPieces, sharedArray } from "../../core/keys/mod.ts";
import { copyRows, newValues, scatter, type Values, type Width } from "../../core/store/mod.ts";
import { simpleJob } from "../threads/job.ts";
import type { Threads } from "../threads/threads.ts";
import { cut, emptyRuns, freeRuns, keyRanges, liveRows, type Range, type Runs } from "./runs.ts";
import type { Table } from "./table.ts";

/** A run gets room to grow by its length over this, so that a busy key need not move at each import. */
const SPARE_DIVISOR = 32;
/** The columns have this many times the room that they need, so that the next tail needs no copy. */
const HEADROOM = 1.5;
const ROWS_PER_SLICE = 1024 * 1024;

/** One thread's stretch of the tail. For each key, `next` counts its rows there, and later places them. */
interface Stretch {
  readonly range: Range;
  readonly next: Int32Array;
}

function countRows(owners: Int32Array, next: Int32Array, from: number, to: number): void {
  for (let row = from; row < to; row++) next[owners[row]]++;
}

/** Replaces each row's owner with its destination. */
function placeRows(owners: Int32Array, next: Int32Array, from: number, to: number): void {
  for (let row = from; row < to; row++) owners[row] = next[owners[row]]++;
}

function overStretch(name: string, work: typeof countRows) {
  return simpleJob(name, function* (owners: Int32Array, { range, next }: Stretch) {
    for (const [first, end] of cut(range, ROWS_PER_SLICE)) {
      inPieces(first, end, (from, to) => work(owners, next, from, to));
      yield;
    }
  });
}

const COUNT = overStretch("count", countRows);
const PLACE = overStretch("place", placeRows);

/** One column on its way to a new array. */
interface Move {
  readonly width: Width;
  readonly source: Values;
  readonly target: Values;
}

interface RunsMove extends Move {
  readonly old: Runs;
  readonly runs: Runs;
  /** For each new key, its old id, where these differ. */
  readonly keys?: Int32Array;
  readonly deleted?: Uint8Array;
}

const MOVE_RUNS = simpleJob("move runs", function* (move: RunsMove, [from, to]: Range) {
  const { width, source, target, old: { begins, ends }, runs, keys, deleted } = move;
  for (let key = from; key < to; key++) {
    const oldKey = keys === undefined ? key : keys[key];
    let at = runs.begins[key];
    // Each turn copies the rows up to the next deleted one.
    for (let row = begins[oldKey], end = row; row < ends[oldKey]; row = ++end) {
      if (deleted === undefined) end = ends[oldKey];
      else while (end < ends[oldKey] && deleted[end] === 0) end++;
      copyRows(width, source, row, end, target, at);
      at += end - row;
    }
  }
  yield;
});

interface TailMove extends Move {
  readonly tailStart: number;
  readonly destinations: Int32Array;
}

const MOVE_TAIL = simpleJob("move tail", function* (move: TailMove, [first, end]: Range) {
  const { width, source, target, tailStart, destinations } = move;
  inPieces(
    first,
    end,
    (from, to) => scatter(width, source, tailStart + from, destinations.subarray(from, to), target),
  );
  yield;
});

export const REWRITE_JOBS = [COUNT, PLACE, MOVE_RUNS, MOVE_TAIL];

/** Each stretch costs a counter for every key, so there are few unless keys have many rows. */
function stretchesOf({ tailLength, runs: { keyCount } }: Table, threads: Threads): Stretch[] {
  const most = Math.max(Math.floor(tailLength / keyCount / 2), 1);
  const length = Math.ceil(tailLength / Math.min(threads.countFor(tailLength), most));
  return Array.from(
    cut([0, tailLength], length),
    (range) => ({ range, next: sharedArray(Int32Array, keyCount) }),
  );
}

/** Fills `runs`, and turns the stretches' counts into places. Returns the rows, and the room for them. */
function layOut(
  { runs: old, deleted }: Table,
  runs: Runs,
  stretches: readonly Stretch[],
  keys?: Int32Array,
): { rowCount: number; room: number } {
  let [rowCount, room] = [0, 0];
  inPieces(0, runs.keyCount, (from, to) => {
    for (let key = from; key < to; key++) {
      let end = room + liveRows(old, keys === undefined ? key : keys[key], deleted);
      for (let index = 0; index < stretches.length; index++) {
        const { next } = stretches[index];
        const count = next[key];
        next[key] = end;
        end += count;
      }
      runs.begins[key] = room;
      runs.ends[key] = end;
      rowCount += end - room;
      room = runs.limits[key] = end + Math.floor((end - room) / SPARE_DIVISOR);
    }
  });
  return { rowCount, room };
}

/**
 * Leaves out the rows that are flagged as deleted. With `keys`, a shared array, the table must have
 * no tail; only those keys are kept, and they get new ids in that order.
 */
export async function rewrite(table: Table, threads: Threads, keys?: Int32Array): Promise<void> {
  const { store, runs: old, tailStart, tailLength, tailOwners, deleted } = table;
  const stretches = stretchesOf(table, threads);
  await threads.run(COUNT, tailOwners, stretches, tailLength);
  const runs = emptyRuns(keys?.length ?? old.keyCount);
  const { rowCount, room } = layOut(table, runs, stretches, keys);
  // All that can fail comes before the first change. These take no memory until they are written.
  const capacity = Math.ceil(room * HEADROOM);
  const targets = store.columns.map(({ width }) => newValues(width, capacity, { shared: true }));
  await threads.run(PLACE, tailOwners, stretches, tailLength);
  for (const { next } of stretches) free(next);

  const keyParts = tailStart > 0 ? [...keyRanges(old, threads.partRows, keys)] : [];
  const tailParts = [...cut([0, tailLength], threads.longPartFor(tailLength))];
  for (const [index, column] of store.columns.entries()) {
    const move = { width: column.width, source: column.values, target: targets[index] };
    await threads.run(MOVE_RUNS, { ...move, old, runs, keys, deleted }, keyParts, tailStart);
    const tailMove = { ...move, tailStart, destinations: tailOwners };
    await threads.run(MOVE_TAIL, tailMove, tailParts, tailLength);
    column.replace(move.target, room);
  }
  const hasLostRows = rowCount < table.rowCount;
  store.count = room;
  table.rowCount = rowCount;
  table.runs = runs;
  table.endTail();
  table.noteMoved();
  freeRuns(old);
  if (keys !== undefined && table.order?.unorderedKeys.size !== 0) table.order = undefined;
  for (const column of hasLostRows ? store.columns : []) {
    await threads.pace.run(column.dropUnusedStrings());
  }
}
