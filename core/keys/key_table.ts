/**
 * The hash table. It gives each distinct byte string an id, counting from 0 in the order first seen.
 *
 * A slot is four words: the key's signature (see kernel/keys.ts) and its id plus one. A short key is
 * its own signature, so looking it up touches one cache line. While the slots are few they are on
 * the heap, where the kernel finds the keys that it can, with no code to warm up first.
 */
import { Exit, ToolError } from "../cli/errors.ts";
import { scratch } from "../memory/arena.ts";
import { allocate, type Region, release, view, words } from "../memory/heap.ts";
import { kernel } from "../memory/kernel.ts";
import { giveScratch } from "../memory/text.ts";
import { MOST_ROWS, setSlice } from "../values/rows.ts";
import { free, grown, identityOrder, onHugePages } from "./arrays.ts";
import type { Work } from "./work.ts";

export const NOT_FOUND = -1;

const SLOT_WORDS = 4;
const LONGEST_SHORT_KEY = 11;
/** A search may go on into the next cache line, so a word this far along is read ahead too. */
const WORDS_WARMED = 16;
const FIRST_SLOTS = 64;
const MOST_SLOTS = 2 ** 29;
const MOST_TEXT = 2 ** 32 - 16;
/** Four slots share a cache line, so the longer searches of a full table cost less than its size would. */
const MOST_LOAD = 0.8;

/** The most slots that are kept on the heap. More would outgrow the processor's nearer caches. */
const MOST_HEAP_SLOTS = 16 * 1024;
/** Text is read and written a word at a time, so it needs this much room after its end. */
const TEXT_SLACK = 4;

const signatures = allocate(MOST_ROWS * SLOT_WORDS * 4).start;
/** For each row of a batch, first the slot where its search starts, and then its id. */
const found = heapWords(allocate(MOST_ROWS * 4));
const missedRows = heapWords(allocate(MOST_ROWS * 4));
const allRows = identityOrder(MOST_ROWS);
const singleCell = allocate(8).start;
const spareIds = new Int32Array(MOST_ROWS);

/** The keys alone, in a form that can be sent to another thread or saved. */
export interface KeyList {
  readonly size: number;
  /** Key `id` is the text from `offsets[id]` to `offsets[id + 1]`. */
  readonly offsets: Uint32Array<ArrayBuffer>;
  readonly text: Uint8Array<ArrayBuffer>;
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

function heapWords({ start, size }: Region): Int32Array<ArrayBuffer> {
  return new Int32Array(words.buffer as ArrayBuffer, start, size >> 2);
}

function createSlots(count: number): Int32Array<ArrayBuffer> {
  if (count > MOST_HEAP_SLOTS) return onHugePages(new Int32Array(count * SLOT_WORDS));
  return heapWords(allocate(count * SLOT_WORDS * 4)).fill(0);
}

function freeSlots(slots: Int32Array<ArrayBuffer>): void {
  if (slots.buffer === words.buffer) release({ start: slots.byteOffset, size: slots.byteLength });
  else free(slots);
}

/** Reads the first slot of each search. The reads do not depend on each other, so their cache misses overlap. */
function warm(slots: Int32Array, count: number): number {
  let sum = 0;
  const last = slots.length - 1;
  for (let row = 0; row < count; row++) {
    sum |= slots[found[row]] | slots[(found[row] + WORDS_WARMED) & last];
  }
  return sum & 1;
}

/** Like `warm`, for the text of the key in each first slot, which a long key is compared with. */
function warmCandidates({ offsets, text }: KeyList, slots: Int32Array, count: number): number {
  let sum = 0;
  for (let row = 0; row < count; row++) {
    sum |= text[offsets[Math.max(slots[found[row] + 3] - 1, 0)]];
  }
  return sum & 1;
}

/** Like `warm`, for the text of some keys. */
function warmKeys({ offsets, text }: KeyList, ids: Int32Array): number {
  let sum = 0;
  for (let index = 0; index < ids.length; index++) sum |= text[offsets[ids[index]]];
  return sum & 1;
}

/** Moves the used ones of `count` slots, which are among the signatures, to their homes in `slots`. */
function moveSlots(slots: Int32Array, count: number): void {
  const mask = slots.length - SLOT_WORDS;
  for (let index = 0, from = signatures >> 2; index < count; index++, from += SLOT_WORDS) {
    if (words[from + 3] === 0) continue;
    let slot = found[index];
    while (slots[slot + 3] !== 0) slot = (slot + SLOT_WORDS) & mask;
    for (let word = 0; word < SLOT_WORDS; word++) slots[slot + word] = words[from + word];
  }
}

export class KeyTable implements KeyList {
  size = 0;
  offsets = new Uint32Array(FIRST_SLOTS);
  text = new Uint8Array(FIRST_SLOTS);
  private textView = new DataView(this.text.buffer);
  private slots = createSlots(FIRST_SLOTS);
  /** Random, so that no input can be made to collide on purpose. */
  private readonly seed = (Math.random() * 2 ** 30) | 0;
  /** Receives the reads that warm the cache, so that the compiler keeps them. */
  private warmed = 0;

  /** The bytes in use. */
  get memory(): number {
    return this.slots.byteLength + this.size * 4 + this.offsets[this.size];
  }

  /** The most that `memory` can grow by, for a moment, when `count` keys are added. */
  growthFor(count: number): number {
    return this.slotsFor(this.size + count) * SLOT_WORDS > this.slots.length
      ? this.slotsFor(this.size + count) * SLOT_WORDS * 4
      : 0;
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

  /** Interns all the keys of a list, telling `note` the ids of each run. It resets the scratch area. */
  addAll(list: KeyList, note: (first: number, ids: Int32Array) => void): void {
    const ids = new Int32Array(MOST_ROWS);
    for (let first = 0; first < list.size; first += MOST_ROWS) {
      const count = Math.min(MOST_ROWS, list.size - first);
      const cells = scratch.reserveCells(count);
      loadRun(list, first, count, cells, 8);
      this.intern(cells, 8, count, ids);
      note(first, ids.subarray(0, count));
      scratch.reset();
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
    this.warmed = warmKeys(this, ids);
    for (let index = 0; index < ids.length; index++, cell += stride) {
      setSlice(cell, this.load(ids[index]), scratch.top);
    }
  }

  /** A table of some of these keys, with ids in the given order. It resets the scratch area. */
  *select(ids: Int32Array): Work<KeyTable> {
    const table = new KeyTable();
    table.reserve(ids.length);
    for (let next = 0; next < ids.length;) {
      const cells = scratch.reserveCells(MOST_ROWS);
      let count = 0;
      do {
        setSlice(cells + count++ * 8, this.load(ids[next++]), scratch.top);
      } while (count < MOST_ROWS && next < ids.length && scratch.overflow === 0);
      table.intern(cells, 8, count, spareIds);
      scratch.reset();
      yield;
    }
    return table;
  }

  /** Makes room for `total` keys. */
  reserve(total: number): void {
    this.offsets = grown(this.offsets, total + 1);
    if (total > this.slots.length / SLOT_WORDS * MOST_LOAD) this.rehash(this.slotsFor(total));
  }

  free(): void {
    freeSlots(this.slots);
    this.slots = new Int32Array(0);
    free(this.offsets);
    free(this.text);
  }

  private slotsFor(total: number): number {
    let count = this.slots.length / SLOT_WORDS;
    // A small table grows fourfold, which halves the rehashing and costs little memory.
    while (total > count * MOST_LOAD) count *= count < 2 ** 20 ? 4 : 2;
    return count;
  }

  /** Leaves the ids of the strings in `found`. */
  private probe(cell: number, stride: number, count: number, adds: boolean): void {
    const { slots, seed } = this;
    const mask = slots.length - SLOT_WORDS;
    const longLength = kernel.signKeys(cell, stride, count, seed, signatures);
    kernel.findHomes(signatures, count, seed, mask, found.byteOffset);
    const isOnHeap = slots.length <= MOST_HEAP_SLOTS * SLOT_WORDS;
    const misses = isOnHeap
      ? kernel.findShortKeys(
        slots.byteOffset,
        mask,
        signatures,
        count,
        found.byteOffset,
        missedRows.byteOffset,
      )
      : count;
    if (misses === 0) return;
    if (adds) this.reserveText(longLength + count * LONGEST_SHORT_KEY);
    if (!isOnHeap) this.warmed = warm(slots, count);
    if (!isOnHeap && longLength > 0) {
      this.warmed = warmCandidates(this, slots, count);
    }
    this.search(isOnHeap ? missedRows : allRows, misses, cell, stride, adds);
  }

  /** Finishes `probe` for the first `count` of `rows`. */
  private search(
    rows: Int32Array,
    count: number,
    cells: number,
    stride: number,
    adds: boolean,
  ): void {
    const { slots } = this;
    const mask = slots.length - SLOT_WORDS;
    for (let index = 0; index < count; index++) {
      const row = rows[index];
      const word = (cells + row * stride) >> 2;
      const at = (signatures >> 2) + row * SLOT_WORDS;
      const first = words[at];
      const second = words[at + 1];
      const third = words[at + 2];
      let slot = found[row] - SLOT_WORDS;
      let id: number;
      let differences: number;
      do {
        slot = (slot + SLOT_WORDS) & mask;
        id = slots[slot + 3] - 1;
        differences = (slots[slot] ^ first) | (slots[slot + 1] ^ second) |
          (slots[slot + 2] ^ third);
      } while (
        id !== NOT_FOUND &&
        (differences !== 0 || (third < 0 && !this.holds(id, words[word], words[word + 1])))
      );
      if (id === NOT_FOUND && adds) {
        id = this.append(words[word], words[word + 1]);
        slots[slot] = first;
        slots[slot + 1] = second;
        slots[slot + 2] = third;
        slots[slot + 3] = id + 1;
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

  /** Makes room for this many more bytes of keys. Doing so apart keeps the search small. */
  private reserveText(length: number): void {
    const needed = this.offsets[this.size] + length + TEXT_SLACK;
    if (needed <= this.text.length) return;
    if (needed > MOST_TEXT) {
      throw new ToolError(Exit.memory, "the distinct values of one key or column exceed 4 GB");
    }
    this.text = grown(this.text, needed);
    this.textView = new DataView(this.text.buffer);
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
    const { slots: old, seed } = this;
    const slots = createSlots(count);
    for (let from = 0; from < old.length; from += MOST_ROWS * SLOT_WORDS) {
      const some = old.subarray(from, from + MOST_ROWS * SLOT_WORDS);
      words.set(some, signatures >> 2);
      kernel.findHomes(
        signatures,
        some.length / SLOT_WORDS,
        seed,
        slots.length - SLOT_WORDS,
        found.byteOffset,
      );
      moveSlots(slots, some.length / SLOT_WORDS);
    }
    this.slots = slots;
    freeSlots(old);
  }
}
