/**
 * Stable sorting of row numbers. Every value is first turned into 32-bit words that have its order.
 * A range is sorted by the first word, and then each run of ties by the next.
 */
import { LOWER } from "../memory/text.ts";
import { free, grown, identityOrder, onHugePages } from "./arrays.ts";
import type { KeyList } from "./key_table.ts";
import type { Work } from "./work.ts";

export interface SortOptions {
  readonly descending?: boolean;
  /** Whether ASCII letters are compared as lower case. */
  readonly ignoreCase?: boolean;
}

/** The words to sort by. */
interface Levels {
  /** Sets `keys[i]` to the word at `level` of row `order[i]`, for a range. */
  fill(level: number, order: Int32Array, keys: Uint32Array, from: number, to: number): void;
  /** Whether rows that tie with this word at this level are equal. */
  isLast(level: number, word: number): boolean;
}

const LONGEST_INSERTION = 40;
const ROWS_PER_SLICE = 64 * 1024;

function insertionSort(keys: Uint32Array, order: Int32Array, from: number, to: number): void {
  for (let next = from + 1; next < to; next++) {
    const key = keys[next];
    const row = order[next];
    let at = next;
    for (; at > from && keys[at - 1] > key; at--) {
      keys[at] = keys[at - 1];
      order[at] = order[at - 1];
    }
    keys[at] = key;
    order[at] = row;
  }
}

class Sorter {
  private spareKeys = new Uint32Array(0);
  private spareOrder = new Int32Array(0);
  private readonly counts = new Int32Array(1 << 11);
  /** The runs of ties still to sort, three numbers each. */
  private readonly pending: number[] = [];
  private nextGroup = 1;

  /** `keys` have been filled for level 0. Group `g` begins at `starts[g] - starts[0]`. */
  constructor(
    private readonly order: Int32Array,
    private readonly keys: Uint32Array,
    private readonly starts: ArrayLike<number>,
    private readonly levels: Levels,
  ) {}

  /** Sorts some more ranges, and returns whether any may be left. */
  advance(): boolean {
    const { keys, order, starts, levels, pending } = this;
    for (let rows = 0; rows < ROWS_PER_SLICE;) {
      let level = 0, from: number, to: number;
      if (pending.length > 0) {
        level = pending.pop()!;
        to = pending.pop()!;
        from = pending.pop()!;
        levels.fill(level, order, keys, from, to);
      } else if (this.nextGroup < starts.length) {
        from = starts[this.nextGroup - 1] - starts[0];
        to = starts[this.nextGroup++] - starts[0];
      } else {
        return false;
      }
      if (to - from > 1) this.sortRange(from, to, level);
      rows += to - from;
    }
    return true;
  }

  free(): void {
    free(this.spareKeys);
    free(this.spareOrder);
  }

  /** Sorts a range by its keys, and notes the runs of ties for the next level. */
  private sortRange(from: number, to: number, level: number): void {
    const { keys, order, levels, pending } = this;
    if (to - from <= LONGEST_INSERTION) insertionSort(keys, order, from, to);
    else this.radixSort(from, to);
    for (let start = from, end = from + 1; end <= to; end++) {
      if (end < to && keys[end] === keys[start]) continue;
      if (end - start > 1 && !levels.isLast(level, keys[start])) {
        pending.push(start, end, level + 1);
      }
      start = end;
    }
  }

  private radixSort(from: number, to: number): void {
    let keys = this.keys.subarray(from, to);
    let order = this.order.subarray(from, to);
    let least = keys[0];
    let most = keys[0];
    let isSorted = true;
    for (let index = 1; index < keys.length; index++) {
      isSorted &&= keys[index] >= most;
      least = Math.min(least, keys[index]);
      most = Math.max(most, keys[index]);
    }
    if (isSorted) return;

    this.spareKeys = grown(this.spareKeys, keys.length);
    this.spareOrder = grown(this.spareOrder, keys.length);
    let otherKeys: Uint32Array = this.spareKeys.subarray(0, keys.length);
    let otherOrder: Int32Array = this.spareOrder.subarray(0, keys.length);
    const bits = 32 - Math.clz32(most - least);
    const passes = Math.ceil(bits / (keys.length < 4096 ? 8 : 11));
    const digitBits = Math.ceil(bits / passes);
    for (let pass = 0; pass < passes; pass++) {
      this.distribute(
        keys,
        order,
        otherKeys,
        otherOrder,
        least,
        pass * digitBits,
        (1 << digitBits) - 1,
      );
      [keys, otherKeys, order, otherOrder] = [otherKeys, keys, otherOrder, order];
    }
    if (passes % 2 === 1) {
      otherKeys.set(keys);
      otherOrder.set(order);
    }
  }

  /** One pass of the radix sort, by the digit `(key - least) >>> shift & mask`. */
  private distribute(
    keys: Uint32Array,
    order: Int32Array,
    keysOut: Uint32Array,
    orderOut: Int32Array,
    least: number,
    shift: number,
    mask: number,
  ): void {
    const counts = this.counts.fill(0, 0, mask + 1);
    for (let index = 0; index < keys.length; index++) {
      counts[((keys[index] - least) >>> shift) & mask]++;
    }
    for (let digit = 0, total = 0; digit <= mask; digit++) {
      total += counts[digit];
      counts[digit] = total - counts[digit];
    }
    for (let index = 0; index < keys.length; index++) {
      const target = counts[((keys[index] - least) >>> shift) & mask]++;
      keysOut[target] = keys[index];
      orderOut[target] = order[index];
    }
  }
}

function* sortByLevels(order: Int32Array, starts: ArrayLike<number>, levels: Levels): Work {
  const rows = order.subarray(starts[0], starts[starts.length - 1]);
  const keys = onHugePages(new Uint32Array(rows.length));
  const sorter = new Sorter(rows, keys, starts, levels);
  // Filling the first level in one sweep lets its cache misses overlap.
  levels.fill(0, rows, keys, 0, rows.length);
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
    isLast: (level) => level === words.length - 1,
  });
}

/** The numbers of `count` rows, in the order of their words. */
export function* sortedOrder(
  count: number,
  words: readonly Uint32Array[],
): Work<Int32Array<ArrayBuffer>> {
  const order = identityOrder(count);
  yield* sortGroups(order, [0, count], words);
  return order;
}

const UNCHANGED = new Uint8Array(256).map((_, byte) => byte);
/** A word of a string holds three of its bytes, and then how many bytes were left, up to this. */
const GOES_ON = 4;

/** For each key of a list, its position in byte order. Keys that compare equal share one. */
export function* rankStrings(
  { size, offsets, text }: KeyList,
  ignoreCase = false,
): Work<Uint32Array<ArrayBuffer>> {
  const fold = ignoreCase ? LOWER : UNCHANGED;
  const wordOf = (id: number, level: number) => {
    const start = offsets[id] + level * 3;
    const left = Math.min(offsets[id + 1] - start, GOES_ON);
    let word = 0;
    for (let index = 0; index < 3; index++) {
      word = (word << 8) | (index < left ? fold[text[start + index]] : 0);
    }
    return (word << 8) | left;
  };
  const areEqual = (first: number, second: number) => {
    for (let level = 0; wordOf(first, level) === wordOf(second, level); level++) {
      if ((wordOf(first, level) & 0xff) < GOES_ON) return true;
    }
    return false;
  };
  const order = identityOrder(size);
  yield* sortByLevels(order, [0, size], {
    fill(level, order, keys, from, to) {
      for (let index = from; index < to; index++) keys[index] = wordOf(order[index], level);
    },
    isLast: (_, word) => (word & 0xff) < GOES_ON,
  });
  const ranks = new Uint32Array(size);
  for (let index = 1; index < size; index++) {
    ranks[order[index]] = ignoreCase && areEqual(order[index - 1], order[index])
      ? ranks[order[index - 1]]
      : index;
    if (index % ROWS_PER_SLICE === 0) yield;
  }
  free(order);
  return ranks;
}
