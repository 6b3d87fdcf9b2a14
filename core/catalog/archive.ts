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

function sourceOfBody(body: ReadableStream<Uint8Array>): Source {
  const chunks = body.values();
  return fromStream(chunks, () => void chunks.return!().catch(() => {}));
}

async function readRange(store: Datastore, path: string, offset: number, length: number) {
  const content = new Uint8Array(length);
  const source = await store.open(path, offset);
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
    override readUint8Array(offset: number, length: number): Promise<Uint8Array> {
      return readRange(store, path, offset, Math.max(Math.min(length, size - offset), 0));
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
