import { KeyCodec } from "../keys/key_codec.ts";
import { LOWER, scratch, translate, words } from "../memory/mod.ts";
import { CELL_SIZE, cellOf, copyCells, type Rows, setSlice } from "../values/mod.ts";
import type { JoinPlan } from "./_plan.ts";

/** Makes one byte string of the keys of a row, from either side of a join. */
export class KeyMaker {
  /** The places of the keys in a row that holds nothing else. */
  readonly inOrder: readonly number[];
  private readonly codec: KeyCodec;
  private readonly folds: boolean;

  constructor({ types, keys, ignoreCase }: JoinPlan) {
    this.inOrder = keys.map((_, index) => index);
    this.codec = new KeyCodec(keys.map((column) => types[column]));
    this.folds = ignoreCase && this.codec.types.includes("S");
  }

  /** The keys of rows that have them in `columns`, as one column, which may be in the scratch area. */
  keysOf(rows: Rows, columns: readonly number[]): Rows {
    if (!this.folds) return this.codec.encode(rows, columns);
    return this.codec.encode(this.folded(rows, columns), this.inOrder);
  }

  private folded(rows: Rows, columns: readonly number[]): Rows {
    const start = scratch.reserveCells(rows.count * columns.length);
    const folded = { start, stride: columns.length * CELL_SIZE, count: rows.count };
    for (let index = 0; index < columns.length; index++) {
      const isString = this.codec.types[index] === "S";
      for (let row = 0; row < rows.count; row++) {
        const from = cellOf(rows, row, columns[index]);
        if (isString) foldCell(from, cellOf(folded, row, index));
        else copyCells(from, cellOf(folded, row, index));
      }
    }
    return folded;
  }
}

function foldCell(from: number, to: number): void {
  const start = words[from >> 2];
  const end = words[(from >> 2) + 1];
  const copy = scratch.reserve(end - start);
  scratch.top = translate(LOWER, start, end, copy);
  setSlice(to, copy, scratch.top);
}
