/**
 * The files of one server's share of a database. A save writes a draft, which becomes the pending file
 * once it is on disk, and that becomes the snapshot once every server of the pool has one.
 */
import { causeOf, Exit, ToolError } from "../../core/cli/errors.ts";
import { statOf } from "../../core/io/stat.ts";
import type { Subject } from "../../core/udb/protocol.ts";
import type { Stamps } from "../../core/udb/snapshot_steps.ts";
import { randomHex } from "../../core/udb/token.ts";
import { type Header, readHeader } from "./layout.ts";
import { SectionReader, SectionWriter } from "./sections.ts";

const DRAFT_NAME = /\.\d+of\d+\.[0-9a-f]{16}\.draft$/;
const SNAPSHOT_NAME = /^(.*)\.\d+of(\d+)\.snapshot$/;

function namesIn(folder: string): string[] {
  try {
    return Array.from(Deno.readDirSync(folder), ({ name }) => name);
  } catch {
    return [];
  }
}

/** Removes the drafts of servers that died. A live one, which may share the folder, keeps its own locked. */
export async function removeDeadDrafts(folder: string): Promise<void> {
  for (const name of namesIn(folder).filter((name) => DRAFT_NAME.test(name))) {
    try {
      using draft = await Deno.open(`${folder}/${name}`, { write: true });
      if (await draft.tryLock(true)) await Deno.remove(`${folder}/${name}`);
    } catch {
      // It has gone already, or it is another user's.
    }
  }
}

/** Until it is locked, a draft looks dead to another save or load, which may remove it. */
async function createDraft(stem: string): Promise<{ path: string; file: Deno.FsFile }> {
  for (;;) {
    const path = `${stem}.${randomHex().slice(0, 16)}.draft`;
    using cleanup = new DisposableStack();
    const file = cleanup.use(await Deno.open(path, { write: true, createNew: true, mode: 0o600 }));
    await file.lock(true).catch((error) => remove(path).then(() => Promise.reject(error)));
    if (statOf(path) === undefined) continue;
    cleanup.move();
    return { path, file };
  }
}

async function remove(path: string): Promise<void> {
  await Deno.remove(path).catch(() => {});
}

async function stampOf(path: string): Promise<string | undefined> {
  try {
    using file = await Deno.open(path);
    return (await readHeader(await SectionReader.begin(file))).stamp;
  } catch {
    // A load will tell what is wrong with it, and a save replaces it.
    return undefined;
  }
}

export class SnapshotFiles {
  private readonly stem: string;
  private readonly saved: string;
  private readonly pending: string;

  constructor(private readonly folder: string, private readonly subject: Subject) {
    const { database, placement: { index, weights } } = subject;
    this.stem = `${folder}/${database}.${index + 1}of${weights.length}`;
    this.saved = `${this.stem}.snapshot`;
    this.pending = `${this.stem}.pending`;
  }

  async stamps(): Promise<Stamps> {
    return { saved: await stampOf(this.saved), pending: await stampOf(this.pending) };
  }

  /** Makes the pending file, whole or not at all. `checkWanted` throws to give up. */
  async write(
    fill: (writer: SectionWriter) => Promise<void>,
    checkWanted: () => void,
  ): Promise<void> {
    const draft = await createDraft(this.stem)
      .catch((error) => Promise.reject(this.writeFailure(error)));
    try {
      using file = draft.file;
      await fill(await SectionWriter.begin(file, checkWanted));
      await file.sync();
      checkWanted();
      await this.rename(draft.path, this.pending);
    } catch (error) {
      await remove(draft.path);
      throw this.writeFailure(error);
    }
  }

  async commit(): Promise<void> {
    try {
      await this.rename(this.pending, this.saved);
    } catch (error) {
      throw this.writeFailure(error);
    }
  }

  discard(): Promise<void> {
    return remove(this.pending);
  }

  /** Opens the snapshot for `use`, and names it in any failure. */
  async read(use: (header: Header, reader: SectionReader) => Promise<void>): Promise<void> {
    using file = await Deno.open(this.saved).catch((error) => Promise.reject(this.absence(error)));
    try {
      const reader = await SectionReader.begin(file);
      await use(await readHeader(reader), reader);
    } catch (error) {
      const otherCode = error instanceof RangeError ? Exit.memory : Exit.inputRead;
      const exitCode = error instanceof ToolError ? error.exitCode : otherCode;
      throw new ToolError(exitCode, `cannot load ${this.saved}: ${causeOf(error)}`);
    }
  }

  /** A new name outlasts a power cut only once the folder is on disk too. */
  private async rename(from: string, to: string): Promise<void> {
    await Deno.rename(from, to);
    using folder = await Deno.open(this.folder);
    await folder.sync();
  }

  private writeFailure(error: unknown): ToolError {
    if (error instanceof ToolError) return error;
    return new ToolError(Exit.outputWrite, `cannot write ${this.saved}: ${causeOf(error)}`);
  }

  private absence(error: unknown): ToolError {
    if (!(error instanceof Deno.errors.NotFound)) {
      return new ToolError(Exit.inputOpen, `cannot open ${this.saved}: ${causeOf(error)}`);
    }
    const { database, placement: { weights } } = this.subject;
    const [, , poolSize] = namesIn(this.folder)
      .map((name) => name.match(SNAPSHOT_NAME))
      .find((match) => match?.[1] === database) ?? [];
    let remedy = `"aq_udb -save ${database}" makes one; is this the same work folder as then?`;
    if (Number(poolSize) === weights.length) {
      remedy = "the folder has another server's share, so list the servers in their old order, " +
        "or put the file back";
    } else if (poolSize !== undefined) {
      remedy = `${database} was saved by a pool of ${poolSize}, so list as many servers`;
    }
    return new ToolError(Exit.inputOpen, `there is no snapshot ${this.saved}; ${remedy}`);
  }
}
