/** Remembers the ids of keys that are small integers, so that most rows need no hashing. */
import { words } from "../memory/mod.ts";
import { cellOf, type Rows } from "../values/mod.ts";

/** Makes `codes` one number for each row, with the column at `word` as its last digit. */
function addDigits(codes: Int32Array, base: number, word: number, { stride, count }: Rows): void {
  for (let row = 0; row < count; row++, word += stride >> 2) {
    const digit = words[word];
    const fits = words[word + 1] === 0 && digit >= 0 && digit < base && codes[row] >= 0;
    codes[row] = fits ? Math.imul(codes[row], base) + digit | 0 : -1;
  }
}

/** Turns codes into ids from `row` on, and returns the first row whose key is not remembered. */
function recall(known: Int32Array, codes: Int32Array, row: number, count: number): number {
  for (; row < count; row++) {
    const code = codes[row];
    if (code < 0 || known[code] === 0) break;
    codes[row] = known[code] - 1;
  }
  return row;
}

export class KeyMemo {
  /** For each code, one more than the id of its key. */
  private readonly known: Int32Array;

  /** A key is remembered if each of its integer `columns` is below its limit, and not negative. */
  constructor(
    private readonly columns: readonly number[],
    private readonly limits: readonly number[],
  ) {
    this.known = new Int32Array(limits.reduce((product, limit) => product * limit, 1));
  }

  /** Fills `ids`. `keys` gives the id of the key in the row at an address, where none is remembered. */
  identify(rows: Rows, ids: Int32Array, keys: { idOf(row: number): number }): void {
    const { known, columns, limits } = this;
    ids.fill(0, 0, rows.count);
    for (let index = 0; index < columns.length; index++) {
      addDigits(ids, limits[index], cellOf(rows, 0, columns[index]) >> 2, rows);
    }
    for (let row = recall(known, ids, 0, rows.count); row < rows.count;) {
      const id = keys.idOf(cellOf(rows, row, 0));
      if (ids[row] >= 0) known[ids[row]] = id + 1;
      ids[row] = id;
      row = recall(known, ids, row + 1, rows.count);
    }
  }
}
