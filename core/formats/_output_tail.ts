/** Checks that what `app` adds to a file could be read back. */
import { Feed, littleEndian } from "../io/codecs/feed.ts";
import { compressionFor, fileSource, recognize, type Source, UTF8_MARK } from "../io/mod.ts";
import { startsWith } from "../memory/mod.ts";
import { causeOf, Exit, ToolError } from "../messages/mod.ts";
import { AQ_OUTPUT, BIN_OUTPUT, BINARY_MAGIC, HEADER_START, LENGTH_SIZE } from "./_binary.ts";
import { OUTPUT_FORMATS } from "./_output_formats.ts";
import type { Destination } from "./_output_plan.ts";

const LINE_FEED = 0x0a;
const MAGIC_AS_LENGTH = littleEndian(Uint8Array.from(BINARY_MAGIC), 0, LENGTH_SIZE);
const UTF16_MARKS = [[0xff, 0xfe], [0xfe, 0xff]];

/** Follows the lengths of headers and records, and tells whether the last one is whole. */
async function endsAfterRecord(feed: Feed): Promise<boolean> {
  let next = 0;
  while (await feed.has(1)) {
    if (next === 0) await feed.has(HEADER_START);
    const { content } = feed;
    const view = new DataView(content.buffer, content.byteOffset, content.length);
    while (next + LENGTH_SIZE <= content.length) {
      const length = view.getUint32(next, true);
      if (length !== MAGIC_AS_LENGTH) next += LENGTH_SIZE + length;
      else if (next + HEADER_START > content.length) break;
      else next += HEADER_START + view.getUint32(next + HEADER_START - LENGTH_SIZE, true);
    }
    const used = Math.min(next, content.length);
    if (used === 0) return false;
    feed.use(used);
    next -= used;
  }
  return next === 0;
}

/** Reads to the end, which for compressed data is the only way to check it. */
async function lastByte(feed: Feed): Promise<number | undefined> {
  const { file } = feed.source;
  file?.seek(file.size - 1);
  let last: number | undefined;
  while (await feed.has(1)) {
    last = feed.content.at(-1);
    feed.use(feed.content.length);
  }
  return last;
}

async function contentsOf(file: Source, path: string): Promise<Source> {
  const wanted = compressionFor(path);
  const { compression, source } = await recognize(file);
  if (compression !== wanted) {
    throw new Error(
      wanted === undefined
        ? `it holds ${compression!.name} data; decompress or rename it`
        : `it does not hold ${wanted.name} data; compress or rename it`,
    );
  }
  if (compression === undefined) return source;
  const { Unpacker } = await import("../io/unpacker.ts");
  return new Unpacker(source, compression);
}

async function lacksLineEnd(feed: Feed, addsBinary: boolean): Promise<boolean> {
  await feed.has(BINARY_MAGIC.length);
  const head = feed.content;
  if (head.length === 0) return false;
  if (startsWith(head, BINARY_MAGIC) !== addsBinary) {
    throw new Error(`it is ${addsBinary ? "not " : ""}in the bin or aq format`);
  }
  if (addsBinary) {
    if (await endsAfterRecord(feed)) return false;
    throw new Error("it is cut short in the middle of a record");
  }
  if (UTF16_MARKS.some((mark) => startsWith(head, mark))) throw new Error("it is UTF-16");
  if (head.length === UTF8_MARK.length && startsWith(head, UTF8_MARK)) return false;
  return await lastByte(feed) !== LINE_FEED;
}

/** The bytes that must come between a regular file's contents and new rows, if any. */
export async function checkTail({ path, options }: Destination): Promise<Uint8Array | undefined> {
  const addsBinary = [BIN_OUTPUT, AQ_OUTPUT].includes(OUTPUT_FORMATS[options.format]);
  let file: Source | undefined;
  try {
    file = fileSource(path);
    const feed = new Feed(await contentsOf(file, path));
    return await lacksLineEnd(feed, addsBinary) ? Uint8Array.of(LINE_FEED) : undefined;
  } catch (error) {
    // A log may be open to writing alone.
    if (error instanceof Deno.errors.PermissionDenied) return undefined;
    const cause = causeOf(error);
    const remedy = cause.includes(";") ? "" : "; move it away, or write to another file";
    throw new ToolError(Exit.outputOpen, `cannot append to ${path}: ${cause}${remedy}`);
  } finally {
    file?.close();
  }
}
