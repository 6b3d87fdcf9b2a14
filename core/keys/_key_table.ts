/**
 * The hash table. It gives each distinct byte string an id, counting from 0 in the order first seen.
 *
 * A short key is its own signature, so looking it up touches one cache line of `_buckets.ts`. A long
 * key's is a hash, and its text is compared too. A batch goes through each step together.
 */
import {
  allocate,
  bytes,
  giveScratch,
  kernel,
  LONGEST_INLINE,
  scratch,
  view,
  words,
} from "../memory/mod.ts";
import { Exit, ToolError } from "../messages/mod.ts";
import { MOST_ROWS, setSlice } from "../values/mod.ts";
import { free, grown, identityOrder, isShared, newArray } from "./_arrays.ts";
import {
  addShortKeys,
  type Buckets,
  createBuckets,
  found,
  freeBuckets,
  HASH,
  hashOf,
  ID,
  isOnHeap,
  longRows,
  maskOf,
  missedRows,
  moveSlots,
  nextSlot,
  NOT_FOUND,
  probeHomeBuckets,
  sign,
  SIGNATURE_WORDS,
  signatures,
  SLOT_WORDS,
  TAIL,
} from "./_buckets.ts";
import { warmed } from "./_warm.ts";
import type { Work } from "./_work.ts";

export { NOT_FOUND };

const FIRST_SLOTS = 64;
const MOST_SLOTS = 2 ** 29;
const MOST_TEXT = 2 ** 32 - 16;
/** The load factor is high: four slots share a cache line, so longer probes cost less than a larger table. */
const MOST_LOAD = 0.8;
/** Text is read and written a word at a time, so it needs this much room after its end. */
const TEXT_SLACK = 4;

const allRows = identityOrder(MOST_ROWS);
const singleCell = allocate(8).start;
const shortKeys = allocate(MOST_ROWS * LONGEST_INLINE).start;
const spareIds = new Int32Array(MOST_ROWS);

/** `select` copies about this much text between two yields. */
const SELECT_BYTES = 256 * 1024;

/** The keys alone, in a form that can be sent to another thread or saved. */
export interface KeyList {
  readonly size: number;
  /** Key `id` is the text from `offsets[id]` to `offsets[id + 1]`. */
  readonly offsets: Uint32Array;
  readonly text: Uint8Array;
}

function emptyList(options: { shared: boolean }): KeyList {
  return {
    size: 0,
    offsets: newArray(Uint32Array, FIRST_SLOTS, options),
    text: newArray(Uint8Array, FIRST_SLOTS, options),
  };
}

/** Copies `count` consecutive keys to the scratch area, and points cells at them. */
export function loadRun(
  list: KeyList,
  first: number,
  count: number,
  cell: number,
  stride: number,
): void {
  const { offsets, text } = list;
  const shift = scratch.add(text.subarray(offsets[first], offsets[first + count])) - offsets[first];
  for (let id = first; id < first + count; id++, cell += stride) {
    setSlice(cell, offsets[id] + shift, offsets[id + 1] + shift);
  }
}

/** Brings the text of some keys into the cache. */
function warmKeys({ offsets, text }: KeyList, ids: Int32Array): void {
  let sum = 0;
  for (let index = 0; index < ids.length; index++) sum |= text[offsets[ids[index]]];
  warmed[0] = sum;
}

/** Like `warmKeys`, for those that were found for the first `count` of `longRows`. */
function warmLongKeys({ offsets, text }: KeyList, count: number): void {
  let sum = 0;
  for (let index = 0; index < count; index++) {
    sum |= text[offsets[Math.max(found[longRows[index]], 0)]];
  }
  warmed[0] = sum;
}

/** The total length of the strings in the first `count` of `rows`. */
function totalLength(rows: Int32Array, count: number, cells: number, stride: number): number {
  let total = 0;
  for (let index = 0; index < count; index++) {
    const word = (cells + rows[index] * stride) >> 2;
    total += words[word + 1] - words[word];
  }
  return total;
}

export class KeyTable implements KeyList {
  size: number;
  offsets: Uint32Array;
  text: Uint8Array;
  private textView: DataView;
  private buckets: Buckets;
  /** The slots up to which it grows fourfold, which halves the rehashing. After that it doubles. */
  quadruplesTo = 2 ** 20;
  /** Random, so that no input can be made to collide on purpose. */
  private readonly seed = (Math.random() * 2 ** 30) | 0;

  /**
   * A `shared` table keeps its keys where other threads can read them. Such a thread makes a table
   * of the `list`, which can only load keys by their ids, and needs no freeing.
   */
  constructor({ shared = false, list }: { shared?: boolean; list?: KeyList } = {}) {
    const { size, offsets, text } = list ?? emptyList({ shared });
    this.size = size;
    this.offsets = offsets;
    this.text = text;
    this.textView = new DataView(text.buffer);
    this.buckets = list === undefined ? createBuckets(FIRST_SLOTS) : new Int32Array(0);
  }

  get list(): KeyList {
    return { size: this.size, offsets: this.offsets, text: this.text };
  }

  /** The bytes in use. */
  get memory(): number {
    return this.buckets.byteLength + this.size * 4 + this.offsets[this.size];
  }

  /** The most that `memory` can grow by, for a moment, when `count` keys are added. */
  growthFor(count: number): number {
    const slots = this.slotsFor(this.size + count);
    return slots > this.slots ? slots * SLOT_WORDS * 4 : 0;
  }

  /** Whether `count` new keys, of `length` bytes in all, would stay within its limits. */
  hasRoom(count: number, length: number): boolean {
    return this.size + count < MOST_SLOTS * MOST_LOAD &&
      this.offsets[this.size] + length + TEXT_SLACK < MOST_TEXT;
  }

  /** Finds or adds the strings in up to `MOST_ROWS` cells, and writes their ids to `ids`. */
  intern(cell: number, stride: number, count: number, ids: Int32Array): void {
    this.reserve(this.size + count);
    this.probe(cell, stride, count, true);
    ids.set(found.subarray(0, count));
  }

  /** Like `intern`, but gives `NOT_FOUND` for a new string. */
  find(cell: number, stride: number, count: number, ids: Int32Array): void {
    this.probe(cell, stride, count, false);
    ids.set(found.subarray(0, count));
  }

  internOne(start: number, end: number): number {
    setSlice(singleCell, start, end);
    this.reserve(this.size + 1);
    this.probe(singleCell, 0, 1, true);
    return found[0];
  }

  findOne(start: number, end: number): number {
    setSlice(singleCell, start, end);
    this.probe(singleCell, 0, 1, false);
    return found[0];
  }

  /** Interns all the keys of a list, telling `note` the ids of each run. */
  addAll(list: KeyList, note: (first: number, ids: Int32Array) => void): void {
    const ids = new Int32Array(MOST_ROWS);
    for (let first = 0; first < list.size; first += MOST_ROWS) {
      const count = Math.min(MOST_ROWS, list.size - first);
      const mark = scratch.mark();
      const cells = scratch.reserveCells(count);
      loadRun(list, first, count, cells, 8);
      this.intern(cells, 8, count, ids);
      note(first, ids.subarray(0, count));
      scratch.release(mark);
    }
  }

  /** Returns a copy of a key in the scratch area. */
  load(id: number): number {
    const { textView } = this;
    const from = this.offsets[id];
    const length = this.offsets[id + 1] - from;
    const start = scratch.reserve(length);
    for (let offset = 0; offset < length; offset += 4) {
      view.setInt32(start + offset, textView.getInt32(from + offset, true), true);
    }
    return giveScratch(start, start + length);
  }

  /** Copies up to `MOST_ROWS` keys to the scratch area, and points cells at them. */
  loadEach(ids: Int32Array, cell: number, stride: number): void {
    warmKeys(this, ids);
    for (let index = 0; index < ids.length; index++, cell += stride) {
      setSlice(cell, this.load(ids[index]), scratch.top);
    }
  }

  /** A table of some of these keys, with ids in the given order. */
  *select(ids: Int32Array): Work<KeyTable> {
    const table = new KeyTable({ shared: isShared(this.text) });
    table.reserve(ids.length);
    for (let next = 0; next < ids.length;) {
      const mark = scratch.mark();
      const cells = scratch.reserveCells(MOST_ROWS);
      let count = 0;
      do {
        setSlice(cells + count++ * 8, this.load(ids[next++]), scratch.top);
      } while (count < MOST_ROWS && next < ids.length && scratch.mark() - mark < SELECT_BYTES);
      table.intern(cells, 8, count, spareIds);
      scratch.release(mark);
      yield;
    }
    return table;
  }

  /** Makes room for `total` keys. */
  reserve(total: number): void {
    this.offsets = grown(this.offsets, total + 1);
    if (total > this.slots * MOST_LOAD) this.rehash(this.slotsFor(total));
  }

  /** Frees what only a search needs. The keys can still be loaded by their ids. */
  freeBuckets(): void {
    freeBuckets(this.buckets);
    this.buckets = new Int32Array(0);
  }

  free(): void {
    this.freeBuckets();
    free(this.offsets);
    free(this.text);
  }

  private get slots(): number {
    return this.buckets.length / SLOT_WORDS;
  }

  private slotsFor(total: number): number {
    let { slots } = this;
    while (total > slots * MOST_LOAD) slots *= slots < this.quadruplesTo ? 4 : 2;
    return slots;
  }

  /** Leaves the ids of the strings in `found`. */
  private probe(cell: number, stride: number, count: number, adds: boolean): void {
    const longs = sign(cell, stride, count, this.seed);
    const misses = probeHomeBuckets(this.buckets, count);
    const isTrusted = longs === 0 || this.confirms(longs, cell, stride);
    const [rows, left] = isTrusted ? [missedRows, misses] : [allRows, count];
    if (left === 0) return;
    if (adds) {
      this.reserveText(longs === 0 ? left * LONGEST_INLINE : totalLength(rows, left, cell, stride));
    }
    if (adds && longs === 0 && count > 1 && isOnHeap(this.buckets)) {
      this.appendEach(addShortKeys(this.buckets, left, this.size), cell, stride);
    } else this.search(rows, left, cell, stride, adds);
  }

  /** Keeps the text of the keys in the first `count` of `missedRows`. */
  private appendEach(count: number, cells: number, stride: number): void {
    if (count === 0) return;
    const offset = this.offsets[this.size];
    const end = kernel.joinShortKeys(
      cells,
      stride,
      missedRows.byteOffset,
      count,
      offset,
      shortKeys,
    );
    this.text.set(bytes.subarray(shortKeys, end), offset);
    this.offsets.set(missedRows.subarray(0, count), this.size + 1);
    this.size += count;
  }

  /** Whether each of the first `count` of `longRows` is the key found for it, and no other of its hash. */
  private confirms(count: number, cells: number, stride: number): boolean {
    warmLongKeys(this, count);
    for (let index = 0; index < count; index++) {
      const id = found[longRows[index]];
      const word = (cells + longRows[index] * stride) >> 2;
      if (id !== NOT_FOUND && !this.holds(id, words[word], words[word + 1])) return false;
    }
    return true;
  }

  /** Probes beyond the home bucket too, for the first `count` of `rows`. */
  private search(
    rows: Int32Array,
    count: number,
    cells: number,
    stride: number,
    adds: boolean,
  ): void {
    const { buckets } = this;
    const mask = maskOf(buckets);
    for (let index = 0; index < count; index++) {
      const row = rows[index];
      const word = (cells + row * stride) >> 2;
      const tag = signatures[row * SIGNATURE_WORDS];
      const hash = hashOf(row);
      const tail = signatures[row * SIGNATURE_WORDS + 2];
      let slot = hash & mask;
      let id: number;
      for (; (id = buckets[slot + ID] - 1) !== NOT_FOUND; slot = nextSlot(slot, mask)) {
        const isSigned = buckets[slot] === tag && buckets[slot + HASH] === hash &&
          buckets[slot + TAIL] === tail;
        if (isSigned && (tail >= 0 || this.holds(id, words[word], words[word + 1]))) break;
      }
      if (id === NOT_FOUND && adds) {
        id = this.append(words[word], words[word + 1]);
        buckets[slot] = tag;
        buckets[slot + HASH] = hash;
        buckets[slot + TAIL] = tail;
        buckets[slot + ID] = id + 1;
      }
      found[row] = id;
    }
  }

  /** Whether the long key `id` is this string, which is known to have the same length. */
  private holds(id: number, start: number, end: number): boolean {
    const { textView } = this;
    const shift = this.offsets[id] - start;
    for (let at = start; at < end - 4; at += 4) {
      if (view.getInt32(at, true) !== textView.getInt32(at + shift, true)) return false;
    }
    return view.getInt32(end - 4, true) === textView.getInt32(end - 4 + shift, true);
  }

  /** Makes room for this many more bytes of keys. It is a separate method to keep the probe loop small. */
  private reserveText(length: number): void {
    const needed = this.offsets[this.size] + length + TEXT_SLACK;
    if (needed > MOST_TEXT) {
      throw new ToolError(Exit.memory, "the distinct values of one key or column exceed 4 GB");
    }
    const text = grown(this.text, needed);
    if (text !== this.text) this.textView = new DataView(text.buffer);
    this.text = text;
  }

  private append(start: number, end: number): number {
    const { textView, offsets } = this;
    const shift = offsets[this.size] - start;
    for (let at = start; at < end; at += 4) {
      textView.setInt32(at + shift, view.getInt32(at, true), true);
    }
    offsets[this.size + 1] = end + shift;
    return this.size++;
  }

  private rehash(count: number): void {
    if (count > MOST_SLOTS) {
      throw new ToolError(
        Exit.memory,
        `more than ${Math.floor(MOST_SLOTS * MOST_LOAD)} distinct values in one key or column`,
      );
    }
    const old = this.buckets;
    this.buckets = createBuckets(count);
    moveSlots(old, this.buckets);
    freeBuckets(old);
  }
}
