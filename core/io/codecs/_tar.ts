/** A tar archive of one file. */
import { fileSource, type RegularFile } from "../_source.ts";
import { isClutter } from "./_clutter.ts";
import { Feed } from "./feed.ts";
import { tarEntries, type TarEntry } from "./tar_entries.ts";

/** Yields the one file of an archive, and fails if there is another or none. */
async function* loneFile(feed: Feed): AsyncGenerator<TarEntry> {
  let first: string | undefined;
  for await (const entry of tarEntries(feed)) {
    if (entry.kind === "symbolic link" || isClutter(entry.name)) continue;
    const name = JSON.stringify(entry.name);
    if (first !== undefined) {
      throw new Error(
        `it is a tar archive of several files, such as ${first} and ${name}; ` +
          "pipe one in with tar -xOf Archive File",
      );
    }
    if (entry.kind === "hard link") {
      throw new Error(`it is a tar archive whose ${name} is a hard link, with no data of its own`);
    }
    first = name;
    yield entry;
  }
  if (first === undefined) throw new Error("it is a tar archive with no file in it");
}

/** Goes through the headers of a regular file, so that it is refused before any row. */
async function checkHeaders(file: RegularFile): Promise<void> {
  const source = fileSource(file.path, file);
  try {
    for await (const _entry of loneFile(new Feed(source)));
  } finally {
    source.close();
  }
}

export async function* decode(feed: Feed): AsyncGenerator<Uint8Array> {
  if (feed.source.file !== undefined) await checkHeaders(feed.source.file);
  for await (const entry of loneFile(feed)) yield* entry.content();
}
