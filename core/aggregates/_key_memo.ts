/** Remembers the ids of keys that are small integers, so that most rows need no hashing. */
import { words } from "../memory/mod.ts";
import { CELL_SIZE, MOST_ROWS, type Rows } from "../values/mod.ts";

const SLOTS = 2 ** 16;
/** A slot is a key's two words, and its id plus 1. */
const SLOT_WORDS = 3;
/** Spreads the keys past `SLOTS` over the slots. Those below have one each. */
const SPREAD = 0x9e37;

const lows = new Int32Array(MOST_ROWS);
const highs = new Int32Array(MOST_ROWS);

function slotOf(low: number, high: number): number {
  return ((low + Math.imul((low >>> 16) + high * 257, SPREAD)) & (SLOTS - 1)) * SLOT_WORDS;
}

export class KeyMemo {
  private readonly slots = new Int32Array(SLOTS * SLOT_WORDS);

  /**
   * The key is one integer of any size, or several that are each below their `limits`, whose product
   * is at most 2^32.
   */
  constructor(
    private readonly columns: readonly number[],
    private readonly limits: readonly number[],
  ) {}

  /** Fills `ids`. `intern` gives the id of the key in the row at an address, where none is remembered. */
  identify(rows: Rows, ids: Int32Array, intern: (row: number) => number): void {
    const { slots } = this;
    this.fold(rows);
    for (let row = 0; row < rows.count; row++) {
      const slot = slotOf(lows[row], highs[row]);
      if (slots[slot + 2] === 0 || slots[slot] !== lows[row] || slots[slot + 1] !== highs[row]) {
        slots[slot] = lows[row];
        slots[slot + 1] = highs[row];
        slots[slot + 2] = intern(rows.start + row * rows.stride) + 1;
      }
      ids[row] = slots[slot + 2] - 1;
    }
  }

  /** Makes two words of each row's key. */
  private fold({ start, stride, count }: Rows): void {
    const { columns, limits } = this;
    const step = stride >> 2;
    for (
      let row = 0, word = (start + columns[0] * CELL_SIZE) >> 2;
      row < count;
      row++, word += step
    ) {
      lows[row] = words[word];
      highs[row] = words[word + 1];
    }
    for (let index = 1; index < columns.length; index++) {
      const limit = limits[index];
      let word = (start + columns[index] * CELL_SIZE) >> 2;
      for (let row = 0; row < count; row++, word += step) {
        lows[row] = Math.imul(lows[row], limit) + words[word];
      }
    }
  }
}
