/** One column of values outside the heap. Strings and addresses are kept once each, in a dictionary. */
import {
  finish,
  free,
  grown,
  inPieces,
  isShared,
  type KeyList,
  KeyTable,
  type Work,
} from "../keys/mod.ts";
import { doubles, scratch, words } from "../memory/mod.ts";
import {
  CELL_SIZE,
  type ColumnType,
  highWord,
  type Integer,
  isSlice,
  joinSigned,
  joinUnsigned,
  lowWord,
  MOST_ROWS,
  packedSize,
  setSlice,
} from "../values/mod.ts";
import { gather, gathered } from "./_moves.ts";
import {
  FLOAT_SCALE,
  isSigned,
  narrowCells,
  newValues,
  signShift,
  type Values,
  widenValues,
  type Width,
  widthOf,
  widthOfWords,
} from "./_widths.ts";

/** A dictionary is not worth tidying until it has grown by this many bytes. */
const LEAST_GARBAGE = 16 * 1024 * 1024;

/** The packed values of the batch at hand. */
const packed = new Int32Array(MOST_ROWS);
const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

/** A column as plain data, which can be sent to another thread. */
export interface ColumnData {
  readonly type: ColumnType;
  readonly width: Width;
  readonly values: Values;
  readonly dictionary?: KeyList;
}

export interface ColumnOptions {
  /** Whether other threads can be given its `data`. */
  readonly shared?: boolean;
  /** Whether it starts at one byte for each value, and widens as its values need. */
  readonly narrow?: boolean;
}

/** Id 0 is the empty string, so that a column of zeros is a column of empty values for every type. */
function emptyDictionary(shared: boolean): KeyTable {
  const dictionary = new KeyTable({ shared });
  dictionary.internOne(0, 0);
  return dictionary;
}

export class StoredColumn implements ColumnData {
  readonly type: ColumnType;
  width: Width;
  /** Rows that have never been written are zero. */
  values: Values;
  dictionary?: KeyTable;
  /** The rows that it has room for, and that may have been written. */
  private count = 0;
  /** The dictionary's memory when it was last known to hold nothing unused. */
  private tidyMemory = 0;

  /** One made from another thread's data can only read, and overwrite numbers. It needs no freeing. */
  constructor({ type, width, values, dictionary }: ColumnData) {
    this.type = type;
    this.width = width;
    this.values = values;
    this.dictionary = dictionary instanceof KeyTable
      ? dictionary
      : dictionary && new KeyTable({ list: dictionary });
  }

  static empty(type: ColumnType, { shared = false, narrow }: ColumnOptions = {}): StoredColumn {
    const width = narrow ? 1 : packedSize(type) as Width;
    const dictionary = isSlice(type) ? emptyDictionary(shared) : undefined;
    return new StoredColumn({ type, width, values: newValues(width, 0, { shared }), dictionary });
  }

  get data(): ColumnData {
    const { type, width, values, dictionary } = this;
    return { type, width, values, dictionary: dictionary?.list };
  }

  get fullWidth(): Width {
    return packedSize(this.type) as Width;
  }

  /** The elements of `values` that one row takes. */
  get wordsEach(): 1 | 2 {
    return this.width === 8 ? 2 : 1;
  }

  /** The values of an F column of full width. The view lasts until the column grows. */
  get doubles(): Float64Array {
    return new Float64Array(this.values.buffer);
  }

  /** The bytes in use. */
  get memory(): number {
    return this.count * this.width + (this.dictionary?.memory ?? 0);
  }

  reserve(count: number): void {
    this.values = grown(this.values, count * this.wordsEach);
    this.count = Math.max(this.count, count);
  }

  /** Takes other values, of `count` rows and the given width, and frees its own. */
  replace(values: Values, count: number, width = this.width): void {
    free(this.values);
    this.values = values;
    this.count = count;
    this.width = width;
  }

  /** Makes its values at least this wide. At its full width, any value can be stored in any row. */
  widen(width = this.fullWidth): void {
    if (width <= this.width) return;
    const { type, count, values: old } = this;
    const values = newValues(width, count, { shared: isShared(old) });
    inPieces(0, count, (from, to) => widenValues(type, old, from, to, { values, width }));
    this.replace(values, count, width);
  }

  /** The most that its rows so far would grow by, to be as wide as `count` more cells. */
  wideningFor(cell: number, stride: number, count: number): number {
    if (this.width === this.fullWidth) return 0;
    const width = this.dictionary === undefined
      ? narrowCells(this.type, cell, stride, count, packed)
      : widthOf(this.dictionary.size + count);
    return Math.max(width - this.width, 0) * this.count;
  }

  /** Stores `count` cells in consecutive rows, which must have been reserved. */
  write(first: number, cell: number, stride: number, count: number): void {
    if (this.dictionary !== undefined) {
      this.dictionary.intern(cell, stride, count, packed);
      this.widen(widthOf(this.dictionary.size - 1));
    } else if (this.width < 8) {
      this.widen(narrowCells(this.type, cell, stride, count, packed));
    }
    const { values } = this;
    if (this.width < 8) return values.set(packed.subarray(0, count), first);
    for (let row = first; row < first + count; row++, cell += stride) {
      values[row * 2] = words[cell >> 2];
      values[row * 2 + 1] = words[(cell >> 2) + 1];
    }
  }

  /** Stores values of full width, such as a snapshot has, in consecutive rows that have been reserved. */
  writeFull(first: number, full: Int32Array): void {
    const each = this.fullWidth / 4;
    for (let from = 0; from < full.length; from += MOST_ROWS * each, first += MOST_ROWS) {
      const batch = full.subarray(from, from + MOST_ROWS * each);
      if (each === 1) {
        this.widen(widthOfWords(this.type, batch));
        this.values.set(batch, first);
      } else {
        const cells = scratch.reserveCells(MOST_ROWS);
        words.set(batch, cells >> 2);
        this.write(first, cells, CELL_SIZE, batch.length / each);
        scratch.top = cells;
      }
    }
  }

  /** The values of some rows at full width. */
  readFull(rows: Int32Array): Values {
    const { type, width, fullWidth } = this;
    const some = gathered(this, rows);
    if (width === fullWidth) return some;
    const values = newValues(fullWidth, rows.length, { shared: false });
    widenValues(type, some, 0, rows.length, { values, width: fullWidth });
    free(some);
    return values;
  }

  /** Fills a cell from each of `rows`. Strings go to the scratch area. */
  read(rows: Int32Array, cell: number, stride: number): void {
    const { values, dictionary, type, width } = this;
    if (width === 8) {
      for (let index = 0; index < rows.length; index++, cell += stride) {
        setSlice(cell, values[rows[index] * 2], values[rows[index] * 2 + 1]);
      }
      return;
    }
    gather(width, values, rows, packed);
    if (dictionary !== undefined) {
      return dictionary.loadEach(packed.subarray(0, rows.length), cell, stride);
    }
    const shift = signShift(type, width);
    const signMask = isSigned(type) ? -1 : 0;
    for (let index = 0; index < rows.length; index++, cell += stride) {
      const value = packed[index] << shift >> shift;
      if (type === "F") doubles[cell >> 3] = value / FLOAT_SCALE;
      else setSlice(cell, value, (value >> 31) & signMask);
    }
  }

  /** One number, or one string's id. */
  valueAt(row: number): Integer {
    const { values, type, width } = this;
    if (width < 8) {
      if (!isSigned(type)) return values[row] >>> 0;
      const shift = signShift(type, width);
      return (values[row] << shift >> shift) / (type === "F" ? FLOAT_SCALE : 1);
    }
    const [low, high] = [values[row * 2], values[row * 2 + 1]];
    if (type !== "F") return type === "L" ? joinUnsigned(low, high) : joinSigned(low, high);
    doubleWords[0] = low;
    doubleWords[1] = high;
    return double[0];
  }

  /** Stores one number, which is in its type's range, or one string's id. */
  setValue(row: number, value: Integer): void {
    this.widen();
    const { values } = this;
    if (this.width < 8) {
      values[row] = value as number;
    } else if (this.type === "F") {
      double[0] = value as number;
      values[row * 2] = doubleWords[0];
      values[row * 2 + 1] = doubleWords[1];
    } else {
      values[row * 2] = lowWord(value);
      values[row * 2 + 1] = highWord(value);
    }
  }

  /** Keeps only `rows`, in that order. */
  *rearrange(rows: Int32Array): Work {
    const values = newValues(this.width, rows.length, { shared: isShared(this.values) });
    gather(this.width, this.values, rows, values);
    this.replace(values, rows.length);
    yield;
    yield* this.dropUnusedStrings();
  }

  /** Drops the strings that no row holds any more, once there may be many. */
  tidy(): void {
    const memory = this.dictionary?.memory ?? 0;
    if (memory > this.tidyMemory * 2 + this.count * 4 + LEAST_GARBAGE) {
      finish(this.dropUnusedStrings());
    }
  }

  /** It numbers the others afresh. */
  *dropUnusedStrings(): Work {
    const { values, dictionary, count } = this;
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

  free(): void {
    free(this.values);
    this.dictionary?.free();
  }
}
