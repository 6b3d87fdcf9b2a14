/** What every decoder shares. */
import type { Source } from "../_source.ts";

/** Compressed data that breaks its format. The message says how. */
export class Damage extends Error {}

export function endsEarly(): Damage {
  return new Damage("it ends early");
}

/** Words a `Damage` for the user. Any other error stays as it is. */
export function withDamageNamed(format: string, error: unknown): unknown {
  if (!(error instanceof Damage)) return error;
  return new Error(`its ${format} data is cut short or damaged (${error.message})`);
}

/** Passes on what the reader of a format yields, and words its `Damage` for the user. */
export async function* namingDamage<Item>(
  format: string,
  items: AsyncIterable<Item>,
): AsyncGenerator<Item> {
  try {
    yield* items;
  } catch (error) {
    throw withDamageNamed(format, error);
  }
}

/**
 * Yields the decoded bytes of a feed. Each piece is used up before the next is asked for.
 * `room` gives the place that the reader wants filled next, and a piece made there costs no copy.
 */
export type Decoder = (feed: Feed, room: () => Uint8Array) => AsyncGenerator<Uint8Array>;

export interface Codec {
  readonly name: string;
  load(): Promise<{ decode: Decoder }>;
}

const READ_SIZE = 256 * 1024;

/** The compressed bytes, as a decoder takes them. */
export class Feed {
  /** The bytes read and not yet used. They move at the next read. */
  content = new Uint8Array(0);
  private buffer = new Uint8Array(READ_SIZE);
  private received = 0;
  private hasEnded = false;

  constructor(readonly source: Source) {}

  /** How many bytes have been used. */
  get position(): number {
    return this.received - this.content.length;
  }

  use(count: number): void {
    this.content = this.content.subarray(count);
  }

  /** Reads until `count` bytes are at hand, and tells whether there are that many. */
  async has(count: number): Promise<boolean> {
    if (this.content.length >= count) return true;
    if (this.buffer.length < count) this.buffer = new Uint8Array(count + READ_SIZE);
    this.buffer.set(this.content);
    let { length } = this.content;
    while (length < count && !this.hasEnded) {
      const added = await this.source.read(this.buffer.subarray(length));
      this.hasEnded = added === 0;
      this.received += added;
      length += added;
    }
    this.content = this.buffer.subarray(0, length);
    return length >= count;
  }

  /** The next `count` bytes, which must be there. */
  async look(count: number): Promise<Uint8Array> {
    if (!await this.has(count)) throw endsEarly();
    return this.content.subarray(0, count);
  }

  async take(count: number): Promise<Uint8Array> {
    const taken = await this.look(count);
    this.use(count);
    return taken;
  }

  /** Takes `count` bytes in pieces, however many that is. */
  async *pieces(count: number): AsyncGenerator<Uint8Array> {
    while (count > 0) {
      const piece = await this.take(Math.min(count, Math.max(this.content.length, 1)));
      count -= piece.length;
      yield piece;
    }
  }

  async skip(count: number): Promise<void> {
    const { file } = this.source;
    const end = this.position + count;
    if (file === undefined || end <= this.received || end > file.size) {
      for await (const _piece of this.pieces(count));
      return;
    }
    file.seek(end);
    this.use(this.content.length);
    this.received = end;
  }

  /** Passes over the zeros that may pad a stream, and tells whether another stream follows. */
  async hasAnother(): Promise<boolean> {
    while (await this.has(1)) {
      const start = this.content.findIndex((byte) => byte !== 0);
      this.use(start < 0 ? this.content.length : start);
      if (start >= 0) return true;
    }
    return false;
  }
}

/** The unsigned number in `size` bytes, lowest first. */
export function littleEndian(content: Uint8Array, offset: number, size: number): number {
  return content.subarray(offset, offset + size).reduceRight((sum, byte) => sum * 256 + byte, 0);
}
