/** Stable sorting of row numbers by one 32-bit word each. */
import { free, grown, inPieces } from "./_arrays.ts";

/** Words, and the row that each belongs to. */
export interface Keyed {
  readonly keys: Uint32Array;
  readonly order: Int32Array;
}

const LONGEST_INSERTION = 40;
const WIDEST_DIGIT = 11;
/** A range shorter than this takes narrower digits, whose counts cost less to clear. */
const LEAST_FOR_WIDE_DIGITS = 4096;

const counts = new Int32Array(1 << WIDEST_DIGIT);
/** What `survey` has found: the least key, the greatest, and 1 if one was less than another before it. */
const range = new Uint32Array(3);

function insertionSort({ keys, order }: Keyed, from: number, to: number): void {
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

function survey(keys: Uint32Array, from: number, to: number): void {
  for (let index = from; index < to; index++) {
    const key = keys[index];
    if (key < range[0]) range[0] = key;
    if (key >= range[1]) range[1] = key;
    else range[2] = 1;
  }
}

/** A key's digit is `(key - least) >>> shift & mask`. */
interface Digit {
  readonly least: number;
  readonly shift: number;
  readonly mask: number;
}

function countDigits(
  keys: Uint32Array,
  { least, shift, mask }: Digit,
  from: number,
  to: number,
): void {
  for (let index = from; index < to; index++) counts[((keys[index] - least) >>> shift) & mask]++;
}

function distribute(
  { keys, order }: Keyed,
  { keys: keysOut, order: orderOut }: Keyed,
  { least, shift, mask }: Digit,
  from: number,
  to: number,
): void {
  for (let index = from; index < to; index++) {
    const target = counts[((keys[index] - least) >>> shift) & mask]++;
    keysOut[target] = keys[index];
    orderOut[target] = order[index];
  }
}

function sortByDigit(source: Keyed, target: Keyed, digit: Digit): void {
  counts.fill(0, 0, digit.mask + 1);
  inPieces(0, source.keys.length, (from, to) => countDigits(source.keys, digit, from, to));
  for (let value = 0, total = 0; value <= digit.mask; value++) {
    total += counts[value];
    counts[value] = total - counts[value];
  }
  inPieces(0, source.keys.length, (from, to) => distribute(source, target, digit, from, to));
}

export class WordSorter {
  private spareKeys = new Uint32Array(0);
  private spareOrder = new Int32Array(0);

  constructor(private readonly rows: Keyed) {}

  sort(from: number, to: number): void {
    if (to - from <= LONGEST_INSERTION) return insertionSort(this.rows, from, to);
    this.radixSort({
      keys: this.rows.keys.subarray(from, to),
      order: this.rows.order.subarray(from, to),
    });
  }

  free(): void {
    free(this.spareKeys);
    free(this.spareOrder);
  }

  private radixSort(rows: Keyed): void {
    const { length } = rows.keys;
    range.set([rows.keys[0], rows.keys[0], 0]);
    inPieces(1, length, (from, to) => survey(rows.keys, from, to));
    if (range[2] === 0) return;

    this.spareKeys = grown(this.spareKeys, length);
    this.spareOrder = grown(this.spareOrder, length);
    const spare = {
      keys: this.spareKeys.subarray(0, length),
      order: this.spareOrder.subarray(0, length),
    };
    const bits = 32 - Math.clz32(range[1] - range[0]);
    const passes = Math.ceil(bits / (length < LEAST_FOR_WIDE_DIGITS ? 8 : WIDEST_DIGIT));
    const width = Math.ceil(bits / passes);
    for (let pass = 0; pass < passes; pass++) {
      const digit = { least: range[0] | 0, shift: pass * width, mask: (1 << width) - 1 };
      if (pass % 2 === 0) sortByDigit(rows, spare, digit);
      else sortByDigit(spare, rows, digit);
    }
    if (passes % 2 === 1) {
      rows.keys.set(spare.keys);
      rows.order.set(spare.order);
    }
  }
}
