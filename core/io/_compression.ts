/** Compressed input is recognised by its first bytes, and compressed output by its name. */
import { encode, startsWith } from "../memory/mod.ts";
import type { Codec } from "./codecs/feed.ts";
import type { Sink } from "./_sink_kinds.ts";
import { mayBecome, peek, type Source } from "./_source.ts";
import { isTarHeader, mayBecomeTarHeader, TAR_NAME_SIZE } from "./_tar_header.ts";
import { recognizeWorkbook } from "./_workbook.ts";

export interface Compression extends Codec {
  /** Each way in which its data can begin. */
  readonly magics: readonly (readonly number[])[];
  /** Present if outputs can have it. */
  readonly output?: { readonly suffix: string; wrap(sink: Sink): Promise<Sink> };
}

/** "BZh" could begin a text, so the level and the mark of a block or of the end must follow. */
const BZIP2_MAGICS = [..."123456789"].flatMap((level) => [
  [...encode(`BZh${level}1AY&SY`)],
  [...encode(`BZh${level}`), 0x17, 0x72, 0x45, 0x38, 0x50, 0x90],
]);
const ZSTD_SKIPPABLE_MAGICS = Array.from(
  { length: 16 },
  (_, low) => [0x50 + low, 0x2a, 0x4d, 0x18],
);

const encoders = () => import("./codecs/_encoders.ts");

export const COMPRESSIONS: readonly Compression[] = [
  {
    name: "gzip",
    magics: [[0x1f, 0x8b]],
    load: () => import("./codecs/_gzip.ts"),
    output: { suffix: ".gz", wrap: async (sink) => (await encoders()).gzip(sink) },
  },
  {
    name: "zstd",
    magics: [[0x28, 0xb5, 0x2f, 0xfd], ...ZSTD_SKIPPABLE_MAGICS],
    load: () => import("./codecs/_zstd.ts"),
    output: { suffix: ".zst", wrap: async (sink) => (await encoders()).zstd(sink) },
  },
  { name: "bzip2", magics: BZIP2_MAGICS, load: () => import("./codecs/_bzip2.ts") },
  {
    name: "xz",
    magics: [[0xfd, 0x37, 0x7a, 0x58, 0x5a, 0]],
    load: () => import("./codecs/_xz.ts"),
  },
  {
    name: "lz4",
    magics: [[0x04, 0x22, 0x4d, 0x18], [0x02, 0x21, 0x4c, 0x18]],
    load: () => import("./codecs/_lz4.ts"),
  },
  {
    name: "zip",
    magics: [[0x50, 0x4b, 3, 4], [0x50, 0x4b, 5, 6]],
    load: () => import("./codecs/_zip.ts"),
  },
];

/** The compression that the name of an output asks for, if it is one that can be written. */
export function compressionFor(path: string): Compression | undefined {
  return COMPRESSIONS.find(({ output }) => output && path.toLowerCase().endsWith(output.suffix));
}

/**
 * The compression that a source has, if any, and the source with all its bytes still to read. A
 * workbook has none, although it is a zip.
 */
export async function recognize(
  raw: Source,
): Promise<{ compression?: Compression; isWorkbook?: boolean; source: Source }> {
  const { head, source } = await peek(
    raw,
    (head) => !COMPRESSIONS.some(({ magics }) => magics.some((magic) => mayBecome(head, magic))),
  );
  const compression = COMPRESSIONS.find(({ magics }) =>
    magics.some((magic) => startsWith(head, magic))
  );
  if (compression?.name !== "zip") return { compression, source };
  const zip = await recognizeWorkbook(source);
  return zip.isWorkbook ? zip : { compression, source: zip.source };
}

/** The source itself if it is plain, or else its bytes with one compression undone. */
export async function decompressed(raw: Source): Promise<Source> {
  const { compression, source } = await recognize(raw);
  if (compression === undefined) return source;
  const { Unpacker } = await import("./unpacker.ts");
  return new Unpacker(source, compression);
}

const TAR: Compression = { name: "tar", magics: [], load: () => import("./codecs/_tar.ts") };

/** An archive can be made to hold itself, so layers are undone only to this depth. */
const MOST_LAYERS = 8;

export function checkDepth(depth: number): void {
  if (depth >= MOST_LAYERS) {
    throw new Error(`it is packed more than ${MOST_LAYERS} times over; unpack it first`);
  }
}

/** The data inside all the compressions, and archives of one file, that are around it. */
export async function unpacked(raw: Source, depth = 0): Promise<Source> {
  // tar writes whole blocks, so a few bytes from a pipe are a record, which must not be kept waiting.
  const least = depth === 0 ? TAR_NAME_SIZE : 0;
  const { head, source: whole } = await peek(
    raw,
    (head) => head.length > 0 && (head.length < least || !mayBecomeTarHeader(head)),
  );
  const { compression, source } = isTarHeader(head)
    ? { compression: TAR, source: whole }
    : await recognize(whole);
  if (compression === undefined) return source;
  checkDepth(depth);
  const { Unpacker } = await import("./unpacker.ts");
  return new Unpacker(source, compression, (inner) => unpacked(inner, depth + 1));
}
