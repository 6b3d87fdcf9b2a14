/** Orders and cuts the rows of a report. */
import type { SortOptions } from "../keys/mod.ts";
import { drainSorted, RowStore } from "../store/mod.ts";
import { type Column, requireName, type Rows } from "../values/mod.ts";
import { COUNT_COLUMN, termOf } from "./_terms.ts";

export interface GroupOrder {
  /** A column is a title, such as `bytes.sum`, or is written as it was asked for: `SUM:bytes`. */
  readonly sort?: SortOptions & { readonly columns: readonly string[] };
  /** How many groups to keep. Without `sort`, those with the largest Count. */
  readonly top?: number;
}

function placeOf(word: string, output: readonly Column[]): number {
  const term = termOf(word);
  return requireName(output, term ? `${term.name}.${term.aggregate.figures[0]}` : word);
}

/** The places of the columns to sort by. It refuses a name that the output lacks. */
export function sortColumns(output: readonly Column[], { sort }: GroupOrder): number[] {
  return sort?.columns.map((word) => placeOf(word, output)) ??
    [output.findLastIndex(({ name }) => name === COUNT_COLUMN.name)];
}

function* sorted(
  batches: Iterable<Rows>,
  output: readonly Column[],
  columns: readonly number[],
  { sort = { descending: true, columns: [] }, top }: GroupOrder,
): Generator<Rows> {
  const store = RowStore.empty(output.map(({ type }) => type));
  for (const rows of batches) store.append(rows);
  const isNullable = columns.some((column) => output[column].isNullable);
  yield* drainSorted(store, columns, { ...sort, isNullable }, top);
}

/** Groups that tie keep their order. A wrong name is refused at once, before any batch is taken. */
export function orderGroups(
  batches: Iterable<Rows>,
  output: readonly Column[],
  order: GroupOrder,
): Iterable<Rows> {
  if (order.sort === undefined && order.top === undefined) return batches;
  return sorted(batches, output, sortColumns(output, order), order);
}
