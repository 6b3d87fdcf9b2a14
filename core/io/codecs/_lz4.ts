/** lz4, with any number of frames, in the current format or the legacy one of `lz4 -l`. */
import loadHashes from "xxhash-wasm";
import { Damage, type Feed, littleEndian } from "./feed.ts";
import { expandBlock } from "./lz4_block.ts";

const FRAME_MAGIC = 0x184d2204;
const LEGACY_MAGIC = 0x184c2102;
/** A frame of other data has this magic number, with anything in its lowest four bits. */
const SKIPPABLE_MAGIC = 0x184d2a50;
const Flag = { dictionary: 1, contentSum: 4, size: 8, blockSums: 16, independent: 32 } as const;
const VERSION = 1;
const WORD_SIZE = 4;
const SIZE_FIELD = 8;
/** This bit of a block's size says that it is not compressed. */
const IS_STORED = 2 ** 31;
/** How far back a match can reach. */
const HISTORY_SIZE = 64 * 1024;
const LEGACY_BLOCK_SIZE = 8 * 1024 * 1024;
/** A legacy frame has no end mark. A size beyond this one is the magic number of the next frame. */
const LARGEST_LEGACY_BLOCK = LEGACY_BLOCK_SIZE + Math.ceil(LEGACY_BLOCK_SIZE / 255) + 16;

const { h32Raw: checksumOf, create32: startChecksum } = await loadHashes();

async function takeWord(feed: Feed): Promise<number> {
  return littleEndian(await feed.take(WORD_SIZE), 0, WORD_SIZE);
}

function checkSum(found: number, expected: number): void {
  if (found !== expected) throw new Damage("its checksum is wrong");
}

async function takeDescriptor(feed: Feed) {
  const [flags, sizeCode] = await feed.look(2);
  if (flags >> 6 !== VERSION) throw new Damage("a header is not valid");
  const length = 2 + (flags & Flag.size ? SIZE_FIELD : 0) +
    (flags & Flag.dictionary ? WORD_SIZE : 0);
  const descriptor = await feed.take(length + 1);
  checkSum(checksumOf(descriptor.subarray(0, length)) >>> 8 & 0xff, descriptor[length]);
  if (flags & Flag.dictionary) {
    throw new Error("its lz4 data needs a dictionary; pipe it through lz4 -dc -D Dictionary");
  }
  const size = flags & Flag.size ? littleEndian(descriptor, 2, SIZE_FIELD) : undefined;
  return { flags, size, blockSize: 256 * 4 ** (sizeCode >> 4 & 7) };
}

async function* decodeFrame(feed: Feed): AsyncGenerator<Uint8Array> {
  const { flags, size, blockSize } = await takeDescriptor(feed);
  const output = new Uint8Array(HISTORY_SIZE + blockSize);
  const checksum = flags & Flag.contentSum ? startChecksum() : undefined;
  let history = 0;
  let total = 0;
  for (let header; (header = await takeWord(feed)) !== 0;) {
    const length = header % IS_STORED;
    if (length > blockSize) throw new Damage("a block is not valid");
    const taken = await feed.take(length + (flags & Flag.blockSums ? WORD_SIZE : 0));
    const block = taken.subarray(0, length);
    if (flags & Flag.blockSums) checkSum(checksumOf(block), littleEndian(taken, length, WORD_SIZE));
    let end = history + length;
    if (header >= IS_STORED) output.set(block, history);
    else end = expandBlock(block, output, history);
    const piece = output.subarray(history, end);
    checksum?.update(piece);
    total += piece.length;
    yield piece;
    history = flags & Flag.independent ? 0 : Math.min(end, HISTORY_SIZE);
    output.copyWithin(0, end - history, end);
  }
  if (checksum !== undefined) checkSum(checksum.digest(), await takeWord(feed));
  if (size !== undefined && size !== total) throw new Damage("its size is wrong");
}

async function* decodeLegacyFrame(feed: Feed): AsyncGenerator<Uint8Array> {
  const output = new Uint8Array(LEGACY_BLOCK_SIZE);
  while (await feed.has(WORD_SIZE)) {
    const length = littleEndian(feed.content, 0, WORD_SIZE);
    if (length === 0 || length > LARGEST_LEGACY_BLOCK) return;
    feed.use(WORD_SIZE);
    yield output.subarray(0, expandBlock(await feed.take(length), output, 0));
  }
}

export async function* decode(feed: Feed): AsyncGenerator<Uint8Array> {
  do {
    const magic = await takeWord(feed);
    if (magic === FRAME_MAGIC) yield* decodeFrame(feed);
    else if (magic === LEGACY_MAGIC) yield* decodeLegacyFrame(feed);
    else if (magic >>> 4 === SKIPPABLE_MAGIC >>> 4) await feed.skip(await takeWord(feed));
    else throw new Damage("other data follows it");
  } while (await feed.hasAnother());
}
