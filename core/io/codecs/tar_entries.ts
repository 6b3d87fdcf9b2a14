/** The entries of a tar archive: v7, ustar, GNU or pax, with long names and sparse files. */
import { decode as textOf } from "../../memory/mod.ts";
import { isTarHeader, TAR_BLOCK_SIZE } from "../_tar_header.ts";
import { Damage, type Feed, namingDamage } from "./feed.ts";

export interface TarEntry {
  readonly name: string;
  readonly kind: "file" | "hard link" | "symbolic link";
  /** The name that a link points to. */
  readonly target: string;
  /** The bytes of a file. They can be read once, until the next entry is asked for. */
  content(): AsyncGenerator<Uint8Array>;
}

/** A stretch of a sparse file that is stored. All the rest is zeros. */
type Extent = readonly [offset: number, length: number];
/** The pax records that apply to an entry, in order. A key may repeat. */
type Records = [key: string, value: string][];
type Field = readonly [offset: number, size: number];

const NAME: Field = [0, 100];
const SIZE: Field = [124, 12];
const TYPE: Field = [156, 1];
const TARGET: Field = [157, 100];
const MAGIC: Field = [257, 6];
const PREFIX: Field = [345, 155];
const SPARSE_SIZE: Field = [483, 12];
/** Where a GNU header, and each block that extends it, lists extents. A flag for more follows. */
const HEADER_EXTENTS = { offset: 386, count: 4 };
const BLOCK_EXTENTS = { offset: 0, count: 21 };
const NUMBER_SIZE = 12;

const FILE_TYPES = ["", "0", "7", "S"];
const LINK_KINDS: Record<string, TarEntry["kind"]> = { 1: "hard link", 2: "symbolic link" };
/** Links, devices, folders and named pipes have no data, whatever their size says. */
const EMPTY_TYPES = ["1", "2", "3", "4", "5", "6"];
const LONG_NAME_KEYS: Record<string, string> = { L: "path", K: "linkpath" };
const PAX_TYPES = ["x", "X"];
const CONTINUED_TYPE = "M";
const LARGEST_METADATA = 64 * 1024 * 1024;
const ZEROS = new Uint8Array(64 * 1024);

function textAt(block: Uint8Array, [offset, size]: Field): string {
  const field = block.subarray(offset, offset + size);
  const end = field.indexOf(0);
  return textOf(end < 0 ? field : field.subarray(0, end));
}

function checked(count: number): number {
  if (Number.isSafeInteger(count) && count >= 0) return count;
  throw new Damage("a size is not valid");
}

/** A number is octal, or binary where its first bit is set. */
function numberAt(block: Uint8Array, [offset, size]: Field): number {
  if (block[offset] < 0x80) return checked(Number(`0o0${textAt(block, [offset, size]).trim()}`));
  const rest = block.subarray(offset + 1, offset + size);
  return checked(rest.reduce((sum, byte) => sum * 256 + byte, block[offset] & 0x7f));
}

function padded(size: number): number {
  return Math.ceil(size / TAR_BLOCK_SIZE) * TAR_BLOCK_SIZE;
}

async function takeMetadata(feed: Feed, size: number): Promise<Uint8Array> {
  if (size > LARGEST_METADATA) throw new Damage("a header is too long");
  return (await feed.take(padded(size))).subarray(0, size);
}

/** Each record is `Length Key=Value` and a line feed. */
function paxRecords(content: Uint8Array): Records {
  const records: Records = [];
  while (content.length > 0 && content[0] !== 0) {
    const length = parseInt(textOf(content.subarray(0, NUMBER_SIZE)));
    const record = textOf(content.subarray(0, length)).match(/^\d+ ([^=]*)=(.*)\n$/s);
    if (record === null) throw new Damage("a pax header is not valid");
    records.push([record[1], record[2]]);
    content = content.subarray(length);
  }
  return records;
}

function nameIn(header: Uint8Array): string {
  const prefix = textAt(header, MAGIC) === "ustar" ? textAt(header, PREFIX) : "";
  return (prefix && `${prefix}/`) + textAt(header, NAME);
}

/** GNU's own sparse format lists the extents in the header, and in blocks after it. */
async function takeGnuMap(feed: Feed, header: Uint8Array): Promise<number[]> {
  const numbers = [];
  for (let block = header, place = HEADER_EXTENTS;; place = BLOCK_EXTENTS) {
    const end = place.offset + place.count * 2 * NUMBER_SIZE;
    for (let at = place.offset; at < end && block[at] !== 0; at += NUMBER_SIZE) {
      numbers.push(numberAt(block, [at, NUMBER_SIZE]));
    }
    if (block[end] === 0) return numbers;
    block = await feed.take(TAR_BLOCK_SIZE);
  }
}

/** Version 1.0 of the pax sparse format starts the data with lines: a count, and then the extents. */
async function takeLeadingMap(feed: Feed, end: number): Promise<number[]> {
  const numbers: number[] = [];
  let rest = "";
  while (numbers.length === 0 || numbers.length <= 2 * numbers[0]) {
    if (feed.position >= end) throw new Damage("the map of a sparse file is not valid");
    const lines = (rest + textOf(await feed.take(TAR_BLOCK_SIZE))).split("\n");
    rest = lines.pop()!.slice(0, TAR_BLOCK_SIZE);
    numbers.push(...lines.map((line) => checked(Number(line))));
  }
  return numbers.slice(1, 1 + 2 * numbers[0]);
}

/** Versions 0.0 and 0.1 list the extents in the pax records. */
function recordedMap(records: Records): number[] {
  return records.filter(([key]) => /^GNU\.sparse\.(map|offset|numbytes)$/.test(key))
    .flatMap(([, value]) => value.split(",").map((text) => checked(Number(text))));
}

/** Pairs the numbers of a map, which must account for all `stored` bytes. */
function extentsOf(map: readonly number[], stored: number, size: number): Extent[] {
  const extents: Extent[] = [];
  let end = 0;
  for (let at = 0; at < map.length && map[at] >= end; at += 2) {
    extents.push([map[at], map[at + 1]]);
    end = map[at] + map[at + 1];
    stored -= map[at + 1];
  }
  if (stored !== 0 || end > size) throw new Damage("the map of a sparse file is not valid");
  return [...extents, [size, 0]];
}

async function* expanded(feed: Feed, extents: readonly Extent[]): AsyncGenerator<Uint8Array> {
  let position = 0;
  for (const [offset, length] of extents) {
    for (; position < offset; position += ZEROS.length) yield ZEROS.subarray(0, offset - position);
    yield* feed.pieces(length);
    position = offset + length;
  }
}

/** Yields the entry of this header if it is a file or a link, and then moves past its data. */
async function* entryOf(feed: Feed, header: Uint8Array, records: Records) {
  const pax = new Map(records);
  const type = textAt(header, TYPE);
  const name = pax.get("GNU.sparse.name") ?? pax.get("path") ?? nameIn(header);
  const target = pax.get("linkpath") ?? textAt(header, TARGET);
  const gnuMap = type === "S" ? await takeGnuMap(feed, header) : undefined;
  const size = EMPTY_TYPES.includes(type)
    ? 0
    : checked(Number(pax.get("size") ?? numberAt(header, SIZE)));
  const start = feed.position;
  const end = start + size;

  async function* content() {
    const fullSize = gnuMap === undefined
      ? pax.get("GNU.sparse.realsize") ?? pax.get("GNU.sparse.size")
      : numberAt(header, SPARSE_SIZE);
    if (fullSize === undefined) return yield* feed.pieces(size);
    const map = gnuMap ??
      (pax.get("GNU.sparse.major") === "1"
        ? await takeLeadingMap(feed, end)
        : recordedMap(records));
    yield* expanded(feed, extentsOf(map, end - feed.position, checked(Number(fullSize))));
  }

  // The oldest archives mark a folder by its name alone.
  const kind = FILE_TYPES.includes(type) && !name.endsWith("/") ? "file" : LINK_KINDS[type];
  if (kind !== undefined) yield { name: plainName(name), kind, target: plainName(target), content };
  await feed.skip(start + padded(size) - feed.position);
}

function plainName(name: string): string {
  return name.replace(/^(\.\/)+/, "");
}

async function* entriesOf(feed: Feed): AsyncGenerator<TarEntry> {
  for (let records: Records = [];;) {
    const header = (await feed.take(TAR_BLOCK_SIZE)).slice();
    if (header.every((byte) => byte === 0)) {
      // Archives may be joined end to end. Reading on also reaches the checksum of a compression.
      if (await feed.hasAnother()) continue;
      return;
    }
    if (!isTarHeader(header)) throw new Damage("a header is not valid");
    const type = textAt(header, TYPE);
    if (type === CONTINUED_TYPE) {
      throw new Error("it is a later volume of a tar archive; unpack all volumes with tar -xM");
    } else if (PAX_TYPES.includes(type)) {
      records = records.concat(paxRecords(await takeMetadata(feed, numberAt(header, SIZE))));
    } else if (type in LONG_NAME_KEYS) {
      const text = await takeMetadata(feed, numberAt(header, SIZE));
      records.push([LONG_NAME_KEYS[type], textAt(text, [0, text.length])]);
    } else {
      yield* entryOf(feed, header, records);
      records = [];
    }
  }
}

/** The files and links of an archive. Folders, labels and devices are passed over. */
export async function* tarEntries(feed: Feed): AsyncGenerator<TarEntry> {
  for await (const entry of namingDamage("tar", entriesOf(feed))) {
    // tar stores a file that it is given twice as a hard link to itself.
    if (entry.kind === "hard link" && entry.target === entry.name) continue;
    yield { ...entry, content: () => namingDamage("tar", entry.content()) };
  }
}
