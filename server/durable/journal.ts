/**
 * Keeps one durable database on disk: as a checkpoint, which is a snapshot, and a journal of the changes
 * since. Imports and the like are noted as they came. A scan is not run again, as its result may depend
 * on a module or the clock: the vectors that it has changed are noted whole, and a table is folded.
 */
import { statOf } from "../../core/io/stat.ts";
import { free, identityOrder } from "../../core/keys/mod.ts";
import { causeOf, debugging, Exit, ToolError } from "../../core/messages/mod.ts";
import { frameContents, type ImportPlan, randomHex } from "../../core/udb/mod.ts";
import type { Change } from "../changes.ts";
import type { Database } from "../database.ts";
import { createDraft, remove, syncFolder } from "../snapshot/drafts.ts";
import { writeDatabase } from "../snapshot/layout.ts";
import type { Home } from "../snapshot/ownership.ts";
import { SectionWriter } from "../snapshot/sections.ts";
import type { Threads } from "../threads/threads.ts";
import { Vector } from "../vector.ts";
import { crashPoint } from "./crash_point.ts";
import { checkpointPath, type JournalHeader, removeOrphans } from "./files.ts";
import { Kind, RecordWriter } from "./records.ts";

/** A journal is folded once it is longer than this, and than its checkpoint. */
const LEAST_FOLDED = debugging("parts") ? 2048 : 16 * 1024 * 1024;
/** A long import has the disk write this much at a time, so that little is left for its commit. */
const EARLY_SYNC_SIZE = 32 * 1024 * 1024;

/** The messages of a journal. Records of bytes belong to the `import` or the `vector` before them. */
export type Entry =
  | Change
  /** Frames of rows follow. */
  | { readonly type: "import"; readonly plan: ImportPlan }
  /** One byte for each row follows, which tells if it is set, and then the rows in frames. */
  | { readonly type: "vector"; readonly table: string };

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

  /** Notes a change that has been made. If that fails, the commit will fold. */
  noteChange(database: Database, change: Change): void {
    if (change.type === "order") this.extraWeight += database.memory / 2;
    this.noteOrFallBehind((writer) => writer.message(change));
  }

  /** Notes what rules have written. */
  noteEdits(database: Database): void {
    for (const part of [...database.keyedParts, database.variables]) {
      if (!part.isEdited) continue;
      part.isEdited = false;
      if (part instanceof Vector) this.noteOrFallBehind((writer) => writeVector(writer, part));
      else this.isBehind = true;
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
  async commit(database: Database, threads: Threads): Promise<void> {
    await this.earlySync;
    this.isBehind ||= this.hasLostFile();
    if (this.isBehind) return await this.fold(database, threads);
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
  async fold(database: Database, threads: Threads): Promise<void> {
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
      const provenance = { stamp, savedBy: home, carries: database.stamps };
      await writeDatabase(await SectionWriter.begin(checkpoint), database, provenance, threads);
      await checkpoint.sync();
      await Deno.rename(draft.path, checkpointPath(stem, id));

      const next = await createDraft(stem);
      undo.use(next.file);
      undo.defer(() => remove(next.path));
      const writer = RecordWriter.begin(next.file);
      writer.message({ id, placement: database.placement, home } satisfies JournalHeader);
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
    for (const part of [...database.keyedParts, database.variables]) part.isEdited = false;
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

  private noteOrFallBehind(note: (writer: RecordWriter) => void): void {
    this.importing = undefined;
    try {
      if (!this.isBehind) note(this.current!.writer);
    } catch (error) {
      this.lastFailure = error;
      this.isBehind = true;
    }
  }

  private failure(error: unknown): ToolError {
    if (error instanceof ToolError) return error;
    const path = this.current?.path ?? `${this.site.stem}.journal`;
    return new ToolError(Exit.outputWrite, `cannot write ${path}: ${causeOf(error)}`);
  }
}

function writeVector(writer: RecordWriter, { schema, isSet, store }: Vector): void {
  writer.message({ type: "vector", table: schema.name } satisfies Entry);
  writer.append(Kind.bytes, isSet.slice(0, store.count));
  const types = store.columns.map(({ type }) => type);
  const order = identityOrder(types.length === 0 ? 0 : store.count);
  for (const rows of store.read(order)) {
    for (const frame of frameContents(types, rows)) writer.append(Kind.bytes, frame);
  }
  free(order);
}
