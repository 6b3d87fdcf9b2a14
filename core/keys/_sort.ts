/**
 * Stable sorting of row numbers. Every value is first turned into 32-bit words that have its order.
 * A range is sorted by the first word, and then each run of ties by the next.
 */
import { LOWER } from "../memory/mod.ts";
import { free, identityOrder, inPieces, newArray } from "./_arrays.ts";
import type { KeyList } from "./_key_table.ts";
import { WordSorter } from "./_radix.ts";
import type { Work } from "./_work.ts";

export interface SortOptions {
  readonly descending?: boolean;
  /** Whether ASCII letters are compared as lower case. */
  readonly ignoreCase?: boolean;
  /** Whether any column may have missing values, which come last in either direction. */
  readonly isNullable?: boolean;
}

/** The words to sort by. */
interface Levels {
  /** Sets `keys[i]` to the word at `level` of row `order[i]`, for a range. */
  fill(level: number, order: Int32Array, keys: Uint32Array, from: number, to: number): void;
  /** The last level that any row has, or -1 if that is not known. */
  readonly last: number;
  /** Whether the rows that have this word at another level have more words. */
  goesOn(word: number): boolean;
}

const ROWS_PER_SLICE = 64 * 1024;
/** About this many rows get their words before any is sorted, so that their cache misses overlap. */
const ROWS_PER_FILL = 1024;

class Sorter {
  private readonly words: WordSorter;
  /** The runs of ties still to sort. Each is three numbers: its start, its end and its level. */
  private readonly pending: number[] = [];
  private nextGroup = 1;

  /** `keys` have been filled for level 0. Group `g` begins at `starts[g] - starts[0]`. */
  constructor(
    private readonly order: Int32Array,
    private readonly keys: Uint32Array,
    private readonly starts: ArrayLike<number>,
    private readonly levels: Levels,
  ) {
    this.words = new WordSorter({ keys, order });
  }

  /** Sorts some more ranges, and returns whether any may be left. */
  advance(): boolean {
    for (let rows = 0; rows < ROWS_PER_SLICE;) {
      if (this.pending.length > 0) rows += this.sortTies();
      else if (this.nextGroup < this.starts.length) rows += this.sortGroups();
      else return false;
    }
    return true;
  }

  free(): void {
    this.words.free();
  }

  /** Sorts some groups by their first words, and returns how many rows they have. */
  private sortGroups(): number {
    const { starts } = this;
    const first = starts[this.nextGroup - 1] - starts[0];
    let from = first;
    while (this.nextGroup < starts.length && from - first < ROWS_PER_FILL) {
      const to = starts[this.nextGroup++] - starts[0];
      this.sortRange(from, to, 0);
      from = to;
    }
    return from - first;
  }

  /** Like `sortGroups`, for the last runs of ties. */
  private sortTies(): number {
    const { pending } = this;
    let first = pending.length;
    let rows = 0;
    while (first > 0 && rows < ROWS_PER_FILL) {
      first -= 3;
      this.fill(pending[first + 2], pending[first], pending[first + 1]);
      rows += pending[first + 1] - pending[first];
    }
    const runs = pending.splice(first);
    for (let run = 0; run < runs.length; run += 3) {
      this.sortRange(runs[run], runs[run + 1], runs[run + 2]);
    }
    return rows;
  }

  fill(level: number, start: number, end: number): void {
    const { levels, order, keys } = this;
    if (end - start < ROWS_PER_FILL) levels.fill(level, order, keys, start, end);
    else inPieces(start, end, (from, to) => levels.fill(level, order, keys, from, to));
  }

  private sortRange(from: number, to: number, level: number): void {
    if (to - from < 2) return;
    this.words.sort(from, to);
    if (level === this.levels.last) return;
    for (let start = from; start < to;) start = this.noteTies(start, to, level);
  }

  /** Notes some runs of ties from `start` on for the next level, and returns the end of the last. */
  private noteTies(start: number, to: number, level: number): number {
    const { keys, levels, pending } = this;
    for (const stop = Math.min(start + ROWS_PER_FILL, to); start < stop;) {
      let end = start + 1;
      while (end < to && keys[end] === keys[start]) end++;
      if (end - start > 1 && levels.goesOn(keys[start])) pending.push(start, end, level + 1);
      start = end;
    }
    return start;
  }
}

function* sortByLevels(order: Int32Array, starts: ArrayLike<number>, levels: Levels): Work {
  const rows = order.subarray(starts[0], starts[starts.length - 1]);
  const keys = newArray(Uint32Array, rows.length);
  const sorter = new Sorter(rows, keys, starts, levels);
  // Filling the first level in one sweep lets its cache misses overlap.
  sorter.fill(0, 0, rows.length);
  do yield; while (sorter.advance());
  sorter.free();
  free(keys);
}

/**
 * Sorts each range of `order` between two neighbours in `starts`. `words[level][row]` are the words
 * of a row, the most significant first.
 */
export function sortGroups(
  order: Int32Array,
  starts: ArrayLike<number>,
  words: readonly Uint32Array[],
): Work {
  return sortByLevels(order, starts, {
    fill(level, order, keys, from, to) {
      const source = words[level];
      for (let index = from; index < to; index++) keys[index] = source[order[index]];
    },
    last: words.length - 1,
    goesOn: () => true,
  });
}

/** The numbers of `count` rows, in the order of their words. */
export function* sortedOrder(
  count: number,
  words: readonly Uint32Array[],
): Work<Int32Array> {
  const order = identityOrder(count);
  yield* sortGroups(order, [0, count], words);
  return order;
}

/** A word of a string holds three of its bytes, and then how many bytes were left, up to this. */
const GOES_ON = 4;

/** The words of the keys of a list. */
class StringLevels implements Levels {
  readonly last = -1;
  private readonly offsets: Uint32Array;
  private readonly text: Uint8Array;

  constructor({ offsets, text }: KeyList, private readonly fold: Uint8Array) {
    this.offsets = offsets;
    this.text = text;
  }

  fill(level: number, order: Int32Array, keys: Uint32Array, from: number, to: number): void {
    for (let index = from; index < to; index++) keys[index] = this.wordOf(order[index], level);
  }

  goesOn(word: number): boolean {
    return (word & 0xff) === GOES_ON;
  }

  areEqual(first: number, second: number): boolean {
    for (let level = 0; this.wordOf(first, level) === this.wordOf(second, level); level++) {
      if (!this.goesOn(this.wordOf(first, level))) return true;
    }
    return false;
  }

  private wordOf(id: number, level: number): number {
    const { offsets, text, fold } = this;
    const start = offsets[id] + level * 3;
    const left = Math.min(offsets[id + 1] - start, GOES_ON);
    return (left > 0 ? fold[text[start]] << 24 : 0) | (left > 1 ? fold[text[start + 1]] << 16 : 0) |
      (left > 2 ? fold[text[start + 2]] << 8 : 0) | left;
  }
}

const UNCHANGED = new Uint8Array(256).map((_, byte) => byte);

/** For each key of a list, its position in byte order. Keys that compare equal share one. */
export function* rankStrings(list: KeyList, ignoreCase = false): Work<Uint32Array<ArrayBuffer>> {
  const levels = new StringLevels(list, ignoreCase ? LOWER : UNCHANGED);
  const order = identityOrder(list.size);
  yield* sortByLevels(order, [0, list.size], levels);
  const ranks = new Uint32Array(list.size);
  const rank = (from: number, to: number) => {
    for (let index = from; index < to; index++) {
      const isTied = ignoreCase && levels.areEqual(order[index - 1], order[index]);
      ranks[order[index]] = isTied ? ranks[order[index - 1]] : index;
    }
  };
  for (let first = 1; first < list.size; first += ROWS_PER_SLICE) {
    inPieces(first, Math.min(first + ROWS_PER_SLICE, list.size), rank);
    yield;
  }
  free(order);
  return ranks;
}
