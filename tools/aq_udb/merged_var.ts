import { warn } from "../../core/messages/mod.ts";
import { wrapWarning } from "../../core/udb/merger.ts";
import type { TableSchema } from "../../core/udb/mod.ts";
import type { Rows } from "../../core/values/mod.ts";
import { Vector } from "../../server/vector.ts";

/** Merges the servers' rows of Var, which have the columns at `places`, as an import into a vector would. */
export async function* mergedVar(
  variables: TableSchema,
  places: readonly number[],
  batches: AsyncIterable<Rows>,
): AsyncGenerator<Rows> {
  const columns = places.map((place) => variables.columns[place]);
  const merged = new Vector({ ...variables, columns });
  merged.extend(1);
  const wrapped = new Set<string>();
  for await (const rows of batches) {
    for (const name of merged.add(rows, new Int32Array(rows.count))) wrapped.add(name);
  }
  for (const name of wrapped) warn(wrapWarning("var", name));
  if (merged.isSet[0]) yield* merged.store.read(Int32Array.of(0));
}
