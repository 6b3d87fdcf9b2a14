/**
 * The hash table. It gives each distinct byte string an id, counting from 0 in the order first seen.
 *
 * A slot is four words: the key's signature (see kernel/keys.ts) and its id plus one. A short key is
 * its own signature, so looking it up touches one cache line.
 */
import { Exit, ToolError } from "../cli/errors.ts";
import { scratch } from "../memory/arena.ts";
import { allocate, bytes, view, words } from "../memory/heap.ts";
import { kernel } from "../memory/kernel.ts";
import { giveScratch } from "../memory/text.ts";
import { MOST_ROWS, setSlice } from "../values/rows.ts";
import { free, grown } from "./arrays.ts";
import type { Work } from "./work.ts";

export const NOT_FOUND = -1;

const SLOT_WORDS = 4;
const FIRST_SLOTS = 64;
const MOST_SLOTS = 2 ** 29;
const MOST_TEXT = 2 ** 32 - 16;
const MOST_LOAD = 0.7;
/** A table of more slots than this outgrows the processor's nearer caches. */
const CACHED_SLOTS = 32 * 1024;
/** Text is read and written a word at a time, so it needs this much room after its end. */
const TEXT_SLACK = 4;

const signatures = allocate(MOST_ROWS * SLOT_WORDS * 4).start;
const singleCell = allocate(8).start;
const singleId = new Int32Array(1);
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

function spread(first: number, second: number, third: number, seed: number): number {
  let hash = Math.imul(first ^ seed, 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 15) ^ second, 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13) ^ third, 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

export class KeyTable implements KeyList {
  size = 0;
  offsets = new Uint32Array(FIRST_SLOTS);
  text = new Uint8Array(FIRST_SLOTS);
  private textView = new DataView(this.text.buffer);
  private slots = new Int32Array(FIRST_SLOTS * SLOT_WORDS);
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
    this.probe(cell, stride, count, ids, true);
  }

  /** Like `intern`, but gives `NOT_FOUND` for a new string. */
  find(cell: number, stride: number, count: number, ids: Int32Array): void {
    this.probe(cell, stride, count, ids, false);
  }

  internOne(start: number, end: number): number {
    setSlice(singleCell, start, end);
    this.intern(singleCell, 0, 1, singleId);
    return singleId[0];
  }

  findOne(start: number, end: number): number {
    setSlice(singleCell, start, end);
    this.find(singleCell, 0, 1, singleId);
    return singleId[0];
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
    for (const array of [this.slots, this.offsets, this.text]) free(array);
  }

  private slotsFor(total: number): number {
    let count = this.slots.length / SLOT_WORDS;
    // A small table grows fourfold, which halves the rehashing and costs little memory.
    while (total > count * MOST_LOAD) count *= count < 2 ** 20 ? 4 : 2;
    return count;
  }

  private probe(cell: number, stride: number, count: number, ids: Int32Array, adds: boolean): void {
    const { slots, seed } = this;
    const mask = slots.length - SLOT_WORDS;
    kernel.signKeys(cell, stride, count, seed, signatures);
    for (let row = 0, at = signatures >> 2; row < count; row++, at += SLOT_WORDS) {
      ids[row] = (spread(words[at], words[at + 1], words[at + 2], seed) << 2) & mask;
    }
    if (slots.length > CACHED_SLOTS * SLOT_WORDS) {
      // These reads do not depend on each other, so their cache misses overlap.
      let sum = 0;
      for (let row = 0; row < count; row++) sum |= slots[ids[row]];
      this.warmed = sum & 1;
    }
    for (let row = 0, at = signatures >> 2; row < count; row++, at += SLOT_WORDS, cell += stride) {
      const first = words[at];
      const second = words[at + 1];
      const third = words[at + 2];
      let slot = ids[row];
      let id = slots[slot + 3] - 1;
      while (id !== NOT_FOUND) {
        const differences = (slots[slot] ^ first) | (slots[slot + 1] ^ second) |
          (slots[slot + 2] ^ third);
        if (
          differences === 0 &&
          (third >= 0 || this.holds(id, words[cell >> 2], words[(cell >> 2) + 1]))
        ) break;
        slot = (slot + SLOT_WORDS) & mask;
        id = slots[slot + 3] - 1;
      }
      if (id === NOT_FOUND && adds) {
        id = this.append(words[cell >> 2], words[(cell >> 2) + 1]);
        slots[slot] = first;
        slots[slot + 1] = second;
        slots[slot + 2] = third;
        slots[slot + 3] = id + 1;
      }
      ids[row] = id;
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

  private append(start: number, end: number): number {
    const from = this.offsets[this.size];
    const length = end - start;
    if (from + length + TEXT_SLACK > this.text.length) {
      if (from + length > MOST_TEXT) {
        throw new ToolError(Exit.memory, "the distinct values of one key or column exceed 4 GB");
      }
      this.text = grown(this.text, from + length + TEXT_SLACK);
      this.textView = new DataView(this.text.buffer);
    }
    if (length > 128) {
      this.text.set(bytes.subarray(start, end), from);
    } else {
      for (let offset = 0; offset < length; offset += 4) {
        this.textView.setInt32(from + offset, view.getInt32(start + offset, true), true);
      }
    }
    this.offsets[this.size + 1] = from + length;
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
    const slots = new Int32Array(count * SLOT_WORDS);
    const mask = slots.length - SLOT_WORDS;
    for (let from = 0; from < old.length; from += SLOT_WORDS) {
      if (old[from + 3] === 0) continue;
      let slot = (spread(old[from], old[from + 1], old[from + 2], seed) << 2) & mask;
      while (slots[slot + 3] !== 0) slot = (slot + SLOT_WORDS) & mask;
      for (let word = 0; word < SLOT_WORDS; word++) slots[slot + word] = old[from + word];
    }
    this.slots = slots;
    free(old);
  }
}
