/** The record in which each key was first seen, which restores the order of the keys after a merge. */
import { finish, identityOrder, onHugePages, sortedOrder, touched } from "../keys/mod.ts";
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
    if (ids[row] === unseen) firsts[unseen++] = recordOf(records, row);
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

/** Merges two lists that together hold `size` keys. A key in both keeps its earlier place. */
export function mergeSightings(first: Sightings, second: Sightings, size: number): Sightings {
  const merged = { ids: new Int32Array(size), records: onHugePages(new Float64Array(size)) };
  const isListed = touched(new Uint8Array(size));
  for (let count = 0, inFirst = 0, inSecond = 0; count < size;) {
    const record = inFirst < first.ids.length ? first.records[inFirst] : Infinity;
    const other = inSecond < second.ids.length ? second.records[inSecond] : Infinity;
    const id = record < other ? first.ids[inFirst++] : second.ids[inSecond++];
    // Writing every key and keeping only the new ones spares a branch that cannot be predicted.
    merged.ids[count] = id;
    merged.records[count] = Math.min(record, other);
    count += isListed[id] ^ 1;
    isListed[id] = 1;
  }
  return merged;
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
