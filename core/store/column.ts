/** One column of values outside the heap. Strings and addresses are kept once each, in a dictionary. */
import { free, grown, inPieces, onHugePages } from "../keys/arrays.ts";
import { KeyTable } from "../keys/key_table.ts";
import { rankStrings, type SortOptions } from "../keys/sort.ts";
import { finish, type Work } from "../keys/work.ts";
import { words } from "../memory/heap.ts";
import { MOST_ROWS, setSlice } from "../values/rows.ts";
import { type ColumnType, isSlice, packedSize } from "../values/types.ts";

const SIGN = 0x80000000;
/** A dictionary is not worth tidying until it has grown by this many bytes. */
const LEAST_GARBAGE = 16 * 1024 * 1024;

const ids = new Int32Array(MOST_ROWS);

/** Id 0 is the empty string, so that a column of zeros is a column of empty values for every type. */
function emptyDictionary(): KeyTable {
  const dictionary = new KeyTable();
  dictionary.internOne(0, 0);
  return dictionary;
}

function gathered(old: Int32Array, wordsEach: number, rows: Int32Array): Int32Array<ArrayBuffer> {
  const values = new Int32Array(rows.length * wordsEach);
  for (let index = 0; index < rows.length; index++) {
    for (let word = 0; word < wordsEach; word++) {
      values[index * wordsEach + word] = old[rows[index] * wordsEach + word];
    }
  }
  return values;
}

export class StoredColumn {
  /** The values: one word each, or two for the 64-bit types. Rows never written are zero. */
  values = new Int32Array(0);
  dictionary?: KeyTable;
  readonly wordsEach: 1 | 2;
  /** The dictionary's memory when it was last known to hold nothing unused. */
  private tidyMemory = 0;

  constructor(readonly type: ColumnType) {
    this.wordsEach = packedSize(type) === 8 ? 2 : 1;
    if (isSlice(type)) this.dictionary = emptyDictionary();
  }

  /** The values of an F column. The view lasts until the column grows. */
  get doubles(): Float64Array {
    return new Float64Array(this.values.buffer);
  }

  /** The bytes that `count` rows use. */
  memory(count: number): number {
    return count * this.wordsEach * 4 + (this.dictionary?.memory ?? 0);
  }

  reserve(count: number): void {
    this.values = grown(this.values, count * this.wordsEach);
  }

  /** Stores `count` cells in consecutive rows, which must have been reserved. */
  write(first: number, cell: number, stride: number, count: number): void {
    const { values } = this;
    if (this.dictionary !== undefined) {
      this.dictionary.intern(cell, stride, count, values.subarray(first, first + count));
    } else if (this.wordsEach === 1) {
      for (let row = first; row < first + count; row++, cell += stride) {
        values[row] = words[cell >> 2];
      }
    } else {
      for (let row = first; row < first + count; row++, cell += stride) {
        values[row * 2] = words[cell >> 2];
        values[row * 2 + 1] = words[(cell >> 2) + 1];
      }
    }
  }

  /** Fills a cell from each of `rows`. Strings go to the scratch area. */
  read(rows: Int32Array, cell: number, stride: number): void {
    const { values, dictionary, type } = this;
    if (dictionary !== undefined) {
      for (let index = 0; index < rows.length; index++) ids[index] = values[rows[index]];
      dictionary.loadEach(ids.subarray(0, rows.length), cell, stride);
    } else if (this.wordsEach === 2) {
      for (let index = 0; index < rows.length; index++, cell += stride) {
        setSlice(cell, values[rows[index] * 2], values[rows[index] * 2 + 1]);
      }
    } else {
      const signMask = type === "IS" ? -1 : 0;
      for (let index = 0; index < rows.length; index++, cell += stride) {
        const value = values[rows[index]];
        setSlice(cell, value, (value >> 31) & signMask);
      }
    }
  }

  /** Keeps only `rows`, in that order. It resets the scratch area. */
  *rearrange(rows: Int32Array): Work {
    const old = this.values;
    this.values = gathered(old, this.wordsEach, rows);
    free(old);
    yield;
    yield* this.dropUnusedStrings(rows.length);
  }

  /** Drops the strings that none of `count` rows holds any more, once there may be many. */
  tidy(count: number): void {
    const memory = this.dictionary?.memory ?? 0;
    if (memory > this.tidyMemory * 2 + count * 4 + LEAST_GARBAGE) {
      finish(this.dropUnusedStrings(count));
    }
  }

  /** For each of `count` rows, the words that `sortGroups` orders it by. They may share its memory. */
  *sortWords(count: number, { descending, ignoreCase }: SortOptions): Work<Uint32Array[]> {
    if (this.type === "I" && !descending) return [new Uint32Array(this.values.buffer, 0, count)];
    const levels = this.dictionary !== undefined
      ? yield* this.stringWords(count, ignoreCase)
      : this.numberWords(count);
    for (const level of descending ? levels : []) {
      for (let row = 0; row < count; row++) level[row] = ~level[row];
    }
    return levels;
  }

  free(): void {
    free(this.values);
    this.dictionary?.free();
  }

  private numberWords(count: number): Uint32Array[] {
    const { values, type } = this;
    const flip = type === "IS" || type === "LS" ? SIGN : 0;
    const high = new Uint32Array(count);
    if (this.wordsEach === 1) {
      for (let row = 0; row < count; row++) high[row] = values[row] ^ flip;
      return [high];
    }
    const low = new Uint32Array(count);
    const { doubles } = this;
    for (let row = 0; row < count; row++) {
      // A negative float's bits grow as it falls. Both zeros are one value, and nan comes last.
      const inverted = type === "F" && doubles[row] < 0 ? -1 : 0;
      const isNan = type === "F" && doubles[row] !== doubles[row];
      const top = type !== "F"
        ? values[row * 2 + 1] ^ flip
        : (values[row * 2 + 1] | SIGN) ^ inverted;
      high[row] = isNan ? -1 : top;
      low[row] = isNan ? -1 : values[row * 2] ^ inverted;
    }
    return [high, low];
  }

  private *stringWords(count: number, ignoreCase = false): Work<Uint32Array[]> {
    const { values, dictionary } = this;
    const ranks = yield* rankStrings(dictionary!, ignoreCase && this.type === "S");
    // IPv6 addresses, which are the longer, come after all IPv4 ones.
    for (let id = 0; this.type === "IP" && id < ranks.length; id++) {
      if (dictionary!.offsets[id + 1] - dictionary!.offsets[id] > 4) ranks[id] += ranks.length;
    }
    const level = onHugePages(new Uint32Array(count));
    inPieces(0, count, (from, to) => {
      for (let row = from; row < to; row++) level[row] = ranks[values[row]];
    });
    free(ranks);
    return [level];
  }

  private *dropUnusedStrings(count: number): Work {
    const { values, dictionary } = this;
    if (dictionary === undefined) return;
    const newIds = new Int32Array(dictionary.size);
    const kept = new Int32Array(dictionary.size);
    let keptCount = 1;
    for (let row = 0; row < count; row++) {
      if (values[row] !== 0 && newIds[values[row]] === 0) {
        kept[newIds[values[row]] = keptCount++] = values[row];
      }
    }
    if (keptCount < dictionary.size) {
      this.dictionary = yield* dictionary.select(kept.subarray(0, keptCount));
      for (let row = 0; row < count; row++) values[row] = newIds[values[row]];
      dictionary.free();
    }
    this.tidyMemory = this.dictionary!.memory;
    free(newIds);
    free(kept);
  }
}
