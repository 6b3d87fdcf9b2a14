/** Merges the groups of several servers, each of which sends its state in pieces. */
import { deserialize } from "node:v8";
import { KeyCounter } from "../../../core/aggregates/mod.ts";
import { joinBytes } from "../../../core/memory/mod.ts";
import type { ScanDescription } from "../../../core/udb/mod.ts";
import { readCell, type Rows } from "../../../core/values/mod.ts";

export async function* mergedGroups(
  { plan, columns }: NonNullable<ScanDescription["grouping"]>,
  streams: readonly AsyncIterable<Rows>[],
): AsyncGenerator<Rows> {
  const counter = new KeyCounter(plan, columns);
  for (const stream of streams) {
    const pieces: Uint8Array[] = [];
    for await (const rows of stream) pieces.push(readCell("S", rows.start) as Uint8Array);
    counter.merge(deserialize(joinBytes(pieces)));
  }
  yield* counter.report();
}
