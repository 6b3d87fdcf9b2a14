/**
 * An import with `once=`, which counts whole or not at all. Its rows wait on disk until the client has
 * sent the last, and are then stored while nobody else has the database.
 */
import { openSpool } from "../../core/io/mod.ts";
import { bytes } from "../../core/memory/mod.ts";
import type { ImportPlan, Results, Subject } from "../../core/udb/mod.ts";
import type { Catalog } from "../catalog.ts";
import type { Client } from "../client.ts";
import type { Database } from "../database.ts";
import { crashPoint } from "../durable/crash_point.ts";
import type { Journal } from "../durable/journal.ts";
import type { ImportModule } from "../modules/import_module.ts";
import { readDatabase, readHeader, writeDatabase } from "../snapshot/layout.ts";
import { SectionReader, SectionWriter } from "../snapshot/sections.ts";
import type { Threads } from "../threads/threads.ts";
import { nextRows, WrapWarnings } from "./arrival.ts";
import { Import } from "./import.ts";
import { FrameSpool, spoolFailure } from "./spool.ts";

/** A copy of a database on disk, to go back to. */
class Backup {
  private constructor(private readonly file: Deno.FsFile, private readonly database: Database) {}

  static async of(database: Database, folder: string, threads: Threads): Promise<Backup> {
    using cleanup = new DisposableStack();
    try {
      const file = cleanup.use(openSpool({ dir: folder, prefix: "spool-" }));
      await writeDatabase(await SectionWriter.begin(file), database, { stamp: "" }, threads);
      cleanup.move();
      return new Backup(file, database);
    } catch (error) {
      throw spoolFailure(folder, error);
    }
  }

  async restore(): Promise<void> {
    await this.file.seek(0, Deno.SeekMode.Start);
    const reader = await SectionReader.begin(this.file);
    this.database.empty();
    await readDatabase(reader, await readHeader(reader), this.database);
  }

  [Symbol.dispose](): void {
    this.file.close();
  }
}

class OnceImport {
  private readonly module?: ImportModule;
  private readonly job: Import;
  private readonly spool: FrameSpool;
  private readonly threads: Threads;
  private rowCount = 0;

  constructor(
    private readonly catalog: Catalog,
    private readonly client: Client,
    private readonly subject: Subject,
    private readonly plan: ImportPlan,
    private readonly tag: string,
  ) {
    this.module = client.module.takeForImport();
    this.job = new Import(catalog.require(subject), plan, this.module);
    this.spool = new FrameSpool(client.folder);
    this.threads = client.threadsFor(subject);
  }

  async run(): Promise<Results["import"]> {
    const { catalog, client, subject, job } = this;
    // While another import is being stored, its tag may yet be taken back.
    const isSkipped = await catalog.hold(subject.database, false, () => this.isTaken);
    for (let frame; (frame = await nextRows(client.frames, job)) !== undefined;) {
      if (!isSkipped) {
        this.rowCount += job.read(frame).count;
        this.spool.add(frame);
      }
      await this.threads.pace.breathe();
    }
    return await catalog.hold(subject.database, true, async () => {
      job.requireSame(catalog, subject.database, isSkipped && !this.isTaken);
      if (!this.isTaken) await this.storeWhole();
      else this.warnOfSkip();
      return { applied: job.applied };
    });
  }

  [Symbol.dispose](): void {
    this.job.free();
    this.spool[Symbol.dispose]();
  }

  private get isTaken(): boolean {
    return this.job.database.tagsOf(this.plan.table).has(this.tag);
  }

  private warnOfSkip(): void {
    const message = `${this.subject.database}:${this.job.table.name} has taken the tag ` +
      `${JSON.stringify(this.tag)} already, so the import is skipped`;
    this.client.outbox.say({ type: "warning", message });
  }

  /** Rows that surely fit need no backup: once they are in the journal, hardly anything can fail. */
  private async storeWhole(): Promise<void> {
    const { catalog, client, subject, module, threads, job, job: { database } } = this;
    const { journal } = database;
    const commit = () => client.keeper.commit(subject, database);
    await commit();
    const isSure = module === undefined && job.surelyFits(catalog, this.rowCount, this.spool.size);
    using backup = isSure ? undefined : await Backup.of(database, client.folder, threads);
    const forget = journal?.savepoint();
    let isTouched = false;
    try {
      if (journal !== undefined && module === undefined) await this.writeAhead(journal);
      isTouched = true;
      await this.storeRows(isSure);
      database.tagsOf(this.plan.table).add(this.tag);
      if (journal !== undefined && module !== undefined) journal.isBehind = true;
      await commit();
    } catch (error) {
      const isAsBefore = !isTouched || await backup?.restore().then(() => true, () => false);
      forget?.();
      if (!isAsBefore) await this.takeBackWithoutBackup();
      throw error;
    }
  }

  /** For a disk that fails at the commit, or a system that refuses memory which it seemed to have. */
  private async takeBackWithoutBackup(): Promise<void> {
    const { client: { keeper, outbox }, subject, job: { database: { journal } } } = this;
    if (journal !== undefined) return await keeper.reload(subject, journal);
    const message = `the import could not be taken back, so ${subject.database} has part of it`;
    outbox.say({ type: "warning", message });
  }

  private async writeAhead(journal: Journal): Promise<void> {
    const { plan: { table, only }, tag } = this;
    const noted = { table, only };
    for (const { start, end } of this.spool.frames()) {
      journal.noteRows(noted, bytes.subarray(start, end));
      await this.threads.pace.breathe();
    }
    journal.noteChange({ type: "tag", table, tag });
    // A fold would keep neither the rows nor the tag, since the database has neither yet.
    journal.requireNoted();
    journal.syncEarly();
  }

  private async storeRows(isSure: boolean): Promise<void> {
    const { catalog, job } = this;
    const warnings = new WrapWarnings(job, this.client.outbox);
    for (const frame of this.spool.frames()) {
      const rows = job.read(frame);
      warnings.add(
        isSure ? job.store(rows) : job.storeWithin(catalog, rows, frame.end - frame.start),
      );
      crashPoint("apply");
      await this.threads.pace.breathe();
    }
    this.module?.finish(job.database);
  }
}

export async function receiveOnce(
  catalog: Catalog,
  client: Client,
  subject: Subject,
  plan: ImportPlan,
  tag: string,
): Promise<Results["import"]> {
  using once = new OnceImport(catalog, client, subject, plan, tag);
  return await once.run();
}
