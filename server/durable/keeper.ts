/**
 * Looks after a server's durable databases: it finds their journals, recovers them, and folds them.
 *
 * At its start a server recovers the journals that were written at its own address. One that comes back
 * elsewhere takes a journal over when a client asks for it by the spec file that it was made from.
 */
import { counted } from "../../core/cli/layout.ts";
import { asToolError } from "../../core/messages/mod.ts";
import type { Placement, RecoveryReport, Subject } from "../../core/udb/mod.ts";
import { type Catalog, refusal } from "../catalog.ts";
import type { Database } from "../database.ts";
import type { Outbox } from "../outbox.ts";
import { syncFolder } from "../snapshot/drafts.ts";
import { plainName } from "../snapshot/folder.ts";
import { claimTo, type Home, homeOf } from "../snapshot/ownership.ts";
import { Table } from "../table/table.ts";
import type { Threads } from "../threads/threads.ts";
import { contentsOf } from "./contents.ts";
import { claim, type FoundJournal, keptPath, listJournals, stemOf } from "./files.ts";
import { Journal } from "./journal.ts";
import { recover } from "./recovery.ts";

export interface KeeperHost {
  readonly folder: string;
  readonly port: number;
  readonly crashedPid?: number;
  threadsFor(subject: { placement: Placement }): Threads;
  log(level: "info" | "warning" | "error", message: string): void;
}

function sizeOf({ keys, keyedParts }: Database): string {
  const rows = keyedParts.reduce(
    (sum, part) => sum + (part instanceof Table ? part.rowCount : 0),
    0,
  );
  return `${counted(keys.size, "key")} and ${counted(rows, "row")}`;
}

export class Keeper {
  /** How each recovery stands, by the name of its database. */
  readonly reports = new Map<string, RecoveryReport>();
  private readonly recoveries = new Map<string, Promise<void>>();
  private readonly folding = new Set<string>();

  constructor(private readonly catalog: Catalog, private readonly host: KeeperHost) {}

  /** Must be called before the first request. It does not wait for the recoveries. */
  start(): void {
    const { folder, port, log } = this.host;
    let journals: FoundJournal[] = [];
    try {
      journals = listJournals(folder);
    } catch (error) {
      log("error", asToolError(error).message);
    }
    for (const found of journals) {
      const home = found.header?.home;
      if (home === undefined) log("error", `the journal ${found.path} cannot be read`);
      const isOwn = home?.host === Deno.hostname() && home.port === port;
      if (!isOwn || this.recoveries.has(found.database)) continue;
      const recovery = this.catalog.hold(found.database, true, () => this.recover(found, home));
      this.track(found.database, recovery).catch(() => {});
    }
  }

  /** Returns once the database is back in memory, if it is on disk. A failed recovery is tried again. */
  async ready(subject: Subject): Promise<void> {
    const { database: name } = subject;
    while (this.recoveries.has(name)) await this.recoveries.get(name)!.catch(() => {});
    if (!subject.isDurable || this.catalog.databases.has(name)) return;
    // A journal counts only once the database is held, since another request may be creating both.
    await this.track(name, this.catalog.hold(name, true, () => this.recoverIfKept(subject)));
  }

  /**
   * Puts a database in place of the one that has its name, if any, which may be itself. It is then on
   * disk if and only if its spec asks for that. The caller holds it alone.
   */
  async install(subject: Subject, database: Database | undefined, outbox: Outbox): Promise<void> {
    const { catalog, host: { folder, port, threadsFor } } = this;
    const old = catalog.databases.get(subject.database);
    if (subject.isDurable) await this.setAside(subject, old, outbox);
    if (database !== undefined && subject.isDurable) {
      const site = { folder, stem: this.stemFor(subject), home: homeOf(port, subject) };
      const journal = old?.journal ?? new Journal(site);
      await journal.fold(contentsOf(database, threadsFor(subject)));
      database.journal = journal;
    } else if (old?.journal !== undefined) {
      await old.journal.erase();
      old.journal = undefined;
    }
    if (database !== old) catalog.replace(subject.database, database);
    this.reports.delete(subject.database);
  }

  /** Tells the client that creates a database if it may have meant that of a server which has stopped. */
  warnOfOtherJournal(subject: Subject, outbox: Outbox): void {
    for (const { path, database, header } of listJournals(this.host.folder)) {
      using file = header && database === subject.database ? claim(path) : undefined;
      if (file === undefined || header === undefined) continue;
      const { host, port } = header.home;
      const message = `${subject.database} starts empty, though ${path} holds a database of that ` +
        `name, which comes back when a server starts on ${host}:${port}`;
      outbox.say({ type: "warning", message, once: true });
    }
  }

  /** Returns once the changes to a database are on disk, if it is durable. The caller holds it alone. */
  async commit(subject: Subject, database: Database): Promise<void> {
    const { journal } = database;
    if (journal === undefined) return;
    await journal.commit(contentsOf(database, this.host.threadsFor(subject)));
    if (journal.isDueToFold() && !this.folding.has(subject.database)) this.foldSoon(subject);
  }

  /** Reads a durable database back from the disk, as its memory is in doubt. The caller holds it alone. */
  async reload(subject: Subject, journal: Journal): Promise<void> {
    const { database: name } = subject;
    journal.close();
    this.catalog.replace(name, undefined);
    // Whoever asks for it next is told of a failure.
    await this.track(name, this.recoverIfKept(subject)).catch(() => {});
  }

  /** Recovers a database that is on disk but not in memory. The caller holds it alone. */
  async recoverIfKept(subject: Subject): Promise<void> {
    if (!subject.isDurable || this.catalog.databases.has(subject.database)) return;
    const [found] = this.ownJournals(subject);
    if (found === undefined) this.reports.delete(subject.database);
    else await this.recover(found, homeOf(this.host.port, subject));
  }

  /** The request that made it due does not wait for this, and those that only read go on meanwhile. */
  private foldSoon(subject: Subject): void {
    const { catalog, host: { threadsFor, log } } = this;
    const { database: name } = subject;
    this.folding.add(name);
    catalog.hold(name, false, async () => {
      const database = catalog.databases.get(name);
      if (!database?.journal?.isDueToFold()) return;
      database.journal.putOffFolding();
      await database.journal.fold(contentsOf(database, threadsFor(subject)));
    })
      .catch((error) => log("error", `the journal of ${name} stays unfolded: ${error.message}`))
      .finally(() => this.folding.delete(name));
  }

  /**
   * Gives other names to the journals that could later be taken for the database's: one that could not
   * be recovered, or one that an earlier server has left. Their checkpoints stay.
   */
  private async setAside(subject: Subject, old: Database | undefined, outbox: Outbox) {
    for (const found of this.ownJournals(subject)) {
      // One that is locked is this database's own, or else that of a server on another machine.
      using file = old === undefined ? this.claim(found) : claim(found.path);
      if (file === undefined) continue;
      const path = keptPath(found.path);
      await Deno.rename(found.path, path);
      await syncFolder(this.host.folder);
      const message = `a journal of ${subject.database} was not recovered, and is kept as ${path}`;
      outbox.say({ type: "warning", message });
    }
  }

  private claim({ path, database }: FoundJournal): Deno.FsFile {
    const file = claim(path);
    if (file !== undefined) return file;
    throw refusal(`another server is using ${path}; stop that one, or use it for ${database}`);
  }

  private stemFor(subject: Subject): string {
    return `${this.host.folder}/${plainName(subject)}`;
  }

  /** The surest come first. */
  private ownJournals(subject: Subject): FoundJournal[] {
    const home = homeOf(this.host.port, subject);
    const strength = ({ header }: FoundJournal) => claimTo(header?.home, home, subject);
    return listJournals(this.host.folder)
      .filter((found) => stemOf(found.path) === this.stemFor(subject) && strength(found) > 0)
      .sort((first, second) => strength(second) - strength(first));
  }

  /** Has new requests wait for a recovery, and reports its failure. */
  private track(name: string, work: Promise<void>): Promise<void> {
    const recovery = work
      .catch((error) => {
        const { message } = asToolError(error);
        this.reports.set(name, { text: message, hasFailed: true });
        this.host.log("error", message);
        throw error;
      })
      .finally(() => this.recoveries.delete(name));
    this.recoveries.set(name, recovery);
    return recovery;
  }

  private async recover(found: FoundJournal, home: Home): Promise<void> {
    const { catalog, host: { folder, threadsFor, crashedPid, log } } = this;
    const { database: name, header } = found;
    this.reports.set(name, { text: "recovering" });
    const file = this.claim(found);
    const threads = threadsFor(header ?? { placement: { index: 0, weights: [1] } });
    const dropped = await recover(found, file, { folder, home }, catalog, threads);
    const database = catalog.databases.get(name)!;
    const tail = dropped > 0
      ? `; ${counted(dropped, "byte")} of an unfinished change were dropped`
      : "";
    const text = `recovered ${sizeOf(database)}${tail}`;
    this.reports.set(name, { text });
    log(crashedPid !== undefined || dropped > 0 ? "warning" : "info", `database ${name}: ${text}`);
    // A journal names its server, so one that has been taken over is written anew with its next change.
    if (header?.home.port !== home.port || header.home.host !== home.host) {
      database.journal!.isBehind = true;
    }
  }
}
