/** Remembers the ids of keys that lie in a reader's dictionary, so that each is hashed only once. */
import type { KeyTable } from "../keys/mod.ts";
import { scratch, words } from "../memory/mod.ts";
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
/** There is a slot for every four bytes of the dictionary: a string's start and end, and its id. */
const SLOT_WORDS = 3;

const missedRows = new Int32Array(MOST_ROWS);
const missedIds = new Int32Array(MOST_ROWS);

/** The index of the slot for the string at an address, which may be past the last. */
function slotOf(address: number, first: number): number {
  return ((address - first) >>> 2) * SLOT_WORDS;
}

/** Fills the ids that are remembered, lists the other rows, and returns their number. */
function recall(slots: Int32Array, first: number, keys: Rows, ids: Int32Array): number {
  const heap = words;
  const { count, stride } = keys;
  let missed = 0;
  for (let row = 0, word = keys.start >> 2; row < count; row++, word += stride >> 2) {
    const slot = slotOf(heap[word], first);
    if (slot < slots.length && slots[slot] === heap[word] && slots[slot + 1] === heap[word + 1]) {
      ids[row] = slots[slot + 2];
    } else {
      missedRows[missed++] = row;
    }
  }
  return missed;
}

export class AddressMemo {
  private text?: DictionaryText;
  private slots = new Int32Array(0);

  constructor(private readonly table: KeyTable) {}

  /** Interns a column of strings, and fills `ids`. It uses the scratch area. */
  intern(keys: Rows, ids: Int32Array): void {
    const { start, stride, count } = keys;
    const text = dictionaryAround(words[start >> 2]);
    if (text === undefined || text.end - text.start > LARGEST_DICTIONARY) {
      return this.table.intern(start, stride, count, ids);
    }
    if (text !== this.text) this.slots = new Int32Array(slotOf(text.end, text.start) + SLOT_WORDS);
    this.text = text;
    const missed = recall(this.slots, text.start, keys, ids);
    if (missed > 0) this.learn(keys, missed, ids, text);
  }

  private learn(keys: Rows, missed: number, ids: Int32Array, text: DictionaryText): void {
    const { slots } = this;
    const cells = scratch.reserveCells(missed);
    for (let index = 0; index < missed; index++) {
      copyCells(keys.start + missedRows[index] * keys.stride, cells + index * CELL_SIZE);
    }
    this.table.intern(cells, CELL_SIZE, missed, missedIds);
    for (let index = 0, word = cells >> 2; index < missed; index++, word += 2) {
      ids[missedRows[index]] = missedIds[index];
      if (words[word] < text.start || words[word + 1] > text.end) continue;
      const slot = slotOf(words[word], text.start);
      slots[slot] = words[word];
      slots[slot + 1] = words[word + 1];
      slots[slot + 2] = missedIds[index];
    }
  }
}
