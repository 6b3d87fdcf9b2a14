/** A server's side of a save or a load. The client takes all servers of the pool through the steps. */
import { statOf } from "../../core/io/stat.ts";
import { Exit, ToolError } from "../../core/messages/mod.ts";
import {
  type Frame,
  parseSpec,
  schemaDifference,
  type SnapshotStep,
  type Stamps,
  type Subject,
  timeoutMs,
  WireError,
} from "../../core/udb/mod.ts";
import { type Catalog, isSamePlace, placementText, refusal, schemaOf } from "../catalog.ts";
import type { Client } from "../client.ts";
import { Database } from "../database.ts";
import type { Lock } from "../lock.ts";
import { readSnapshot, SnapshotFiles } from "./files.ts";
import { headerOf, removeDeadDrafts, SnapshotFolder } from "./folder.ts";
import { type Header, readDatabase, writeDatabase } from "./layout.ts";
import { claimTo, homeOf } from "./ownership.ts";

const LONGEST_STAMP = 100;

/** An empty database for a snapshot, if that is of the database that the client means. */
function databaseFor({ placement, specText }: Header, subject: Subject): Database {
  if (!isSamePlace(placement, subject.placement)) {
    throw refusal(
      `it was saved by ${placementText(placement)}, but this is listed as ` +
        `${placementText(subject.placement)}; list the servers as they were`,
    );
  }
  const { schema } = parseSpec(specText);
  const difference = schemaDifference(schema, schemaOf(subject));
  if (difference !== undefined) {
    throw refusal(
      `the spec has changed in ${difference} since it was saved; ` +
        "restore the spec, which the start of the file holds",
    );
  }
  return new Database(schema, specText, subject.placement);
}

function folderOf({ folder, port }: Client, subject: Subject): SnapshotFolder {
  return new SnapshotFolder(folder, subject, homeOf(port, subject));
}

/** Tells the client that has just created a database if there is a snapshot that it could have loaded. */
export async function warnOfSnapshot(client: Client, subject: Subject): Promise<void> {
  const path = `${await folderOf(client, subject).ownStem()}.snapshot`;
  if (statOf(path) === undefined) return;
  const message = `${subject.database} starts empty, though it has a snapshot; to add to that, ` +
    `run "aq_udb -load ${subject.database}" first`;
  client.outbox.say({ type: "warning", message, once: true });
}

class Steps {
  private readonly folder: SnapshotFolder;
  private files!: SnapshotFiles;
  private staged?: Database;
  /** The memory set aside for `staged`. */
  private reserved = 0;

  constructor(
    private readonly catalog: Catalog,
    private readonly client: Client,
    private readonly subject: Subject,
    private readonly loads: boolean,
  ) {
    this.folder = folderOf(client, subject);
  }

  async run(lock: Lock): Promise<Stamps> {
    try {
      await removeDeadDrafts(this.client.folder);
      await this.findFiles();
      for (;;) {
        this.client.outbox.say({ type: "done", result: await this.files.stamps() });
        const frame = await this.nextFrame(lock);
        if (frame?.kind !== "message") throw new WireError("a save or a load broke off");
        if (frame.message.type === "end") return {};
        await this.take(frame.message as SnapshotStep);
      }
    } finally {
      this.unstage()?.free();
    }
  }

  private async findFiles(): Promise<SnapshotFiles> {
    const { folder, subject, catalog, loads } = this;
    const carried = catalog.databases.get(subject.database)?.stamps ?? [];
    const stem = await folder.ownStem((stamp) => loads || carried.includes(stamp));
    return this.files = new SnapshotFiles(folder.path, subject, stem);
  }

  private warn(message: string): void {
    this.client.outbox.say({ type: "warning", message });
  }

  /** A client may wait long for a slower server, so it is given up only if it keeps another waiting. */
  private async nextFrame(lock: Lock): Promise<Frame | undefined> {
    const { promise, resolve, reject } = Promise.withResolvers<Frame | undefined>();
    this.client.frames.next().then(resolve, reject);
    const isContended = lock.contended.then(() => true);
    if (!await Promise.race([promise.then(() => false), isContended])) return await promise;
    const failure = refusal(`another save or load of ${this.subject.database} has taken over`);
    const timer = setTimeout(() => reject(failure), timeoutMs());
    return await promise.finally(() => clearTimeout(timer));
  }

  private take(step: SnapshotStep): Promise<void> {
    const { type } = step;
    if (type === "write" && typeof step.stamp === "string" && step.stamp.length <= LONGEST_STAMP) {
      return this.write(step.stamp);
    }
    if (type === "commit") return this.commit();
    if (type === "discard") return this.files.discard();
    if (type === "stage" && this.staged === undefined) return this.stageOwn();
    if (type === "stage from" && this.staged === undefined && typeof step.label === "string") {
      return this.folder.labelled(step.label).then(({ path }) => this.stage(path));
    }
    if (type === "swap" && this.staged !== undefined) return this.swap();
    throw new WireError("a step of a save or a load is garbled");
  }

  private async write(stamp: string): Promise<void> {
    const { catalog, subject, client } = this;
    const checkWanted = () => {
      if (client.outbox.isBroken) {
        throw new ToolError(Exit.udbCommunication, "a save was given up, as its client has gone");
      }
    };
    const database = await catalog.hold(subject.database, false, async () => {
      const database = catalog.require(subject);
      const { saved } = await this.files.stamps();
      const replaces = database.stamps.find((own) => own === saved);
      const provenance = { stamp, replaces, savedBy: homeOf(client.port, subject) };
      // Whether or not this save comes to count, the next carries on from the one that does.
      database.stamps = [stamp, ...database.stamps.filter((own) => own === saved)];
      await this.files.write(
        (writer) => writeDatabase(writer, database, provenance, client.threadsFor(subject)),
        checkWanted,
        () => this.findFiles(),
      );
      return database;
    });
    if (database.journal === undefined) return;
    await catalog.hold(subject.database, true, async () => {
      if (catalog.databases.get(subject.database) !== database) return;
      database.journal?.noteChange({ type: "saved", stamps: database.stamps });
      await client.keeper.commit(subject, database);
    });
  }

  private async commit(): Promise<void> {
    const kept = await this.files.commit();
    if (kept === undefined) return;
    const { database } = this.subject;
    this.warn(
      kept.label === undefined
        ? `the earlier snapshot of ${database} cannot be read, and is kept as ${kept.path}`
        : `${database} was not loaded from its earlier snapshot, so that is kept as ${kept.path}; ` +
          `"aq_udb -load,from=${kept.label} ${database}" loads it`,
    );
  }

  private async stageOwn(): Promise<void> {
    const { files: { saved }, folder, client, subject } = this;
    if (statOf(saved) === undefined) throw await folder.absence(saved);
    await this.stage(saved);
    const saver = (await headerOf(saved))?.savedBy;
    if (claimTo(saver, homeOf(client.port, subject), subject) > 0) return;
    this.warn(
      `it has no snapshot of its own, and loads the one that ${saver!.host}:${saver!.port} saved`,
    );
  }

  private stage(path: string): Promise<void> {
    const { catalog, subject } = this;
    const inUse = catalog.find(subject, { exceptVar: true });
    return readSnapshot(path, async (header, reader) => {
      this.staged = databaseFor(header, subject);
      this.staged.stamps = [header.stamp];
      const remedy = inUse && `a load needs room beside the old data, so "aq_udb -clr ` +
          `${subject.database}" first`;
      catalog.allow(header.memory, remedy);
      catalog.reserved += this.reserved = header.memory;
      await readDatabase(reader, header, this.staged);
    });
  }

  private swap(): Promise<void> {
    const { catalog, client, subject } = this;
    return catalog.hold(subject.database, true, async () => {
      await client.keeper.install(subject, this.staged, client.outbox);
      this.unstage();
    });
  }

  private unstage(): Database | undefined {
    const { staged } = this;
    this.catalog.reserved -= this.reserved;
    this.reserved = 0;
    this.staged = undefined;
    return staged;
  }
}

/** Serves one save or load. Those of one database take turns, under a name that no database can have. */
export function serveSnapshot(
  catalog: Catalog,
  client: Client,
  subject: Subject,
  loads = false,
): Promise<Stamps> {
  const steps = new Steps(catalog, client, subject, loads);
  return catalog.hold(`${subject.database}/snapshot`, true, (lock) => steps.run(lock));
}
