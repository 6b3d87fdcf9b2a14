/** The decompressed bytes of a source. */
import { Damage, Feed } from "./codecs/feed.ts";
import type { Compression } from "./compression.ts";
import { fromStream, type PackedFile, type Source } from "./source.ts";
import { UnpackerThread } from "./unpacker_thread.ts";

/** A smaller file is done before another thread has repaid its start. */
const THREAD_WORTHY_BYTES = 8 * 1024 * 1024;

/** The decoder is loaded at the first read, which never comes where a thread does the work. */
async function* decodedPieces({ name, load }: Compression, feed: Feed, room: () => Uint8Array) {
  try {
    yield* (await load()).decode(feed, room);
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    throw new Error(`its ${name} data is cut short or damaged (${error.message})`);
  }
}

export class Unpacker implements Source, PackedFile {
  readonly packed?: PackedFile;
  private readonly feed: Feed;
  private readonly decoded: Source;
  private room: Uint8Array = new Uint8Array(0);
  /** How many bytes have been decoded here. */
  private given = 0;
  private thread?: UnpackerThread;

  constructor(private readonly source: Source, compression: Compression) {
    this.feed = new Feed(source);
    this.decoded = fromStream(decodedPieces(compression, this.feed, () => this.room), () => {});
    if (source.file !== undefined) this.packed = this;
  }

  get position(): number {
    return Math.max(this.feed.position, this.thread?.position ?? 0);
  }

  get isBottleneck(): boolean {
    return this.thread?.isBehind ?? false;
  }

  addThread(): void {
    const { path, size } = this.source.file!;
    if (size >= THREAD_WORTHY_BYTES) this.thread ??= new UnpackerThread(path);
  }

  async read(into: Uint8Array): Promise<number> {
    if (this.thread !== undefined) return await this.thread.read(into, this.given);
    this.room = into;
    const count = await this.decoded.read(into);
    this.given += count;
    return count;
  }

  close(): void {
    this.thread?.close();
    this.source.close();
  }
}
