/** Remembers the ids of keys that are small integers, so that most rows need no hashing. */
import { words } from "../memory/mod.ts";
import { cellOf, type Rows } from "../values/mod.ts";

/** A code with the integer at `word` as one more digit, or -1 if that does not fit. */
function withDigit(code: number, base: number, word: number): number {
  const digit = words[word];
  return (words[word + 1] | digit >> 31 | code >> 31) === 0 && digit < base
    ? Math.imul(code, base) + digit | 0
    : -1;
}

function addDigits(codes: Int32Array, base: number, word: number, { stride, count }: Rows): void {
  for (let row = 0; row < count; row++, word += stride >> 2) {
    codes[row] = withDigit(codes[row], base, word);
  }
}

/**
 * Turns codes into ids from `row` on, with the column at `word` as their last digit. Returns the first
 * row whose key is not remembered, and leaves its code there.
 */
function recall(
  known: Int32Array,
  codes: Int32Array,
  base: number,
  word: number,
  rows: Rows,
  row: number,
): number {
  const step = rows.stride >> 2;
  const { count } = rows;
  for (word += row * step; row < count; row++, word += step) {
    const code = withDigit(codes[row], base, word);
    const id = code < 0 ? 0 : known[code];
    codes[row] = id === 0 ? code : id - 1;
    if (id === 0) break;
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
    const last = columns.length - 1;
    const wordOf = (index: number) => cellOf(rows, 0, columns[index]) >> 2;
    for (let index = 0; index < last; index++) addDigits(ids, limits[index], wordOf(index), rows);
    for (let row = 0; row < rows.count; row++) {
      row = recall(known, ids, limits[last], wordOf(last), rows, row);
      if (row === rows.count) break;
      const id = keys.idOf(cellOf(rows, row, 0));
      if (ids[row] >= 0) known[ids[row]] = id + 1;
      ids[row] = id;
    }
  }
}
