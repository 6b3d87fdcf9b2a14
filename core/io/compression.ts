/** Compressed input, recognised by its first bytes and never by its name. */
import type { Gunzip } from "node:zlib";
import { startsWith } from "../memory/text.ts";
import { fromStream, mayBecome, peek, type Source, toStream } from "./source.ts";

interface Compression {
  readonly magic: readonly number[];
  decode(source: Source): AsyncIterable<Uint8Array>;
}

const CHUNK_SIZE = 1024 * 1024;

function damaged(detail: string): Error {
  return new Error(`its gzip data is cut short or damaged (${detail})`);
}

/**
 * Gives the inflater all of a source. It ends the inflater only after the last chunk is through, or
 * a truncated file would lose the output of that chunk.
 */
async function feed(source: Source, inflater: Gunzip): Promise<void> {
  let fed = 0;
  for await (const chunk of toStream(source)) {
    if (inflater.bytesWritten === fed) await new Promise((done) => inflater.write(chunk, done));
    // The inflater stops for good at a zero after a member, which is right only for padding.
    const unused = chunk.subarray(Math.max(inflater.bytesWritten - fed, 0));
    if (unused.some((byte) => byte !== 0)) throw damaged("more data follows a run of zeros");
    fed += chunk.length;
  }
  inflater.end();
}

/** `DecompressionStream` stops after one gzip member, and rotated logs often have several. */
async function* gunzip(source: Source): AsyncGenerator<Uint8Array> {
  const { createGunzip } = await import("node:zlib");
  const inflater = createGunzip({ chunkSize: CHUNK_SIZE });
  const feeding = feed(source, inflater);
  feeding.catch((error) => inflater.destroy(error));
  try {
    yield* inflater;
  } catch (error) {
    // The iterator gives up what the inflater had ready when it failed.
    for (let rest = inflater.read(); rest !== null; rest = inflater.read()) yield rest;
    throw error instanceof Error && "errno" in error ? damaged(error.message) : error;
  }
  await feeding;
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
