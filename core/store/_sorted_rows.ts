/** Reading stored rows in order, once. */
import { finish, free, type SortOptions } from "../keys/mod.ts";
import type { Rows } from "../values/mod.ts";
import type { RowStore } from "./_row_store.ts";

/** The first `top` rows of a store in a stable order. The store is then freed. */
export function* drainSorted(
  store: RowStore,
  columns: readonly number[],
  options: SortOptions,
  top?: number,
): Generator<Rows> {
  const order = finish(store.sorted(columns, options));
  try {
    yield* store.read(order.subarray(0, top));
  } finally {
    free(order);
    store.free();
  }
}
