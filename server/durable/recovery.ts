/** Reads a durable database back from its checkpoint and journal. Nothing is written unless all is sound. */
import { asToolError, causeOf, Exit, ToolError } from "../../core/messages/mod.ts";
import { parseSpec } from "../../core/udb/mod.ts";
import type { Catalog } from "../catalog.ts";
import { Database } from "../database.ts";
import { syncFolder } from "../snapshot/drafts.ts";
import { readSnapshot } from "../snapshot/files.ts";
import { readDatabase } from "../snapshot/layout.ts";
import type { Home } from "../snapshot/ownership.ts";
import type { Threads } from "../threads/threads.ts";
import { checkpointPath, type FoundJournal, readHeader, removeOrphans, stemOf } from "./files.ts";
import { Journal } from "./journal.ts";
import { RecordReader, RecordWriter } from "./records.ts";
import { replay } from "./replay.ts";

function failure({ path, database }: FoundJournal, error: unknown): ToolError {
  const { exitCode } = asToolError(error);
  // A checkpoint's own failure comes with the first half of the remedy.
  const cause = causeOf(error).replace(/; put back a good copy$/, "");
  const remedy = exitCode === Exit.memory
    ? ""
    : `; put back a good copy, or set the files aside with "aq_udb -load ${database}" or "aq_udb -clr ${database}"`;
  return new ToolError(
    exitCode,
    `cannot recover ${database} from ${path}: ${cause}${remedy}`,
  );
}

/**
 * Puts the database of a journal, which is open and locked as `file`, in the catalog. Returns the
 * number of bytes that it has dropped from the journal's end.
 */
export async function recover(
  found: FoundJournal,
  file: Deno.FsFile,
  { folder, home }: { folder: string; home: Home },
  catalog: Catalog,
  threads: Threads,
): Promise<number> {
  const { path, database: name } = found;
  const stem = stemOf(path);
  try {
    const reader = new RecordReader(file);
    const { id, placement } = readHeader(reader);
    let database!: Database;
    await readSnapshot(checkpointPath(stem, id), async (header, sections) => {
      catalog.allowBack(header.memory);
      database = new Database(parseSpec(header.specText).schema, header.specText, placement);
      catalog.replace(name, database);
      await readDatabase(sections, header, database);
      database.stamps = [...header.carries ?? []];
    });
    reader.stopAtLastCommit(id);
    await replay(reader, database, catalog, threads);
    const writer = new RecordWriter(file, reader.position);
    if (reader.hasMarredMark) await writer.commit(id);
    // The server before may have died between a write and its sync, and clients now count on both files.
    writer.rollBack(writer.position);
    await syncFolder(folder);
    const checkpointSize = Deno.statSync(checkpointPath(stem, id)).size;
    database.journal = new Journal({ folder, stem, home }, { path, id, writer, checkpointSize });
    removeOrphans(folder, stem);
    return reader.size - writer.position.offset;
  } catch (error) {
    catalog.replace(name, undefined);
    file.close();
    throw failure(found, error);
  }
}
