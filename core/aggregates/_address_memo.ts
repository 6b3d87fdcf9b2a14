/** Remembers the ids of keys that lie in a reader's dictionary, so that each is hashed only once. */
import type { KeyTable } from "../keys/mod.ts";
import {
  allocate,
  bytes,
  enlarge,
  kernel,
  RECALLED,
  type Region,
  scratch,
  words,
} from "../memory/mod.ts";
import {
  CELL_SIZE,
  copyCells,
  dictionaryAround,
  type DictionaryText,
  MOST_ROWS,
  type Rows,
} from "../values/mod.ts";

/** The values of a larger dictionary are seldom repeated, and its slots would not stay in the cache. */
const LARGEST_DICTIONARY = 256 * 1024;

const missedIds = new Int32Array(MOST_ROWS);

/** Where the slot for the string at an address lies among the slots. */
function slotOffset(address: number, text: DictionaryText): number {
  return ((address - text.start) >> 2) * RECALLED.sizeof;
}

export class AddressMemo {
  private text?: DictionaryText;
  private slots?: Region;

  constructor(private readonly table: KeyTable) {}

  /** Interns strings and fills `ids`, unless they lie in no dictionary. It uses the scratch area. */
  intern(keys: Rows, ids: Int32Array): boolean {
    const { start, stride, count } = keys;
    const text = dictionaryAround(words[start >> 2]);
    if (text === undefined || text.end - text.start > LARGEST_DICTIONARY) return false;
    if (text !== this.text) this.forget(text);
    // Each row takes one word for its id, and one in the list of those that were missed.
    const recalled = scratch.reserveCells(count);
    const missed = recalled + count * 4;
    const missedCount = kernel.recallAddresses(
      this.slots!.start,
      text.start,
      text.end - text.start,
      start,
      stride,
      count,
      recalled,
      missed,
    );
    ids.set(words.subarray(recalled >> 2, missed >> 2));
    if (missedCount > 0) {
      this.learn(keys, words.subarray(missed >> 2, (missed >> 2) + missedCount), ids);
    }
    return true;
  }

  private forget(text: DictionaryText): void {
    const size = slotOffset(text.end, text) + RECALLED.sizeof;
    this.text = text;
    this.slots = enlarge(this.slots ?? allocate(size), size);
    bytes.fill(0, this.slots.start, this.slots.start + size);
  }

  private learn(keys: Rows, missed: Int32Array, ids: Int32Array): void {
    const text = this.text!;
    const cells = scratch.reserveCells(missed.length);
    for (let index = 0; index < missed.length; index++) {
      copyCells(keys.start + missed[index] * keys.stride, cells + index * CELL_SIZE);
    }
    this.table.intern(cells, CELL_SIZE, missed.length, missedIds);
    for (let index = 0, cell = cells; index < missed.length; index++, cell += CELL_SIZE) {
      ids[missed[index]] = missedIds[index];
      if (words[cell >> 2] < text.start || words[(cell >> 2) + 1] > text.end) continue;
      const slot = this.slots!.start + slotOffset(words[cell >> 2], text);
      copyCells(cell, slot + RECALLED.cell);
      words[(slot + RECALLED.id) >> 2] = missedIds[index];
    }
  }
}
