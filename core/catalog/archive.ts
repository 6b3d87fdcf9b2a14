/** The members of zip and tar archives, streamed. The libraries load only when one is met. */
import { fromStream, type Source, toStream } from "../io/source.ts";
import type { Datastore, StoredFile } from "./datastore.ts";

export interface Member {
  readonly name: string;
  /** Valid until the next member is asked for. */
  open(): Source;
}

/** What the Finder adds to an archive. */
const CLUTTER = /^__MACOSX\/|(^|\/)(\.DS_Store$|\._)/;

/** Each range may be a request to a far store, so ranges grow while the reading goes straight on. */
const SHORTEST_RANGE = 64 * 1024;
const LONGEST_RANGE = 8 * 1024 * 1024;

function sourceOfBody(body: ReadableStream<Uint8Array>): Source {
  const chunks = body.values();
  return fromStream(chunks, () => void chunks.return!().catch(() => {}));
}

async function readRange(store: Datastore, path: string, offset: number, length: number) {
  const content = new Uint8Array(length);
  const source = await store.open(path, offset, length);
  try {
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
export async function zipMembers(store: Datastore, { path, size }: StoredFile): Promise<Member[]> {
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
        content = await readRange(store, path, start, Math.max(Math.min(wanted, size - start), 0));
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
    if (entry.directory || CLUTTER.test(entry.filename)) return [];
    const open = () => {
      let controller: TransformStreamDefaultController<Uint8Array>;
      const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
        start: (given) => void (controller = given),
      });
      // The end is given only once the checksum has been found right.
      entry.getData(writable, { preventClose: true })
        .then(() => writable.close()).catch((error) => controller.error(error));
      return sourceOfBody(readable);
    };
    return [{ name: entry.filename, open }];
  });
}

export async function* tarMembers(source: Source): AsyncGenerator<Member> {
  const { createTarDecoder } = await import("modern-tar");
  const entries = toStream(source).pipeThrough(createTarDecoder({ strict: true }));
  for await (const { header: { name, type }, body } of entries) {
    if (type === "file" && !CLUTTER.test(name)) {
      yield { name: name.replace(/^(\.\/)+/, ""), open: () => sourceOfBody(body) };
    }
    if (!body.locked) await body.cancel();
  }
}
