/** An import as it arrives. The database is held for one batch at a time, so imports run side by side. */
import { bytes } from "../../core/memory/mod.ts";
import { frameContents, type ImportPlan, type Results, type Subject } from "../../core/udb/mod.ts";
import type { Rows } from "../../core/values/mod.ts";
import type { Catalog } from "../catalog.ts";
import type { Client } from "../client.ts";
import { Pace } from "../pace.ts";
import { nextRows, WrapWarnings } from "./arrival.ts";
import { Import } from "./import.ts";

const ROWS_PER_REPORT = 100_000;

export async function receiveImport(
  catalog: Catalog,
  client: Client,
  subject: Subject,
  plan: ImportPlan,
): Promise<Results["import"]> {
  const { frames, outbox, module: loaded } = client;
  const module = loaded.takeForImport();
  const job = new Import(catalog.require(subject), plan, module);
  const { database } = job;
  const warnings = new WrapWarnings(job, outbox);
  const pace = new Pace();
  const holding = <Result>(work: () => Result) =>
    catalog.hold(subject.database, true, () => {
      job.requireSame(catalog, subject.database);
      // What a module does cannot be replayed.
      if (module !== undefined && database.journal !== undefined) database.journal.isBehind = true;
      return work();
    });
  const commit = () => client.keeper.commit(subject, database);
  // Other imports may come between two batches, so the journal gets only the rows that were let in.
  const noted = { table: plan.table };
  const noteRows = (admitted: Rows, whole: Uint8Array) => {
    if (admitted.count === 0) return;
    const contents = plan.only === undefined ? [whole] : frameContents(job.types, admitted);
    for (const content of contents) database.journal!.noteRows(noted, content);
  };
  const report = () => outbox.say({ type: "progress", applied: job.applied });
  const warnOfUnkept = () => {
    if (job.applied === 0 || catalog.databases.get(subject.database) !== database) return;
    const message = "the rows applied are in memory only, until a later change reaches the disk";
    outbox.say({ type: "warning", message });
  };
  let reportedAt = 0;
  try {
    for (let frame; (frame = await nextRows(frames, job)) !== undefined; await pace.breathe()) {
      const rows = job.read(frame);
      const whole = bytes.subarray(frame.start, frame.end);
      const wrapped = await holding(() => {
        const isNoted = database.journal?.isBehind === false;
        const before = isNoted ? (admitted: Rows) => noteRows(admitted, whole) : undefined;
        return job.storeWithin(catalog, rows, whole.length, before);
      });
      warnings.add(wrapped);
      if (!frames.hasMore || job.applied - reportedAt > ROWS_PER_REPORT) {
        reportedAt = job.applied;
        report();
      }
    }
    if (module !== undefined) await holding(() => module.finish(catalog.require(subject)));
    if (database.journal !== undefined) await holding(commit);
    return { applied: job.applied };
  } catch (error) {
    // The client is told how many rows were applied, so those must last too.
    if (database.journal !== undefined) await holding(commit).catch(warnOfUnkept);
    throw error;
  } finally {
    report();
    job.free();
  }
}
