/** Compressed input, recognised by its first bytes and never by its name. */
import { startsWith } from "../memory/text.ts";
import { fromStream, mayBecome, peek, type Source, toStream } from "./source.ts";

interface Compression {
  readonly magic: readonly number[];
  decode(source: Source): AsyncIterable<Uint8Array>;
}

const CHUNK_SIZE = 1024 * 1024;

/** `DecompressionStream` stops after one gzip member, and rotated logs often have several. */
async function* gunzip(source: Source): AsyncGenerator<Uint8Array> {
  const [{ createGunzip }, { Readable }] = await Promise.all([
    import("node:zlib"),
    import("node:stream"),
  ]);
  const inflater = createGunzip({ chunkSize: CHUNK_SIZE });
  Readable.from(toStream(source)).on("error", (error) => inflater.destroy(error)).pipe(inflater);
  try {
    yield* inflater;
  } catch (error) {
    if (!(error instanceof Error && "errno" in error)) throw error;
    throw new Error(`its gzip data is cut short or damaged (${error.message})`);
  }
}

const COMPRESSIONS: readonly Compression[] = [
  { magic: [0x1f, 0x8b], decode: gunzip },
];

/** The source itself if it is plain, or else its decompressed bytes. */
export async function decompressed(raw: Source): Promise<Source> {
  const { head, source } = await peek(
    raw,
    (head) => !COMPRESSIONS.some(({ magic }) => mayBecome(head, magic)),
  );
  const compression = COMPRESSIONS.find(({ magic }) => startsWith(head, magic));
  if (compression === undefined) return source;
  return fromStream(compression.decode(source), () => source.close());
}
