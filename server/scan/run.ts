/** Runs a scan on a database that it has been granted. */
import { Exit, RecordError, ToolError } from "../../core/cli/errors.ts";
import { identityOrder } from "../../core/keys/arrays.ts";
import type { Work } from "../../core/keys/work.ts";
import { scratch } from "../../core/memory/arena.ts";
import { shown } from "../../core/memory/text.ts";
import { RowCollector } from "../../core/values/rows.ts";
import { Pace } from "../pace.ts";
import { DELETED } from "../table.ts";
import { type BoundScan, mayChange } from "./bind.ts";
import { compileScan, type Progress } from "./compile.ts";
import type { ExportResults } from "./results.ts";

function recordFailure(
  { database: { keys, codec } }: BoundScan,
  key: number,
  { message }: RecordError,
): ToolError {
  const name = codec.types.join() === "S" && key < keys.size
    ? shown(keys.load(key), scratch.top)
    : `number ${key + 1}`;
  const place = key < keys.size ? `key ${name}` : "Var";
  return new ToolError(
    Exit.inputProcessing,
    `${place}: ${message}; the scan stopped there. Guard the rule with -if to go past such rows`,
  );
}

/** Removes the rows and keys that the scan has marked. */
function* removeDeleted({ database, deletedKeys, context: { thinned } }: BoundScan): Work {
  const { size } = database.keys;
  if (deletedKeys?.includes(1)) {
    return yield* database.keepKeys(identityOrder(size).filter((key) => deletedKeys[key] === 0));
  }
  for (const table of thinned) {
    if (table.owners.subarray(0, table.store.count).includes(DELETED)) {
      yield* table.keep(identityOrder(size), size);
    }
  }
}

/**
 * `pause` is awaited between runs of keys, and says whether the client is still there. A scan that
 * changes the database goes on without it, so that the outcome does not depend on when it left.
 */
export async function runScan(
  scan: BoundScan,
  results: ExportResults | undefined,
  pause: () => Promise<boolean>,
): Promise<Progress> {
  const { database } = scan;
  const changes = scan.module !== undefined || mayChange(scan.plan);
  const progress: Progress = { key: 0, keys: 0, rows: 0 };
  const collector = results && new RowCollector(scan.exported.length, (rows) => results.add(rows));
  const compiled = compileScan(scan, progress, collector);
  /** Other requests share the scratch area, so nothing may be left in it between steps. */
  const step = (action: () => void) => {
    try {
      action();
    } catch (error) {
      throw error instanceof RecordError ? recordFailure(scan, progress.key, error) : error;
    } finally {
      compiled.settle();
      results?.flush();
      scan.module?.flush();
    }
  };
  try {
    step(compiled.begin);
    while (progress.key < database.keys.size) {
      step(compiled.walk);
      if (changes) database.tidy();
      const isWanted = await pause() && !results?.isComplete;
      if (!isWanted && !changes) break;
    }
    step(compiled.finish);
    return progress;
  } finally {
    compiled.save();
    compiled.dispose();
    collector?.dispose();
    await new Pace().run(removeDeleted(scan));
  }
}
