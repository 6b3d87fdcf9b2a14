/** A bounded cache from a byte string to the few short texts that were worked out from it. */
import {
  allocate,
  bytes,
  copyText,
  encode,
  give,
  kernel,
  type SharedArena,
  view,
  words,
} from "../memory/mod.ts";

/** A longer key counts as its first bytes. */
const LONGEST_KEY = 2048;
const MOST_ENTRIES = 2 ** 17;
const SLOTS = MOST_ENTRIES * 2;
const ROOM = 32 * 1024 * 1024;
/** `copyText` may write this far past its end. */
const COPY_SLACK = 4;

/** Whether two strings of one length are equal. */
function isSame(start: number, other: number, length: number): boolean {
  let offset = 0;
  for (; offset + 4 <= length; offset += 4) {
    if (view.getInt32(start + offset, true) !== view.getInt32(other + offset, true)) return false;
  }
  while (offset < length && bytes[start + offset] === bytes[other + offset]) offset++;
  return offset === length;
}

/** Returns a copy in `arena`, which outlives whatever the string came from. */
export function giveCopy(start: number, end: number, arena: SharedArena): number {
  const out = arena.reserve(end - start + COPY_SLACK);
  arena.top = copyText(start, end, out);
  return give(out, arena.top);
}

/**
 * An entry on the heap is the addresses that bound its key and each text, and then their bytes. A
 * full cache starts afresh, which costs a hit nothing, unlike keeping an order of use.
 */
export class Memo {
  /** Each slot is a hash and the address of its entry, or 0. */
  private readonly slots = new Int32Array(SLOTS * 2);
  private readonly room = allocate(ROOM);
  private top = this.room.start;
  private count = 0;
  /** Random, so that no input can be made to collide on purpose. */
  private readonly seed = (Math.random() * 2 ** 30) | 0;
  /** Several columns are often made of one key in turn. */
  private latest = 0;

  constructor(private readonly compute: (start: number, end: number) => readonly string[]) {}

  /** The start of text number `index` for a key, by the convention of `give`. It lasts until the next call. */
  text(start: number, end: number, index: number): number {
    end = Math.min(end, start + LONGEST_KEY);
    if (this.latest === 0 || !this.holds(this.latest, start, end)) {
      this.latest = this.find(start, end);
    }
    const bound = (this.latest >> 2) + 1 + index;
    return give(words[bound], words[bound + 1]);
  }

  private holds(entry: number, start: number, end: number): boolean {
    const key = words[entry >> 2];
    return words[(entry >> 2) + 1] - key === end - start && isSame(key, start, end - start);
  }

  private find(start: number, end: number): number {
    const { slots } = this;
    const hash = kernel.murmur3(start, end, this.seed);
    let slot = hash & (SLOTS - 1);
    for (; slots[slot * 2 + 1] !== 0; slot = (slot + 1) & (SLOTS - 1)) {
      const entry = slots[slot * 2 + 1];
      if (slots[slot * 2] === hash && this.holds(entry, start, end)) return entry;
    }
    return this.add(start, end, hash, slot);
  }

  private add(start: number, end: number, hash: number, slot: number): number {
    const parts = [bytes.subarray(start, end), ...this.compute(start, end).map(encode)];
    const boundsSize = (parts.length + 1) * 4;
    const size = parts.reduce((sum, part) => sum + part.length, boundsSize);
    if (this.count === MOST_ENTRIES || this.top + size > this.room.start + ROOM) {
      this.slots.fill(0);
      this.count = 0;
      this.top = this.room.start;
      slot = hash & (SLOTS - 1);
    }
    const entry = this.top;
    let out = words[entry >> 2] = entry + boundsSize;
    parts.forEach((part, index) => {
      bytes.set(part, out);
      out = words[(entry >> 2) + index + 1] = out + part.length;
    });
    this.top = (out + 3) & ~3;
    this.count++;
    this.slots[slot * 2] = hash;
    return this.slots[slot * 2 + 1] = entry;
  }
}
