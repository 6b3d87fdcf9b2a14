/**
 * Follows the structure of xz streams, because the decoder lacks SHA-256. A stream with that check
 * is checked here, and passed on as a stream with none. Any other is passed on as it is.
 */
import type { Hash } from "node:crypto";
import { crc32 } from "node:zlib";
import { joinBytes, startsWith } from "../../memory/mod.ts";
import { Damage, type Feed, littleEndian } from "./feed.ts";

const MAGIC_SIZE = 6;
const HEADER_SIZE = 12;
const FOOTER_MAGIC = Uint8Array.of(0x59, 0x5a);
const CRC_SIZE = 4;
const Check = { none: 0, sha256: 10 } as const;
const SHA256_SIZE = 32;
/** Blocks and the index are padded to a multiple of this size. */
const ALIGNMENT = 4;
/** The first byte of an LZMA2 chunk says what it is. These are the least values of each kind. */
const Chunk = { end: 0, invalid: 3, packed: 0x80, packedWithProperties: 0xc0 } as const;
const LONGEST_NUMBER = 8;

function checkSize(check: number): number {
  return check === Check.none ? 0 : 4 << Math.floor(((check & 15) - 1) / 3);
}

function paddingAfter(size: number): number {
  return (ALIGNMENT - size % ALIGNMENT) % ALIGNMENT;
}

function wordOf(value: number): Uint8Array {
  return Uint8Array.of(value, value >>> 8, value >>> 16, value >>> 24);
}

function headerOf(magic: Uint8Array, check: number): Uint8Array {
  const flags = Uint8Array.of(0, check);
  return joinBytes([magic, flags, wordOf(crc32(flags))]);
}

/** The index that holds these numbers, and the footer after it. */
function trailerOf(numbers: readonly number[], check: number): Uint8Array {
  const content = [0];
  for (let number of numbers) {
    for (; number >= 0x80; number = Math.floor(number / 0x80)) content.push(number % 0x80 | 0x80);
    content.push(number);
  }
  const index = new Uint8Array(content.length + paddingAfter(content.length));
  index.set(content);
  const footer = joinBytes([wordOf(index.length / ALIGNMENT), Uint8Array.of(0, check)]);
  return joinBytes([index, wordOf(crc32(index)), wordOf(crc32(footer)), footer, FOOTER_MAGIC]);
}

export class XzStreams {
  /** Present within a block that has a SHA-256 check. The decoder adds its output to it. */
  hash?: Hash;

  constructor(private readonly feed: Feed) {}

  /** Each part must be decoded before the next is asked for. */
  async *parts(): AsyncGenerator<Uint8Array> {
    do yield* this.stream(); while (await this.feed.hasAnother());
  }

  private async *stream(): AsyncGenerator<Uint8Array> {
    const header = (await this.feed.take(HEADER_SIZE)).slice();
    const magic = header.subarray(0, MAGIC_SIZE);
    const check = header[MAGIC_SIZE + 1];
    if (littleEndian(header, HEADER_SIZE - CRC_SIZE, CRC_SIZE) !== crc32(Uint8Array.of(0, check))) {
      throw new Damage("a header is not valid");
    }
    const isSha256 = check === Check.sha256;
    yield isSha256 ? headerOf(magic, Check.none) : header;
    let blocks = 0;
    for (; (await this.feed.look(1))[0] !== 0; blocks++) {
      if (isSha256) this.hash = (await import("node:crypto")).createHash("sha256");
      yield* this.block();
      const stored = await this.feed.take(checkSize(check));
      if (this.hash === undefined) yield stored;
      else if (!startsWith(stored, [...this.hash.digest()])) {
        throw new Damage("its checksum is wrong");
      }
      this.hash = undefined;
    }
    const numbers = await this.takeTrailer(blocks, check);
    // After the count, each block has its stored size, with its check, and then its full size.
    const unchecked = numbers.map((number, at) => at % 2 === 1 ? number - SHA256_SIZE : number);
    yield isSha256 ? trailerOf(unchecked, Check.none) : trailerOf(numbers, check);
  }

  /** A block's header, chunks and padding. */
  private async *block(): AsyncGenerator<Uint8Array> {
    const { feed } = this;
    const start = feed.position;
    yield await feed.take((feed.content[0] + 1) * ALIGNMENT);
    for (let kind; (kind = (await feed.look(1))[0]) !== Chunk.end;) {
      if (kind >= Chunk.invalid && kind < Chunk.packed) throw new Damage("a block is not valid");
      const sizeEnd = kind < Chunk.packed ? 3 : 5;
      const [high, low] = (await feed.look(sizeEnd)).subarray(-2);
      const headerSize = sizeEnd + (kind >= Chunk.packedWithProperties ? 1 : 0);
      yield* feed.pieces(headerSize + (high << 8 | low) + 1);
    }
    yield await feed.take(1 + paddingAfter(feed.position + 1 - start));
  }

  /** Takes the index and the footer, and returns the numbers of the index. */
  private async takeTrailer(blocks: number, check: number): Promise<number[]> {
    const numbers = [];
    for (let at = 1; numbers.length < 1 + 2 * blocks;) {
      let number = 0;
      for (let place = 0, byte = 0x80; byte >= 0x80 && place < LONGEST_NUMBER; place++) {
        byte = (await this.feed.look(at + 1))[at++];
        number += (byte & 0x7f) * 0x80 ** place;
      }
      numbers.push(number);
    }
    const expected = trailerOf(numbers, check);
    const found = await this.feed.take(expected.length);
    if (!startsWith(found, [...expected])) throw new Damage("its index is not valid");
    return numbers;
  }
}
