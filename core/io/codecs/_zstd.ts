/** zstd. The engine does not say whether a frame was whole, so the frames are followed here. */
import { createZstdDecompress } from "node:zlib";
import { Engine } from "./_engine.ts";
import { Damage, type Feed, littleEndian } from "./feed.ts";

const FRAME_MAGIC = 0xfd2fb528;
/** A frame of other data has this magic number, with anything in its lowest four bits. */
const SKIPPABLE_MAGIC = 0x184d2a50;
const MAGIC_SIZE = 4;
const BLOCK_HEADER_SIZE = 3;
const CHECKSUM_SIZE = 4;
const HAS_CHECKSUM = 0x04;
const IS_SINGLE_SEGMENT = 0x20;
/** A block of this type is one byte, to be repeated. */
const RUN_BLOCK = 1;

function headerSize(descriptor: number): number {
  const isSingle = (descriptor & IS_SINGLE_SEGMENT) !== 0;
  const windowField = isSingle ? 0 : 1;
  const dictionaryField = [0, 1, 2, 4][descriptor & 3];
  const sizeField = [isSingle ? 1 : 0, 2, 4, 8][descriptor >> 6];
  return MAGIC_SIZE + 1 + windowField + dictionaryField + sizeField;
}

/** The header, blocks and checksum of one frame. */
async function* partsOfFrame(feed: Feed): AsyncGenerator<Uint8Array> {
  const descriptor = (await feed.look(MAGIC_SIZE + 1))[MAGIC_SIZE];
  yield await feed.take(headerSize(descriptor));
  for (let isLast = false; !isLast;) {
    const header = littleEndian(await feed.look(BLOCK_HEADER_SIZE), 0, BLOCK_HEADER_SIZE);
    isLast = (header & 1) !== 0;
    const size = (header >> 1 & 3) === RUN_BLOCK ? 1 : header >> 3;
    yield await feed.take(BLOCK_HEADER_SIZE + size);
  }
  if (descriptor & HAS_CHECKSUM) yield await feed.take(CHECKSUM_SIZE);
}

function* expand(engine: Engine, part: Uint8Array, room: () => Uint8Array): Generator<Uint8Array> {
  for (let isFull = false; part.length > 0 || isFull;) {
    const output = room();
    const { used, made } = engine.step(part, output);
    part = part.subarray(used);
    isFull = made === output.length;
    if (made > 0) yield output.subarray(0, made);
  }
}

export async function* decode(feed: Feed, room: () => Uint8Array): AsyncGenerator<Uint8Array> {
  using engine = new Engine(createZstdDecompress());
  while (await feed.has(1)) {
    const magic = littleEndian(await feed.look(MAGIC_SIZE), 0, MAGIC_SIZE);
    if (magic >>> 4 === SKIPPABLE_MAGIC >>> 4) {
      await feed.skip(littleEndian(await feed.take(MAGIC_SIZE + 4), MAGIC_SIZE, 4));
    } else if (magic !== FRAME_MAGIC) {
      if (await feed.hasAnother()) throw new Damage("other data follows it");
    } else {
      try {
        for await (const part of partsOfFrame(feed)) yield* expand(engine, part, room);
      } catch (error) {
        if (!(error instanceof Damage && /too much memory/.test(error.message))) throw error;
        throw new Error("its zstd window is over 128 MB; pipe it through zstd -dc --long=31");
      }
    }
  }
}
