/**
 * The files of one server's share of a database. A save writes a draft, which becomes the pending file
 * once it is on disk, and that becomes the snapshot once every server of the pool has one.
 */
import { statOf } from "../../core/io/stat.ts";
import { causeOf, Exit, ToolError } from "../../core/messages/mod.ts";
import { labelOf, randomHex, type Stamps, type Subject } from "../../core/udb/mod.ts";
import { createDraft, remove, syncFolder } from "./drafts.ts";
import { headerOf, namesIn, plainName } from "./folder.ts";
import { type Header, readHeader } from "./layout.ts";
import { SectionReader, SectionWriter } from "./sections.ts";

const KEPT_ENDING = /^\.[\w-]+\.kept$/;
const MOST_KEPT = 3;

/** A snapshot that has been set aside. One that cannot be read has no label. */
export interface Kept {
  readonly path: string;
  readonly label?: string;
}

/** Opens a snapshot for `use`, and names it in any failure. */
export async function readSnapshot(
  path: string,
  use: (header: Header, reader: SectionReader) => Promise<void>,
): Promise<void> {
  using file = await Deno.open(path).catch((error) => {
    throw new ToolError(Exit.inputOpen, `cannot open ${path}: ${causeOf(error)}`);
  });
  try {
    const reader = await SectionReader.begin(file);
    await use(await readHeader(reader), reader);
  } catch (error) {
    const otherCode = error instanceof RangeError ? Exit.memory : Exit.inputRead;
    const exitCode = error instanceof ToolError ? error.exitCode : otherCode;
    throw new ToolError(exitCode, `cannot load ${path}: ${causeOf(error)}`);
  }
}

export class SnapshotFiles {
  readonly saved: string;
  private readonly pending: string;

  /** `stem` is the path that the names of its files start with. */
  constructor(
    private readonly folder: string,
    subject: Subject,
    private readonly stem = `${folder}/${plainName(subject)}`,
  ) {
    this.saved = `${stem}.snapshot`;
    this.pending = `${stem}.pending`;
  }

  async stamps(): Promise<Stamps> {
    return {
      saved: (await headerOf(this.saved))?.stamp,
      pending: (await headerOf(this.pending))?.stamp,
    };
  }

  /**
   * Makes the pending file, whole or not at all. `checkWanted` throws to give up. `place` gives the
   * files that it is to be among, since another server may have taken these names meanwhile.
   */
  async write(
    fill: (writer: SectionWriter) => Promise<void>,
    checkWanted: () => void,
    place: () => Promise<SnapshotFiles> = () => Promise.resolve(this),
  ): Promise<void> {
    const draft = await createDraft(this.stem)
      .catch((error) => Promise.reject(this.writeFailure(error)));
    try {
      using file = draft.file;
      await fill(await SectionWriter.begin(file, checkWanted));
      await file.sync();
      checkWanted();
      await this.rename(draft.path, (await place()).pending);
    } catch (error) {
      await remove(draft.path);
      throw this.writeFailure(error);
    }
  }

  /** Returns the snapshot that it has set aside, if the pending one does not carry that on. */
  async commit(): Promise<Kept | undefined> {
    try {
      const [old, next] = [await headerOf(this.saved), await headerOf(this.pending)];
      const isForeign = old === undefined || old.stamp !== next?.replaces;
      const kept = next && isForeign && statOf(this.saved) ? await this.setAside(old) : undefined;
      await this.rename(this.pending, this.saved);
      if (kept !== undefined) await this.removeOldKept(kept.path);
      return kept;
    } catch (error) {
      throw this.writeFailure(error);
    }
  }

  discard(): Promise<void> {
    return remove(this.pending);
  }

  /** The snapshot keeps its own name too, so that there is one at every moment. */
  private async setAside(header: Header | undefined): Promise<Kept> {
    const label = header && labelOf(header.stamp);
    const path = `${this.stem}.${
      label ?? labelOf(`${new Date().toISOString()} ${randomHex()}`)
    }.kept`;
    await remove(path);
    await Deno.link(this.saved, path).catch(async () => {
      await Deno.copyFile(this.saved, path);
      using copy = await Deno.open(path, { write: true });
      await copy.sync();
    });
    return { path, label };
  }

  /** Labels begin with the time of the save. The one just set aside stays, however old it is. */
  private async removeOldKept(newest: string): Promise<void> {
    const others = namesIn(this.folder).map((name) => `${this.folder}/${name}`).filter((path) =>
      path !== newest && path.startsWith(this.stem) &&
      KEPT_ENDING.test(path.slice(this.stem.length))
    );
    for (const path of others.sort().slice(0, 1 - MOST_KEPT)) await remove(path);
  }

  private async rename(from: string, to: string): Promise<void> {
    await Deno.rename(from, to);
    await syncFolder(this.folder);
  }

  private writeFailure(error: unknown): ToolError {
    if (error instanceof ToolError) return error;
    return new ToolError(Exit.outputWrite, `cannot write ${this.saved}: ${causeOf(error)}`);
  }
}
