/** Sorting a column of text, such as prices with their currency sign, by the numbers in it. */
import { type Notation, numberIn } from "../formats/mod.ts";
import { type RowOrder, rowOrder } from "../keys/merge.ts";
import type { SortOptions } from "../keys/mod.ts";
import { allocate, bytes, doubles, MINUS, words } from "../memory/mod.ts";
import { warnOnce } from "../messages/mod.ts";
import {
  CELL_SIZE,
  type Column,
  type ColumnType,
  isMissingMarker,
  storeMissing,
} from "../values/mod.ts";

export interface SortKey {
  readonly column: number;
  /** Present where the column is text that is ordered by its value. */
  readonly notation?: Notation;
}

/** The type that a key is compared as. */
export function keyType({ column, notation }: SortKey, columns: readonly Column[]): ColumnType {
  return notation === undefined ? columns[column].type : "F";
}

/** Fills the cell `to` with the value of the text in the cell `from`. */
export function storeValue(notation: Notation, { name }: Column, from: number, to: number): void {
  const [start, end] = [words[from >> 2], words[(from >> 2) + 1]];
  const value = numberIn(notation, start, end);
  if (value !== undefined) return void (doubles[to >> 3] = value);
  storeMissing(to);
  const isBlank = end - start === Number(bytes[start] === MINUS) || start === end;
  if (isBlank || isMissingMarker(start, end)) return;
  warnOnce(
    `warning: column ${name} is sorted by value, and its text that is no number comes last; ` +
      `to sort it all as text, give -d with s:${name}`,
  );
}

/** The order of rows with these columns, the same that a sort in memory gives them. */
export function orderBy(
  keys: readonly SortKey[],
  columns: readonly Column[],
  options: SortOptions,
): RowOrder {
  const types = columns.map(({ type }) => type);
  if (keys.every(({ notation }) => notation === undefined)) {
    return rowOrder(types, keys.map(({ column }) => column), options);
  }
  const cells = allocate(2 * CELL_SIZE).start;
  const byValue = rowOrder(["F"], [0], options);
  const orders = keys.map(({ column, notation }): RowOrder => {
    if (notation === undefined) return rowOrder(types, [column], options);
    return (first, second) => {
      storeValue(notation, columns[column], first + column * CELL_SIZE, cells);
      storeValue(notation, columns[column], second + column * CELL_SIZE, cells + CELL_SIZE);
      return byValue(cells, cells + CELL_SIZE);
    };
  });
  return (first, second) => orders.reduce((result, order) => result || order(first, second), 0);
}
