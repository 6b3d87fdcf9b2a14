/** bzip2, with any number of streams. The library decodes a block at a time. */
import library from "unbzip2-stream/lib/bzip2.js";
import { Damage, endsEarly, type Feed } from "./feed.ts";

/** Gives the next `count` bits. With `null`, it goes on to the start of a byte. */
type Bits = (count: number | null) => number;

interface Blocks {
  /** Reads the start of a stream, and returns its level. */
  header(bits: Bits): number;
  /** Decodes a block, and returns the stream's checksum so far, or `null` at the stream's end. */
  decompress(
    bits: Bits,
    put: (byte: number) => void,
    work: Int32Array,
    size: number,
    checksum: number,
  ): number | null;
}

const BLOCK_BYTES_PER_LEVEL = 100_000;
/** A block of noise grows by well under this factor. */
const WORST_GROWTH = 1.25;
const HEADER_SIZE = 4;

/** The library cannot wait for input, so a whole block must be at hand before each `read`. */
class BitReader {
  private content: Uint8Array = new Uint8Array(0);
  private offset = 0;
  /** The lowest `spare` bits of `word` are the next to give. */
  private word = 0;
  private spare = 0;

  constructor(private readonly feed: Feed) {}

  read<Result>(action: (bits: Bits) => Result): Result {
    this.content = this.feed.content;
    this.offset = 0;
    try {
      return action(this.bits);
    } catch (error) {
      throw error instanceof Damage ? error : new Damage("a block is not valid");
    } finally {
      this.feed.use(this.offset);
    }
  }

  private readonly bits: Bits = (count) => {
    if (count === null) return this.spare = 0;
    if (count > 24) return this.bits(count - 16) << 16 | this.bits(16);
    for (; this.spare < count; this.spare += 8) {
      if (this.offset === this.content.length) throw endsEarly();
      this.word = this.word << 8 | this.content[this.offset++];
    }
    this.spare -= count;
    return this.word >>> this.spare & (1 << count) - 1;
  };
}

export async function* decode(feed: Feed): AsyncGenerator<Uint8Array> {
  // The library keeps its tables on `this`, so each input gets its own.
  const blocks = Object.create(library) as Blocks;
  const reader = new BitReader(feed);
  let output = new Uint8Array(BLOCK_BYTES_PER_LEVEL);
  let length = 0;
  const put = (byte: number) => {
    if (length === output.length) output = new Uint8Array(output.buffer.transfer(length * 2));
    output[length++] = byte;
  };
  do {
    await feed.look(HEADER_SIZE);
    const size = reader.read((bits) => blocks.header(bits)) * BLOCK_BYTES_PER_LEVEL;
    const work = new Int32Array(size);
    for (let checksum: number | null = 0; checksum !== null;) {
      const before: number = checksum;
      await feed.has(size * WORST_GROWTH);
      length = 0;
      checksum = reader.read((bits) => blocks.decompress(bits, put, work, size, before));
      yield output.subarray(0, length);
    }
  } while (await feed.hasAnother());
}
