/** The journals and checkpoints in a work folder. A server keeps each of its own journals locked. */
import { statOf } from "../../core/io/stat.ts";
import type { Placement } from "../../core/udb/mod.ts";
import { namesIn } from "../snapshot/folder.ts";
import type { Home } from "../snapshot/ownership.ts";
import { RecordReader } from "./records.ts";

const JOURNAL_NAME = /^(.+)\.\d+of\d+(\.\d+)?\.journal$/;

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

/** Opens and locks a file, unless a running server has it. */
export function claim(path: string): Deno.FsFile | undefined {
  const file = Deno.openSync(path, { read: true, write: true });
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
  for (const path of paths()) {
    const id = path.slice(stem.length).match(/^\.(\w+)\.checkpoint$/)?.[1];
    try {
      // A fold keeps its checkpoint locked until the journal is in place.
      using orphan = id === undefined ? undefined : claim(path);
      if (orphan === undefined) continue;
      const headers = paths().filter((other) => /\.(journal|damaged)$/.test(other)).map(headerOf);
      if (headers.every((header) => header && header.id !== id)) Deno.removeSync(path);
    } catch {
      // It has gone already, or it is another user's.
    }
  }
}
