/** Runs a scan on a database that it has been granted. */
import type { Node } from "../../core/expr/mod.ts";
import { free, identityOrder, sharedArray } from "../../core/keys/mod.ts";
import { ToolError } from "../../core/messages/mod.ts";
import { keepKeys } from "../keep_keys.ts";
import { cluster } from "../table/cluster.ts";
import { rewrite } from "../table/rewrite.ts";
import { cut, keyRanges, type Range } from "../table/runs.ts";
import { Table } from "../table/table.ts";
import { lend } from "../threads/loan.ts";
import { onWorkers, type Threads } from "../threads/threads.ts";
import { Vector } from "../vector.ts";
import { type BoundScan, mayChange } from "./bind.ts";
import type { Progress } from "./compile.ts";
import { nodesPerKey, writtenBy } from "./effects.ts";
import { lookUpKeys } from "./lookup.ts";
import { SCAN_KEYS } from "./parallel.ts";
import { planReductions, reduce } from "./reductions.ts";
import type { ExportResults } from "./results.ts";
import { Walker } from "./walker.ts";

/** Gives every key a run in the tables that the scan walks, and a row in each vector. */
export async function clusterWalked(
  { database, context }: BoundScan,
  threads: Threads,
): Promise<void> {
  const keyCount = database.keys.size;
  for (const part of database.keyedParts) if (part instanceof Vector) part.extend(keyCount);
  for (const table of context.walked) await cluster(table, keyCount, threads);
}

/** Gives the database the shape that the scan's code will count on. Returns the nodes of its rules. */
async function prepare(scan: BoundScan, threads: Threads): Promise<Node[]> {
  const { columns, thinned } = scan.context;
  await clusterWalked(scan, threads);
  for (const table of thinned) table.deleted = sharedArray(Uint8Array, table.store.count);
  const nodes = nodesPerKey(scan);
  for (const variable of new Set(writtenBy(nodes))) {
    const place = columns.placeOf(variable);
    if (place === undefined) continue;
    columns.written.add(place.column);
    place.column.widen();
    place.part.isEdited = true;
    if (place.part instanceof Table) place.part.noteWrite(place.index);
  }
  return nodes;
}

/** Removes the rows and keys that the scan has flagged. */
async function removeDeleted(scan: BoundScan, threads: Threads): Promise<void> {
  const { database, deletedKeys, context: { thinned } } = scan;
  try {
    if (deletedKeys?.includes(1)) {
      if (database.journal !== undefined) database.journal.isBehind = true;
      const kept = identityOrder(database.keys.size).filter((key) => deletedKeys[key] === 0);
      return await keepKeys(database, kept, threads);
    }
    for (const table of [...thinned].filter(({ deleted }) => deleted?.includes(1))) {
      table.isEdited = true;
      await rewrite(table, threads);
    }
  } finally {
    if (deletedKeys !== undefined) free(deletedKeys);
    for (const table of thinned) {
      if (table.deleted !== undefined) free(table.deleted);
      table.deleted = undefined;
    }
  }
}

class ScanRun {
  private readonly walker: Walker;
  private readonly changes: boolean;

  constructor(
    private readonly scan: BoundScan,
    private readonly results: ExportResults | undefined,
    private readonly threads: Threads,
    private readonly pause: () => Promise<boolean>,
  ) {
    this.changes = scan.module !== undefined || mayChange(scan.plan);
    this.walker = new Walker(scan, results);
  }

  async run(nodes: readonly Node[]): Promise<Progress> {
    const { walker, scan: { database, context: { columns: { variables } } } } = this;
    const { store, isSet } = database.variables;
    variables.forEach((variable, index) => variable.load(store.columns[index]));
    try {
      walker.step("begin");
      await this.walkKeys(nodes);
      walker.progress.key = database.keys.size;
      walker.step("finish");
      return walker.progress;
    } finally {
      for (const [index, variable] of variables.entries()) {
        if (!variable.isWritten) continue;
        variable.save(store.columns[index]);
        isSet[0] = 1;
        database.variables.isEdited = true;
      }
      if (this.changes) store.tidy();
      walker.dispose();
    }
  }

  private async walkKeys(nodes: readonly Node[]): Promise<void> {
    const { scan, threads, walker: { progress }, results } = this;
    const { database, plan, context: { columns: { variables }, walked } } = scan;
    const ids = lookUpKeys(scan);
    if (ids !== undefined) {
      for (const id of ids) if (!await this.walk([id, id + 1])) return;
      return;
    }
    const keyCount = database.keys.size;
    const rows = [...walked].reduce((sum, { rowCount }) => sum + rowCount, keyCount);
    const reductions = threads.countFor(rows) > 1 ? planReductions(scan, nodes) : undefined;
    const workers = reductions === undefined ? [] : await threads.workersFor(rows);
    if (reductions === undefined || workers.length === 0) {
      return void await this.walk([0, keyCount]);
    }

    const values = variables.map(({ value }) => value);
    const shared = {
      loan: lend(database),
      plan,
      deletedKeys: scan.deletedKeys,
      reductions,
      values,
    };
    const [largest] = [...walked].sort((first, second) => second.rowCount - first.rowCount);
    // A worker holds the rows that it exports until its part is done.
    const exportsRows = plan.exports && scan.own.scope.table.kind !== "var";
    const partRows = exportsRows ? threads.partRows : threads.longPartFor(rows);
    const ranges = largest ? keyRanges(largest.runs, partRows) : cut([0, keyCount], partRows);
    for await (const done of onWorkers(workers, SCAN_KEYS, shared, ranges)) {
      variables.forEach((variable, index) =>
        reduce(variable, reductions[index], done.outcomes[index])
      );
      for (const doubt of done.doubts) scan.context.doubts.add(doubt);
      progress.keys += done.keys;
      progress.rows += done.rows;
      for (const frames of done.frames) results!.addFrames(frames);
      if (done.failure) throw new ToolError(done.failure.exitCode, done.failure.message);
      if (!await this.goesOn() || !await this.walk(done.rest)) return;
    }
  }

  /** Walks a range of keys on this thread, and returns whether the scan is to go on. */
  private async walk([from, to]: Range): Promise<boolean> {
    const { walker, walker: { progress }, scan: { database, module, context: { columns } } } = this;
    progress.key = from;
    progress.end = to;
    while (progress.key < to) {
      walker.step("walk");
      if (module !== undefined) database.tidy();
      else for (const column of columns.written) column.tidy();
      if (!await this.goesOn()) return false;
    }
    return true;
  }

  private async goesOn(): Promise<boolean> {
    return (await this.pause() && !this.results?.isComplete) || this.changes;
  }
}

/**
 * `pause` is awaited between runs of keys, and says whether the client is still there. A scan that
 * changes the database goes on without it, so that the outcome does not depend on when it left.
 */
export async function runScan(
  scan: BoundScan,
  results: ExportResults | undefined,
  threads: Threads,
  pause: () => Promise<boolean>,
): Promise<Progress> {
  try {
    const nodes = await prepare(scan, threads);
    return await new ScanRun(scan, results, threads, pause).run(nodes);
  } finally {
    scan.context.columns.dispose();
    await removeDeleted(scan, threads);
  }
}
