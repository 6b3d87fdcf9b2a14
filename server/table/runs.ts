/** Where each key's rows lie in a table's columns. */
import { free, grown, newArray, sharedArray } from "../../core/keys/mod.ts";

/** A key's rows are from `begins[key]` up to `ends[key]`, and may grow in place up to `limits[key]`. */
export interface Runs {
  readonly keyCount: number;
  readonly begins: Int32Array;
  readonly ends: Int32Array;
  readonly limits: Int32Array;
}

export const BYTES_PER_RUN = 12;

export function emptyRuns(keyCount: number): Runs {
  const array = () => sharedArray(Int32Array, keyCount);
  return { keyCount, begins: array(), ends: array(), limits: array() };
}

/** The same runs, and an empty one for each further key. The old arrays must not be used again. */
export function extendedRuns({ begins, ends, limits }: Runs, keyCount: number): Runs {
  return {
    keyCount,
    begins: grown(begins, keyCount),
    ends: grown(ends, keyCount),
    limits: grown(limits, keyCount),
  };
}

export function freeRuns({ begins, ends, limits }: Runs): void {
  for (const array of [begins, ends, limits]) free(array);
}

/** The rows of a key, less those that are flagged as deleted. */
export function liveRows({ begins, ends }: Runs, key: number, deleted?: Uint8Array): number {
  let count = ends[key] - begins[key];
  if (deleted !== undefined) {
    for (let row = begins[key]; row < ends[key]; row++) count -= deleted[row];
  }
  return count;
}

/** The numbers from `from` up to `to`. */
export type Range = readonly [from: number, to: number];

/** Cuts a range into pieces of this length. */
export function* cut([from, to]: Range, length: number): Generator<Range> {
  for (; from < to; from += length) yield [from, Math.min(from + length, to)];
}

/** Cuts all keys, or a list of them, into ranges of about this many keys and rows. */
export function* keyRanges(runs: Runs, rows: number, keys?: Int32Array): Generator<Range> {
  const count = keys?.length ?? runs.keyCount;
  for (let from = 0, to = 0; from < count; from = to) {
    to = rangeEnd(runs, from, count, rows, keys);
    yield [from, to];
  }
}

function rangeEnd(
  { begins, ends }: Runs,
  from: number,
  count: number,
  rows: number,
  keys?: Int32Array,
): number {
  let to = from;
  for (let size = 0; to < count && size < rows; to++) {
    const key = keys === undefined ? to : keys[to];
    size += ends[key] - begins[key] + 1;
  }
  return to;
}

/** Lists the rows of some keys. Those of `keys[i]` start at `starts[i]`, and the last start is the end. */
export function listRows(runs: Runs, keys: Int32Array): { rows: Int32Array; starts: Int32Array } {
  const { begins, ends } = runs;
  const starts = newArray(Int32Array, keys.length + 1);
  for (let index = 0; index < keys.length; index++) {
    starts[index + 1] = starts[index] + ends[keys[index]] - begins[keys[index]];
  }
  const rows = newArray(Int32Array, starts[keys.length]);
  for (let index = 0; index < keys.length; index++) {
    const shift = begins[keys[index]] - starts[index];
    for (let at = starts[index]; at < starts[index + 1]; at++) rows[at] = at + shift;
  }
  return { rows, starts };
}

/** For each row that `listRows` gave, its key. */
export function listOwners(keys: Int32Array, starts: Int32Array): Int32Array {
  const owners = newArray(Int32Array, starts[keys.length]);
  for (let index = 0; index < keys.length; index++) {
    for (let at = starts[index]; at < starts[index + 1]; at++) owners[at] = keys[index];
  }
  return owners;
}

/** The keys of a range: those at these places in `keys`, or else with these ids. */
export function keysIn([from, to]: Range, keys?: Int32Array): Int32Array {
  if (keys !== undefined) return keys.subarray(from, to);
  const ids = newArray(Int32Array, to - from);
  for (let index = 0; index < ids.length; index++) ids[index] = from + index;
  return ids;
}
