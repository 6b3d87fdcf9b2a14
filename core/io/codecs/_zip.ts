/** A zip archive of one file, read from front to back so that it may come through a pipe. */
import { crc32 } from "node:zlib";
import { decode as textOf, joinBytes } from "../../memory/mod.ts";
import type { Source } from "../_source.ts";
import { isClutter } from "./_clutter.ts";
import { inflate } from "./_inflate.ts";
import { Damage, endsEarly, type Feed, littleEndian } from "./feed.ts";
import { HAS_DESCRIPTOR, Method, Signature, TOO_LARGE } from "./_zip_format.ts";

const IS_ENCRYPTED = 1;
const ENTRY_SIZE = 30;
const LISTING_SIZE = 46;
const END_SIZE = 22;
/** The end record lies in this many last bytes, since a comment may follow it. */
const TAIL_SIZE = END_SIZE + 0xffff;
/** The upper half of a listed entry's attributes is its Unix mode, with the type in these bits. */
const TYPE_BITS = 0o170000;
const SYMBOLIC_LINK = 0o120000;
const ZIP64_FIELD = 1;

const WORKBOOK_PART = /^(\[Content_Types\]\.xml$|mimetype$|(_rels|docProps|xl)\/)/;

interface Entry {
  readonly name: string;
  readonly flags: number;
  readonly method: number;
  readonly checksum: number;
  readonly packedSize: number;
  readonly isZip64: boolean;
}

interface Listing {
  readonly files: string[];
  readonly links: string[];
}

/** Refuses an archive with these files, unless they are one file of data. */
function checkNames(names: readonly string[]): void {
  if (names.some((name) => WORKBOOK_PART.test(name))) {
    throw new Error("it is an office document of another kind; save the sheet as .xlsx or CSV");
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

/** The files and the symbolic links in the part of a listing that is at hand. */
function parseListing(listing: Uint8Array): Listing {
  const field = (offset: number) => littleEndian(listing, offset, 2);
  const found: Listing = { files: [], links: [] };
  for (let at = 0; littleEndian(listing, at, 4) === Signature.listing;) {
    const nameEnd = at + LISTING_SIZE + field(at + 28);
    if (nameEnd > listing.length) break;
    const name = textOf(listing.subarray(at + LISTING_SIZE, nameEnd));
    if ((field(at + 40) & TYPE_BITS) === SYMBOLIC_LINK) found.links.push(name);
    else if (!isClutter(name)) found.files.push(name);
    at = nameEnd + field(at + 30) + field(at + 32);
  }
  return found;
}

/** What a regular file lists near its end, so that it is refused before any row. */
function listingOf({ file }: Source): Listing | undefined {
  if (file === undefined) return undefined;
  using handle = Deno.openSync(file.path);
  const readAt = (offset: number) => {
    const content = new Uint8Array(TAIL_SIZE);
    handle.seekSync(offset, Deno.SeekMode.Start);
    return content.subarray(0, handle.readSync(content) ?? 0);
  };
  const tail = readAt(Math.max(file.size - TAIL_SIZE, 0));
  const end = findEnd(tail);
  return end < 0 ? undefined : parseListing(readAt(littleEndian(tail, end + 16, 4)));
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
  const pieces = method === Method.stored ? feed.pieces(packedSize) : inflate(feed, room);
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
async function readToEnd(feed: Feed): Promise<Listing> {
  if (!await nextIs(feed, Signature.listing) && !await nextIs(feed, Signature.end)) {
    throw new Damage("its list of files is missing");
  }
  await feed.has(TAIL_SIZE);
  const listing = parseListing(feed.content);
  let tail = new Uint8Array(0);
  while (await feed.has(1)) {
    tail = joinBytes([tail, await feed.take(feed.content.length)]).subarray(-TAIL_SIZE);
  }
  if (findEnd(tail) < 0) throw endsEarly();
  return listing;
}

export async function* decode(feed: Feed, room: () => Uint8Array): AsyncGenerator<Uint8Array> {
  const listed = listingOf(feed.source);
  checkNames(listed?.files ?? []);
  const names: string[] = [];
  while (await nextIs(feed, Signature.entry)) {
    const entry = await readEntry(feed);
    const isData = !isClutter(entry.name) && !listed?.links.includes(entry.name);
    if (isData) names.push(entry.name);
    checkNames(names);
    for await (const piece of contentOf(entry, feed, room)) if (isData) yield piece;
  }
  // Only the listing tells a link from a file, and in a stream that comes last.
  const { links } = await readToEnd(feed);
  if (names.every((name) => links.includes(name))) {
    throw new Error("it is a zip archive with no file in it");
  }
}
