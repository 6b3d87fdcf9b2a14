/** The journals and checkpoints in a work folder. A server keeps each of its own journals locked. */
import { statOf } from "../../core/io/stat.ts";
import { causeOf, Exit, ToolError } from "../../core/messages/mod.ts";
import { labelOf, type Placement, randomHex } from "../../core/udb/mod.ts";
import type { Home } from "../snapshot/ownership.ts";
import { RecordReader } from "./records.ts";

const JOURNAL_NAME = /^(.+)\.\d+of\d+(\.\d+)?\.journal$/;
const NAMES_CHECKPOINT = /\.journal(\.[\w-]+\.kept)?$/;

/** The first record of a journal. Its `id` is also in the name of its checkpoint. */
export interface JournalHeader {
  readonly id: string;
  readonly placement: Placement;
  readonly home: Home;
}

export interface FoundJournal {
  readonly path: string;
  readonly database: string;
  /** One that cannot be read has none. */
  readonly header?: JournalHeader;
}

export function parseMessage<Message>(content: Uint8Array): Message {
  return JSON.parse(new TextDecoder().decode(content));
}

export function readHeader(reader: RecordReader): JournalHeader {
  const record = reader.next((length) => new Uint8Array(length));
  if (record === undefined) throw reader.damage("it has no header");
  return parseMessage(record.content);
}

function headerOf(path: string): JournalHeader | undefined {
  try {
    using file = Deno.openSync(path);
    return readHeader(new RecordReader(file));
  } catch {
    // Its recovery will tell what is wrong with it.
    return undefined;
  }
}

/** A folder that cannot be listed must not pass for one without journals. */
function namesIn(folder: string): string[] {
  try {
    return Array.from(Deno.readDirSync(folder), ({ name }) => name);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return [];
    throw new ToolError(Exit.inputOpen, `cannot list the work folder ${folder}: ${causeOf(error)}`);
  }
}

/** The newest come first. */
export function listJournals(folder: string): FoundJournal[] {
  const age = ({ path }: FoundJournal) => -(statOf(path)?.mtime?.getTime() ?? 0);
  return namesIn(folder).flatMap((name) => {
    const database = name.match(JOURNAL_NAME)?.[1];
    const path = `${folder}/${name}`;
    return database === undefined ? [] : [{ path, database, header: headerOf(path) }];
  }).sort((first, second) => age(first) - age(second));
}

/** A journal's path without its ending, and without the number that keeps it apart from another's. */
export function stemOf(journalPath: string): string {
  return journalPath.replace(/(?<=\.\d+of\d+)(\.\d+)?\.journal$/, "");
}

export function checkpointPath(stem: string, id: string): string {
  return `${stem}.${id}.checkpoint`;
}

/** A name for a journal that is set aside. */
export function keptPath(journalPath: string): string {
  return `${journalPath}.${labelOf(`${new Date().toISOString()} ${randomHex()}`)}.kept`;
}

function openToWrite(path: string): Deno.FsFile {
  try {
    return Deno.openSync(path, { read: true, write: true });
  } catch (error) {
    throw new ToolError(Exit.inputOpen, `cannot open ${path} to write: ${causeOf(error)}`);
  }
}

/** Opens and locks a file, unless a running server has it. */
export function claim(path: string): Deno.FsFile | undefined {
  const file = openToWrite(path);
  // Its owner may have put another file in its place just before letting go of this one.
  if (file.tryLockSync(true) && statOf(path)?.ino === file.statSync().ino) return file;
  file.close();
}

/** Removes the checkpoints that a crash in a fold has left without a journal. */
export function removeOrphans(folder: string, stem: string): void {
  const paths = () =>
    namesIn(folder).map((name) => `${folder}/${name}`).filter((path) =>
      path.startsWith(`${stem}.`)
    );
  try {
    for (const path of paths()) {
      const id = path.slice(stem.length).match(/^\.(\w+)\.checkpoint$/)?.[1];
      // A fold keeps its checkpoint locked until the journal is in place.
      using orphan = id === undefined ? undefined : claim(path);
      if (orphan === undefined) continue;
      const headers = paths().filter((other) => NAMES_CHECKPOINT.test(other)).map(headerOf);
      if (headers.every((header) => header && header.id !== id)) Deno.removeSync(path);
    }
  } catch {
    // One has gone already, or is another user's. The next fold looks again.
  }
}
