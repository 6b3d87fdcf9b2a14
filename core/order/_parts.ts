/** Divides the rows of a sort into parts that follow one another, so that each can be sorted alone. */
import { free, inPieces, newArray } from "../keys/mod.ts";

const DIGIT_BITS = 11;

/** A range of the row numbers. */
export interface Part {
  readonly from: number;
  readonly to: number;
}

/** The least and the greatest word of some rows. */
function rangeOf(rows: Int32Array, words: Uint32Array): Uint32Array {
  const range = Uint32Array.of(words[rows[0]], words[rows[0]]);
  inPieces(0, rows.length, (from, to) => {
    for (let index = from; index < to; index++) {
      const word = words[rows[index]];
      if (word < range[0]) range[0] = word;
      if (word > range[1]) range[1] = word;
    }
  });
  return range;
}

/**
 * Orders rows by the highest bits in which their words differ, and keeps the order of ties. Returns
 * where each bucket ends, or nothing if the words are all the same.
 */
function distribute(rows: Int32Array, words: Uint32Array): Int32Array | undefined {
  const range = rangeOf(rows, words);
  if (range[0] === range[1]) return undefined;
  const least = range[0] | 0;
  const shift = Math.max(32 - Math.clz32(range[1] - range[0]) - DIGIT_BITS, 0);
  const places = new Int32Array(((range[1] - range[0]) >>> shift) + 1);
  const before = newArray(Int32Array, rows.length);
  inPieces(0, rows.length, (from, to) => {
    for (let index = from; index < to; index++) {
      before[index] = rows[index];
      places[(words[rows[index]] - least) >>> shift]++;
    }
  });
  for (let digit = 0, total = 0; digit < places.length; digit++) {
    total += places[digit];
    places[digit] = total - places[digit];
  }
  inPieces(0, rows.length, (from, to) => {
    for (let index = from; index < to; index++) {
      rows[places[(words[before[index]] - least) >>> shift]++] = before[index];
    }
  });
  free(before);
  return places;
}

/** Splits a range into buckets of at most `size` rows, and gives their ends. */
function* bucketEnds(
  order: Int32Array,
  { from, to }: Part,
  words: readonly Uint32Array[],
  size: number,
): Generator<number> {
  let level = 0;
  let ends: Int32Array | undefined;
  for (; to - from > size && level < words.length; level++) {
    ends = distribute(order.subarray(from, to), words[level]);
    if (ends !== undefined) break;
  }
  if (ends === undefined) {
    // Rows that tie in every word are in order already, and can be cut anywhere.
    for (let end = from + size; end < to; end += size) yield end;
    return yield to;
  }
  let start = from;
  for (const end of ends) {
    if (from + end - start <= size) yield from + end;
    else yield* bucketEnds(order, { from: start, to: from + end }, words.slice(level), size);
    start = from + end;
  }
}

/**
 * Fills `order` with the row numbers, in parts of `size` rows to twice as many; the last may be shorter.
 * A part is not touched again once it has been given. `words` are as for `sortGroups`.
 */
export function* divide(
  order: Int32Array,
  words: readonly Uint32Array[],
  size: number,
): Generator<Part> {
  inPieces(0, order.length, (from, to) => {
    for (let row = from; row < to; row++) order[row] = row;
  });
  let from = 0;
  for (const to of bucketEnds(order, { from, to: order.length }, words, size)) {
    if (to - from < size) continue;
    yield { from, to };
    from = to;
  }
  if (from < order.length) yield { from, to: order.length };
}
