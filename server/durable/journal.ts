/**
 * Keeps one durable database on disk: as a checkpoint, which is a snapshot, and a journal of the changes
 * since.
 */
import { statOf } from "../../core/io/stat.ts";
import { causeOf, debugging, Exit, ToolError } from "../../core/messages/mod.ts";
import { type ImportPlan, type Placement, randomHex } from "../../core/udb/mod.ts";
import { createDraft, remove, syncFolder } from "../snapshot/drafts.ts";
import type { Home } from "../snapshot/ownership.ts";
import { SectionWriter } from "../snapshot/sections.ts";
import { crashPoint } from "./crash_point.ts";
import type { Change, Entry } from "./entries.ts";
import { checkpointPath, type JournalHeader, removeOrphans } from "./files.ts";
import { Kind, RecordWriter } from "./records.ts";

/** A journal is folded once it is longer than this, and than its checkpoint. */
const LEAST_FOLDED = debugging("parts") ? 2048 : 16 * 1024 * 1024;
/** A long import has the disk write this much at a time, so that little is left for its commit. */
const EARLY_SYNC_SIZE = 32 * 1024 * 1024;

/** The database, as a fold needs it. */
export interface Contents {
  readonly placement: Placement;
  write(writer: SectionWriter, stamp: string, savedBy: Home): Promise<void>;
  /** Called once all that `write` has written is on disk. */
  markKept(): void;
}

export interface Site {
  readonly folder: string;
  /** What the paths of the database's files start with. */
  readonly stem: string;
  readonly home: Home;
}

/** A journal on disk, and the size of its checkpoint. */
export interface Generation {
  readonly path: string;
  readonly id: string;
  readonly writer: RecordWriter;
  readonly checkpointSize: number;
}

export class Journal {
  /** Whether the database has changes that no record tells, so that only a fold can keep them. */
  isBehind: boolean;
  /** The import that the last record of rows was of. */
  private importing?: ImportPlan;
  /** What replaying the orderings would cost, in bytes of rows. */
  private extraWeight = 0;
  /** The weight that the journal must pass before a fold that has failed is tried again. */
  private retryWeight = 0;
  private earlySync?: Promise<void>;
  private syncedSize = 0;
  private lastFailure?: unknown;

  /** Without `current`, nothing is on disk until the first commit. */
  constructor(private readonly site: Site, private current?: Generation) {
    this.isBehind = current === undefined;
  }

  isDueToFold(): boolean {
    const { current, weight, retryWeight } = this;
    return weight > Math.max(LEAST_FOLDED, current?.checkpointSize ?? 0, retryWeight);
  }

  /** Comes before a fold that is due. A disk without room for it is then not filled after each change. */
  putOffFolding(): void {
    this.retryWeight = this.weight * 1.5;
  }

  /** `weight` is what replaying it would cost, in bytes of rows. */
  noteChange(change: Change, weight = 0): void {
    this.extraWeight += weight;
    this.note((writer) => writer.message(change));
  }

  /** Writes the records of a change that has been made. If that fails, the commit will fold. */
  note(write: (writer: RecordWriter) => void): void {
    this.importing = undefined;
    try {
      if (!this.isBehind) write(this.current!.writer);
    } catch (error) {
      this.lastFailure = error;
      this.isBehind = true;
    }
  }

  /** Notes the content of a frame of rows, before they are stored. */
  noteRows(plan: ImportPlan, frame: Uint8Array): void {
    if (this.isBehind) return;
    const { writer } = this.current!;
    try {
      if (this.importing !== plan) writer.message({ type: "import", plan } satisfies Entry);
      this.importing = plan;
      writer.append(Kind.bytes, frame);
    } catch (error) {
      throw this.failure(error);
    }
    const isDue = writer.position.offset > this.syncedSize + EARLY_SYNC_SIZE;
    if (isDue && this.earlySync === undefined) this.syncEarly();
  }

  /** Has the disk write what has been noted, while the server does other work. */
  syncEarly(): void {
    const { path, writer } = this.current!;
    const earlier = this.earlySync;
    this.syncedSize = writer.position.offset;
    const sync = async () => {
      await earlier;
      // The journal's own handle cannot be written while it is being synced.
      using file = Deno.openSync(path, { write: true });
      await file.syncData();
    };
    // The commit's own sync meets any failure again.
    const done: Promise<void> = this.earlySync = sync().catch(() => {}).then(() => {
      if (this.earlySync === done) this.earlySync = undefined;
    });
  }

  /** Throws if a change could not be noted. */
  requireNoted(): void {
    if (this.isBehind) throw this.failure(this.lastFailure);
  }

  /** Returns once all changes so far are on disk. The database must not change meanwhile. */
  async commit(contents: Contents): Promise<void> {
    await this.earlySync;
    this.isBehind ||= this.hasLostFile();
    if (this.isBehind) return await this.fold(contents);
    const { writer, id } = this.current!;
    try {
      if (writer.hasUncommitted) await writer.commit(id);
    } catch (error) {
      this.isBehind = true;
      throw this.failure(error);
    }
  }

  /** Must follow a commit. The function that it gives forgets all that is noted after now. */
  savepoint(): () => void {
    const { writer, writer: { position } } = this.current!;
    return () => {
      this.importing = undefined;
      this.isBehind = true;
      if (this.current?.writer !== writer) return;
      try {
        writer.rollBack(position);
        this.isBehind = false;
      } catch (error) {
        // The next commit folds.
        this.lastFailure = error;
      }
    };
  }

  /** Writes a new checkpoint and an empty journal. One rename puts both in place of the old. */
  async fold(contents: Contents): Promise<void> {
    const { folder, stem, home } = this.site;
    const id = randomHex().slice(0, 16);
    const old = this.current;
    await this.earlySync;
    try {
      await using undo = new AsyncDisposableStack();
      const draft = await createDraft(stem);
      using checkpoint = draft.file;
      undo.defer(() => remove(draft.path));
      undo.defer(() => remove(checkpointPath(stem, id)));
      const stamp = `${new Date().toISOString()} ${id}`;
      await contents.write(await SectionWriter.begin(checkpoint), stamp, home);
      await checkpoint.sync();
      await Deno.rename(draft.path, checkpointPath(stem, id));

      const next = await createDraft(stem);
      undo.use(next.file);
      undo.defer(() => remove(next.path));
      const writer = RecordWriter.begin(next.file);
      writer.message({ id, placement: contents.placement, home } satisfies JournalHeader);
      await writer.commit(id);
      await syncFolder(folder);
      crashPoint("checkpoint");
      const path = await this.publish(next.path);
      undo.move();
      this.current = { path, id, writer, checkpointSize: checkpoint.statSync().size };
      this.importing = undefined;
      this.extraWeight = this.retryWeight = this.syncedSize = 0;
      old?.writer.file.close();
      // Until the new name is on disk, no commit to the new journal would count.
      this.isBehind = true;
      await syncFolder(folder);
    } catch (error) {
      throw this.failure(error);
    }
    this.isBehind = false;
    contents.markKept();
    crashPoint("folded");
    if (old !== undefined) await remove(checkpointPath(stem, old.id));
    removeOrphans(folder, stem);
  }

  /** Removes the database from the disk. */
  async erase(): Promise<void> {
    const { current, site: { folder, stem } } = this;
    if (current === undefined) return;
    await this.earlySync;
    try {
      await Deno.remove(current.path).catch((error) => {
        if (!(error instanceof Deno.errors.NotFound)) throw error;
      });
      await syncFolder(folder);
    } catch (error) {
      // The database stays in memory, and its journal may have gone.
      this.isBehind = true;
      throw this.failure(error);
    }
    this.close();
    await remove(checkpointPath(stem, current.id));
  }

  close(): void {
    this.current?.writer.file.close();
  }

  /** Writes to a file that somebody has removed would succeed, and keep nothing. */
  private hasLostFile(): boolean {
    const { path, id } = this.current!;
    return [path, checkpointPath(this.site.stem, id)].some((file) => statOf(file) === undefined);
  }

  private get weight(): number {
    return (this.current?.writer.position.offset ?? 0) + this.extraWeight;
  }

  /** Gives a draft the journal's name. A first journal takes one that no other server's has. */
  private async publish(draft: string): Promise<string> {
    const { folder, stem, home } = this.site;
    let path = this.current?.path;
    // Servers that share the folder take turns to choose a name.
    using turn = path === undefined ? await Deno.open(folder) : undefined;
    await turn?.lock(true).catch(() => {});
    for (let number = home.port - 1; path === undefined; number++) {
      const wanted = `${stem}${number < home.port ? "" : `.${number}`}.journal`;
      if (statOf(wanted) === undefined) path = wanted;
    }
    await Deno.rename(draft, path);
    return path;
  }

  private failure(error: unknown): ToolError {
    if (error instanceof ToolError) return error;
    const path = this.current?.path ?? `${this.site.stem}.journal`;
    return new ToolError(Exit.outputWrite, `cannot write ${path}: ${causeOf(error)}`);
  }
}
