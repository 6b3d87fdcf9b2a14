/** The record in which each key was first seen, which restores the order of the keys after a merge. */
import {
  finish,
  identityOrder,
  inPieces,
  newArray,
  PIECE_LENGTH,
  sortedOrder,
  touched,
} from "../keys/mod.ts";
import { recordOf, type Records } from "./_aggregate.ts";

const WORD = 2 ** 32;

/** Notes the record of each new key, from `unseen` up to `size`, of a batch. */
export function noteFirsts(
  firsts: Float64Array,
  ids: Int32Array,
  unseen: number,
  size: number,
  records: Records,
): void {
  for (let row = 0; unseen < size; row++) {
    // Writing every record and keeping only the new keys' spares a branch that cannot be predicted.
    firsts[unseen] = recordOf(records, row);
    unseen += Math.clz32(ids[row] ^ unseen) >> 5;
  }
}

/** For rows that may have come late, and so be earlier than what is known of their keys. */
export function noteEarlier(
  firsts: Float64Array,
  ids: Int32Array,
  count: number,
  records: Records,
): void {
  for (let row = 0; row < count; row++) {
    const record = recordOf(records, row);
    if (record < firsts[ids[row]]) firsts[ids[row]] = record;
  }
}

/** Keys in the order that they were first seen, and the record in which each was. */
export interface Sightings {
  readonly ids: Int32Array;
  readonly records: Float64Array;
}

/** The same sightings, of keys that now have the ids in `places`. */
export function renumbered({ ids, records }: Sightings, places: Int32Array): Sightings {
  const moved = newArray(Int32Array, ids.length);
  inPieces(0, ids.length, (from, to) => {
    for (let index = from; index < to; index++) moved[index] = places[ids[index]];
  });
  return { ids: moved, records };
}

/** Builds a list of sightings in which each key keeps only its first place. */
class Firsts implements Sightings {
  readonly ids: Int32Array;
  readonly records: Float64Array;
  private count = 0;
  /** A bit for each key, so that all stay in the cache. */
  private readonly listed: Int32Array;

  constructor(size: number) {
    // The last write may be of a key that is not kept.
    this.ids = newArray(Int32Array, size + 1);
    this.records = newArray(Float64Array, size + 1);
    this.listed = touched(new Int32Array((size >> 5) + 1));
  }

  /** Adds sightings from `index` on, up to those of `lastRecord`, and returns the index after them. */
  add(
    { ids: sourceIds, records: sourceRecords }: Sightings,
    index: number,
    lastRecord: number,
  ): number {
    const { ids, records, listed } = this;
    const end = Math.min(sourceIds.length, index + PIECE_LENGTH);
    let { count } = this;
    for (; index < end && sourceRecords[index] <= lastRecord; index++) {
      const id = sourceIds[index];
      const bits = listed[id >> 5];
      // Writing every key and keeping only the new ones spares a branch that cannot be predicted.
      ids[count] = id;
      records[count] = sourceRecords[index];
      count += ~bits >> id & 1;
      listed[id >> 5] = bits | 1 << id;
    }
    this.count = count;
    return index;
  }
}

/** Merges two lists that together hold `size` keys. A key in both keeps its earlier place. */
export function mergeSightings(first: Sightings, second: Sightings, size: number): Sightings {
  const merged = new Firsts(size);
  const recordAt = ({ ids, records }: Sightings, index: number) =>
    index < ids.length ? records[index] : Infinity;
  for (let inFirst = 0, inSecond = 0; inFirst < first.ids.length || inSecond < second.ids.length;) {
    const [record, other] = [recordAt(first, inFirst), recordAt(second, inSecond)];
    if (record < other) inFirst = merged.add(first, inFirst, Math.max(record, other - 1));
    else inSecond = merged.add(second, inSecond, record);
  }
  return { ids: merged.ids.subarray(0, size), records: merged.records };
}

/** Lists `size` keys by their first records, which may be known to rise with their ids. */
export function sightingsOf(firsts: Float64Array, size: number, isOrdered: boolean): Sightings {
  if (isOrdered) return { ids: identityOrder(size), records: firsts };
  const [high, low] = [new Uint32Array(size), new Uint32Array(size)];
  for (let id = 0; id < size; id++) {
    high[id] = firsts[id] / WORD;
    low[id] = firsts[id];
  }
  const ids = finish(sortedOrder(size, [high, low]));
  const records = new Float64Array(size);
  for (let place = 0; place < size; place++) records[place] = firsts[ids[place]];
  return { ids, records };
}
