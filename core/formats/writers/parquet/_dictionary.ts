/** The dictionary of a column chunk, where its values repeat enough for one. */
import { KeyTable, loadRun } from "../../../keys/mod.ts";
import { scratch, words } from "../../../memory/mod.ts";
import { CELL_SIZE, MOST_ROWS, type Rows } from "../../../values/mod.ts";

/** With fewer uses of each entry, plain values compress about as well. */
const LEAST_MEAN_USES = 4;
/** The indexes must fit the 16 bits of `_hybrid.ts`. */
const MOST_ENTRIES = 2 ** 16;
/** So many values are looked at before a dictionary may be judged hopeless. */
const TRIAL_VALUES = 4096;
const TRIAL_MARGIN = 1.02;

/** It lies in the scratch area. */
export interface Dictionary {
  /** A cell for each entry, in the order first seen. Their bytes follow one another. */
  readonly distinct: Rows;
  /** The entry of each value. */
  readonly ids: Int32Array;
}

/** Room for `count` words in the scratch area. */
export function scratchWords(count: number): Int32Array {
  const first = scratch.reserveCells(Math.ceil(count / 2)) >> 2;
  return words.subarray(first, first + count);
}

/**
 * Whether `seen` values have given more entries than the largest dictionary would, if all its entries
 * were equally likely. Giving up this early spares most of the hashing of a column of ids.
 */
function isHopeless(entries: number, seen: number, mostEntries: number): boolean {
  const expected = mostEntries * (1 - Math.exp(-seen / mostEntries));
  return entries > mostEntries || (seen >= TRIAL_VALUES && entries > expected * TRIAL_MARGIN);
}

/** `slicesOf` gives up to `MOST_ROWS` of the `count` values, as cells that point to their bytes. */
export function buildDictionary(
  count: number,
  slicesOf: (from: number, to: number) => Rows,
): Dictionary | undefined {
  if (count < LEAST_MEAN_USES) return undefined;
  const mostEntries = Math.min(count / LEAST_MEAN_USES, MOST_ENTRIES);
  const ids = scratchWords(count);
  const table = new KeyTable();
  try {
    for (let from = 0; from < count; from += MOST_ROWS) {
      const slices = slicesOf(from, Math.min(from + MOST_ROWS, count));
      table.intern(slices.start, slices.stride, slices.count, ids.subarray(from));
      if (isHopeless(table.size, from + slices.count, mostEntries)) return undefined;
    }
    const start = scratch.reserveCells(table.size);
    loadRun(table, 0, table.size, start, CELL_SIZE);
    return { distinct: { start, stride: CELL_SIZE, count: table.size }, ids };
  } finally {
    table.free();
  }
}
