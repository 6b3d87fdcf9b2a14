/**
 * Finds keys among the rows of a loaded table. A join's time goes to cache misses, so where
 * `KeyTable` is made to grow, this is made to be small: a search reads one 4-byte slot, and then the
 * key, which lies just before its first row.
 *
 * A key is its length in one word and then its bytes, padded to a multiple of 8. A slot has half the
 * key's place in its low bits, and bits of the key's hash in those that are left.
 */
import { hashOf, sign, warmed } from "../keys/mod.ts";
import { bytes, copyText, type OutputBuffer, view, words } from "../memory/mod.ts";
import { MOST_ROWS, type Rows } from "../values/mod.ts";

/** A place is the index of a word among a table's rows. Nothing is at this one. */
export const NOWHERE = 0;
const MOST_LOAD = 0.5;
const ALL_BITS = -1;
/** A row that starts this many words after its key may be in the next cache line. */
const WORDS_WARMED = 10;

const hashes = new Int32Array(MOST_ROWS);

/** The index as threads share it. */
export interface Slots {
  readonly slots: Int32Array;
  readonly hashBits: number;
  readonly seed: number;
}

/** The hashes of a column of strings. They last until the next call. */
export function hashKeys({ start, stride, count }: Rows, seed: number): Int32Array {
  sign(start, stride, count, seed);
  for (let row = 0; row < count; row++) hashes[row] = hashOf(row);
  return hashes;
}

function wordsOfKey(length: number): number {
  return ((4 + length + 7) >> 3) * 2;
}

/** Writes a key at the end of a buffer, and returns the words that it takes. */
export function appendKey(start: number, end: number, buffer: OutputBuffer): number {
  const size = wordsOfKey(end - start);
  const out = buffer.reserve(size * 4);
  words[out >> 2] = end - start;
  copyText(start, end, out + 4);
  buffer.top += size * 4;
  return size;
}

export function keyAt(rows: Int32Array, place: number): Uint8Array {
  return new Uint8Array(rows.buffer, (place + 1) * 4, rows[place]);
}

export function firstRowOf(rows: Int32Array, place: number): number {
  return place + wordsOfKey(rows[place]);
}

/** Indexes the keys at rising `places`, which have these hashes under `seed`. */
export function buildSlots(places: Int32Array, keyHashes: Int32Array, seed: number): Slots {
  const count = 2 ** Math.ceil(Math.log2(places.length / MOST_LOAD + 1));
  // It is filled for the reason that `touched` in core/keys/_arrays.ts gives.
  const slots = new Int32Array(new SharedArrayBuffer(count * 4)).fill(0);
  const hashBits = ALL_BITS << (32 - Math.clz32((places.at(-1) ?? 0) >> 1));
  for (let id = 0; id < places.length; id++) {
    let slot = keyHashes[id] & (count - 1);
    while (slots[slot] !== 0) slot = (slot + 1) & (count - 1);
    slots[slot] = (keyHashes[id] & hashBits) | (places[id] >> 1);
  }
  return { slots, hashBits, seed };
}

export class KeyIndex {
  private readonly rowsView: DataView;

  constructor(private readonly index: Slots, private readonly rows: Int32Array) {
    this.rowsView = new DataView(rows.buffer, rows.byteOffset, rows.byteLength);
  }

  /** For each string of a column, writes the place of its first row, or `NOWHERE`. */
  find(keys: Rows, places: Int32Array): void {
    const { start, stride, count } = keys;
    hashKeys(keys, this.index.seed);
    this.warmSlots(count);
    this.guess(count, places);
    this.warmRows(count, places);
    for (let row = 0, word = start >> 2; row < count; row++, word += stride >> 2) {
      const place = places[row];
      if (place === NOWHERE) continue;
      places[row] = this.holds(place, words[word], words[word + 1])
        ? firstRowOf(this.rows, place)
        : this.search(hashes[row], words[word], words[word + 1]);
    }
  }

  private warmSlots(count: number): void {
    const { slots } = this.index;
    const mask = slots.length - 1;
    let sum = 0;
    for (let row = 0; row < count; row++) sum |= slots[hashes[row] & mask];
    warmed[0] = sum;
  }

  private warmRows(count: number, places: Int32Array): void {
    const { rows } = this;
    const last = rows.length - 1;
    let sum = 0;
    for (let row = 0; row < count; row++) {
      sum |= rows[places[row]] | rows[Math.min(places[row] + WORDS_WARMED, last)];
    }
    warmed[0] = sum;
  }

  /** For each row, the place of the first key whose slot agrees with its hash. */
  private guess(count: number, places: Int32Array): void {
    const { slots, hashBits } = this.index;
    const mask = slots.length - 1;
    for (let row = 0; row < count; row++) {
      const hash = hashes[row];
      let slot = hash & mask;
      while (slots[slot] !== 0 && ((slots[slot] ^ hash) & hashBits) !== 0) slot = (slot + 1) & mask;
      places[row] = (slots[slot] & ~hashBits) << 1;
    }
  }

  /** The whole search, for when the guess was wrong. */
  private search(hash: number, start: number, end: number): number {
    const { slots, hashBits } = this.index;
    const mask = slots.length - 1;
    for (let slot = hash & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const place = (slots[slot] & ~hashBits) << 1;
      if (this.holds(place, start, end)) return firstRowOf(this.rows, place);
    }
    return NOWHERE;
  }

  private holds(place: number, start: number, end: number): boolean {
    const { rowsView } = this;
    if (this.rows[place] !== end - start) return false;
    const shift = (place + 1) * 4 - start;
    if (end - start < 4) {
      while (start < end && bytes[start] === rowsView.getUint8(start + shift)) start++;
      return start === end;
    }
    for (let at = start; at < end - 4; at += 4) {
      if (view.getInt32(at, true) !== rowsView.getInt32(at + shift, true)) return false;
    }
    return view.getInt32(end - 4, true) === rowsView.getInt32(end - 4 + shift, true);
  }
}
