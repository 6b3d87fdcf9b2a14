/** The members of zip and tar archives, streamed. Their readers load only when one is met. */
import { Feed } from "../io/codecs/feed.ts";
import { fromStream, isClutter, shrank, type Source } from "../io/mod.ts";
import type { Datastore, StoredFile } from "./_datastore.ts";

export interface Member {
  readonly name: string;
  /** Such a member has no data. */
  readonly isSymbolicLink: boolean;
  /** Valid until the next member is asked for. */
  open(): Promise<Source>;
  /** Reads it from its start again, at any time. That may cost a pass over the archive. */
  reopen(): Promise<Source>;
}

/** Each range may be a request to a far store, so ranges grow while the reading goes straight on. */
const SHORTEST_RANGE = 64 * 1024;
const LONGEST_RANGE = 8 * 1024 * 1024;

function sourceOfBody(body: ReadableStream<Uint8Array>): Source {
  const chunks = body.values();
  return fromStream(chunks, () => void chunks.return!().catch(() => {}));
}

async function readRange(
  store: Datastore,
  { path, size }: StoredFile,
  offset: number,
  length: number,
) {
  const content = new Uint8Array(length);
  const source = await store.open(path, offset, length);
  try {
    if (source.file !== undefined && source.file.size < size) throw shrank(size, source.file.size);
    let filled = 0;
    for (let count = 1; count > 0 && filled < length; filled += count) {
      count = await source.read(content.subarray(filled));
    }
    return content.subarray(0, filled);
  } finally {
    source.close();
  }
}

/** A zip lists its members at its end, so it is read by ranges. */
export async function zipMembers(store: Datastore, file: StoredFile): Promise<Member[]> {
  const { path, size } = file;
  const { Reader, ZipReader } = await import("@zip.js/zip.js/lib/zip-core-native.js");
  class RangeReader extends Reader<string> {
    override size = size;
    private held = { start: 0, content: new Uint8Array(0) };
    override async readUint8Array(offset: number, length: number): Promise<Uint8Array> {
      let { start, content } = this.held;
      const end = start + content.length;
      if (offset < start || Math.min(offset + length, size) > end) {
        const ahead = offset >= start && offset <= end ? 2 * content.length : 0;
        const wanted = Math.max(length, SHORTEST_RANGE, Math.min(ahead, LONGEST_RANGE));
        start = offset;
        content = await readRange(store, file, start, Math.max(Math.min(wanted, size - start), 0));
        this.held = { start, content };
      }
      return content.slice(offset - start, offset - start + length);
    }
  }
  const reader = new ZipReader(new RangeReader(path), {
    useWebWorkers: false,
    checkSignature: true,
  });
  return (await reader.getEntries()).flatMap((entry): Member[] => {
    if (entry.directory || isClutter(entry.filename)) return [];
    const open = () => {
      let controller: TransformStreamDefaultController<Uint8Array>;
      const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
        start: (given) => void (controller = given),
      });
      // The end is given only once the checksum has been found right.
      entry.getData(writable, { preventClose: true })
        .then(() => writable.close()).catch((error) => controller.error(error));
      return Promise.resolve(sourceOfBody(readable));
    };
    return [{ name: entry.filename, isSymbolicLink: entry.symlink, open, reopen: open }];
  });
}

async function* entriesOf(source: Source) {
  const { tarEntries } = await import("../io/codecs/tar_entries.ts");
  yield* tarEntries(new Feed(source));
}

/** The data of the entry with this index, from a new pass over a tar. */
function entryAt(tar: Source, wanted: number): Source {
  async function* content() {
    let index = 0;
    for await (const entry of entriesOf(tar)) {
      if (index++ === wanted) return yield* entry.content();
    }
    throw new Error("it changed while it was being read; run again when nothing rewrites it");
  }
  return fromStream(content(), () => tar.close());
}

/** A hard link has the data of an earlier member, for which `reopenTar` starts the archive again. */
export async function* tarMembers(
  source: Source,
  reopenTar: () => Promise<Source>,
): AsyncGenerator<Member> {
  /** For each name, the index of the entry that holds its data. */
  const holders = new Map<string, number | "symbolic link" | undefined>();
  let count = 0;
  for await (const { name, kind, target, content } of entriesOf(source)) {
    const index = count++;
    const holder = kind === "file" ? index : kind === "hard link" ? holders.get(target) : kind;
    holders.set(name, holder);
    if (isClutter(name)) continue;
    const reopen = async () => {
      if (typeof holder === "number") return entryAt(await reopenTar(), holder);
      throw new Error(`it is a hard link to ${target}, which is not in the archive`);
    };
    const pieces = content();
    const open = kind === "file" ? () => Promise.resolve(fromStream(pieces, () => {})) : reopen;
    yield { name, isSymbolicLink: holder === "symbolic link", open, reopen };
    // A command that stopped early may have left a read under way.
    await pieces.return(undefined);
  }
}
