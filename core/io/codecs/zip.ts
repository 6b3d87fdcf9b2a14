/** A zip archive of one file, read from front to back so that it may come through a pipe. */
import { crc32, createInflateRaw } from "node:zlib";
import { decode as textOf, joinBytes } from "../../memory/text.ts";
import type { Source } from "../source.ts";
import { Engine } from "./engine.ts";
import { Damage, endsEarly, type Feed, littleEndian } from "./feed.ts";

const Signature = {
  entry: 0x04034b50,
  descriptor: 0x08074b50,
  listing: 0x02014b50,
  end: 0x06054b50,
} as const;
const Method = { stored: 0, deflated: 8 } as const;
const IS_ENCRYPTED = 1;
const HAS_DESCRIPTOR = 8;
const ENTRY_SIZE = 30;
const LISTING_SIZE = 46;
const END_SIZE = 22;
/** The end record lies in this many last bytes, since a comment may follow it. */
const TAIL_SIZE = END_SIZE + 0xffff;
const ZIP64_FIELD = 1;
/** A size of this value stands for one in the Zip64 field. */
const TOO_LARGE = 0xffffffff;

/** Folders, and what the Finder adds. */
const CLUTTER = /\/$|^__MACOSX\/|(^|\/)\.DS_Store$/;
const WORKBOOK_PART = /^(\[Content_Types\]\.xml$|mimetype$|(_rels|docProps|xl)\/)/;

interface Entry {
  readonly name: string;
  readonly flags: number;
  readonly method: number;
  readonly checksum: number;
  readonly packedSize: number;
  readonly isZip64: boolean;
}

/** Refuses an archive with these files, unless they are one file of data. */
function checkNames(names: readonly string[]): void {
  if (names.some((name) => WORKBOOK_PART.test(name))) {
    throw new Error("it is a workbook or another office document; save the sheet as CSV");
  }
  if (names.length < 2) return;
  const [first, second] = names.map((name) => JSON.stringify(name));
  throw new Error(
    `it is a zip archive of several files, such as ${first} and ${second}; ` +
      "pipe one in with unzip -p Archive File",
  );
}

function findEnd(tail: Uint8Array): number {
  let at = tail.length - END_SIZE;
  while (at >= 0 && littleEndian(tail, at, 4) !== Signature.end) at--;
  return at;
}

/** The names that a regular file lists near its end, so that it is refused before any row. */
function listedNames({ file }: Source): string[] {
  if (file === undefined) return [];
  using handle = Deno.openSync(file.path);
  const readAt = (offset: number) => {
    const content = new Uint8Array(TAIL_SIZE);
    handle.seekSync(offset, Deno.SeekMode.Start);
    return content.subarray(0, handle.readSync(content) ?? 0);
  };
  const tail = readAt(Math.max(file.size - TAIL_SIZE, 0));
  const end = findEnd(tail);
  if (end < 0) return [];
  const listing = readAt(littleEndian(tail, end + 16, 4));
  const field = (offset: number) => littleEndian(listing, offset, 2);
  const names = [];
  for (let at = 0; littleEndian(listing, at, 4) === Signature.listing;) {
    const nameEnd = at + LISTING_SIZE + field(at + 28);
    if (nameEnd > listing.length) break;
    names.push(textOf(listing.subarray(at + LISTING_SIZE, nameEnd)));
    at = nameEnd + field(at + 30) + field(at + 32);
  }
  return names.filter((name) => !CLUTTER.test(name));
}

async function readEntry(feed: Feed): Promise<Entry> {
  const header = (await feed.take(ENTRY_SIZE)).slice();
  const name = textOf(await feed.take(littleEndian(header, 26, 2)));
  const extra = await feed.take(littleEndian(header, 28, 2));
  let field = 0;
  while (field < extra.length && littleEndian(extra, field, 2) !== ZIP64_FIELD) {
    field += 4 + littleEndian(extra, field + 2, 2);
  }
  const packedSize = littleEndian(header, 18, 4);
  return {
    name,
    flags: littleEndian(header, 6, 2),
    method: littleEndian(header, 8, 2),
    checksum: littleEndian(header, 14, 4),
    packedSize: packedSize === TOO_LARGE ? littleEndian(extra, field + 12, 8) : packedSize,
    isZip64: field < extra.length,
  };
}

async function nextIs(feed: Feed, signature: number): Promise<boolean> {
  return littleEndian(await feed.look(4), 0, 4) === signature;
}

async function* contentOf(
  { name, flags, method, checksum, packedSize, isZip64 }: Entry,
  feed: Feed,
  room: () => Uint8Array,
): AsyncGenerator<Uint8Array> {
  if (flags & IS_ENCRYPTED) throw new Error("it is an encrypted zip; pipe it in with unzip -p");
  const isSizeless = method === Method.stored && packedSize === 0 && flags & HAS_DESCRIPTOR &&
    !await nextIs(feed, Signature.descriptor);
  if (isSizeless || (method !== Method.stored && method !== Method.deflated)) {
    throw new Error(`its zip method for ${JSON.stringify(name)} is not supported; use unzip -p`);
  }
  using engine = new Engine(createInflateRaw());
  const pieces = method === Method.stored ? feed.pieces(packedSize) : engine.inflate(feed, room);
  let sum = 0;
  let size = 0;
  for await (const piece of pieces) {
    sum = crc32(piece, sum);
    size += piece.length;
    yield piece;
  }
  if (flags & HAS_DESCRIPTOR) {
    if (await nextIs(feed, Signature.descriptor)) feed.use(4);
    const sizeField = isZip64 || size >= TOO_LARGE ? 8 : 4;
    checksum = littleEndian(await feed.take(4 + 2 * sizeField), 0, 4);
  }
  if (sum !== checksum) throw new Damage("its checksum is wrong");
}

/** Reads the listing after the entries, which shows that none of them was cut off. */
async function readToEnd(feed: Feed): Promise<void> {
  if (!await nextIs(feed, Signature.listing) && !await nextIs(feed, Signature.end)) {
    throw new Damage("its list of files is missing");
  }
  let tail = new Uint8Array(0);
  while (await feed.has(1)) {
    tail = joinBytes([tail, await feed.take(feed.content.length)]).subarray(-TAIL_SIZE);
  }
  if (findEnd(tail) < 0) throw endsEarly();
}

export async function* decode(feed: Feed, room: () => Uint8Array): AsyncGenerator<Uint8Array> {
  checkNames(listedNames(feed.source));
  const names: string[] = [];
  while (await nextIs(feed, Signature.entry)) {
    const entry = await readEntry(feed);
    const isData = !CLUTTER.test(entry.name);
    if (isData) names.push(entry.name);
    checkNames(names);
    for await (const piece of contentOf(entry, feed, room)) if (isData) yield piece;
  }
  await readToEnd(feed);
  if (names.length === 0) throw new Error("it is a zip archive with no file in it");
}
