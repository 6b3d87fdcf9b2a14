/** Remembers the ids of keys that lie in a reader's dictionary, so that each is hashed only once. */
import { allocate, bytes, enlarge, kernel, RECALLED, type Region, words } from "../memory/mod.ts";
import { copyCells, dictionaryAround, type DictionaryText, type Rows } from "../values/mod.ts";
import type { Memo } from "./_memo.ts";

/** The values of a larger dictionary are seldom repeated, and its slots would not stay in the cache. */
const LARGEST_DICTIONARY = 256 * 1024;

/** Where the slot for the string at an address lies among the slots. */
function slotOffset(address: number, text: DictionaryText): number {
  return ((address - text.start) >> 2) * RECALLED.sizeof;
}

export class AddressMemo implements Memo {
  private text?: DictionaryText;
  private slots?: Region;

  recall({ start, stride, count }: Rows, ids: number, missed: number): number | undefined {
    const text = dictionaryAround(words[start >> 2]);
    if (text === undefined || text.end - text.start > LARGEST_DICTIONARY) return undefined;
    if (text !== this.text) this.forget(text);
    const [slots, size] = [this.slots!.start, text.end - text.start];
    return kernel.recallAddresses(slots, text.start, size, start, stride, count, ids, missed);
  }

  remember(cell: number, id: number): void {
    const text = this.text!;
    if (words[cell >> 2] < text.start || words[(cell >> 2) + 1] > text.end) return;
    const slot = this.slots!.start + slotOffset(words[cell >> 2], text);
    copyCells(cell, slot + RECALLED.cell);
    words[(slot + RECALLED.id) >> 2] = id;
  }

  private forget(text: DictionaryText): void {
    const size = slotOffset(text.end, text) + RECALLED.sizeof;
    this.text = text;
    this.slots = enlarge(this.slots ?? allocate(size), size);
    bytes.fill(0, this.slots.start, this.slots.start + size);
  }
}
