/** The decompressed bytes of a source. */
import { type Codec, Feed, namingDamage } from "./codecs/feed.ts";
import { fromStream, type PackedFile, type Source, stateOf } from "./_source.ts";
import { UnpackerThread } from "./unpacker_thread.ts";

/** For a smaller file, starting a thread costs more time than it saves. */
const THREAD_WORTHY_BYTES = 8 * 1024 * 1024;

/** Loads the decoder at the first read, so not at all if another thread decodes the file. */
async function* decodedPieces({ name, load }: Codec, feed: Feed, room: () => Uint8Array) {
  yield* namingDamage(name, (await load()).decode(feed, room));
}

export class Unpacker implements Source, PackedFile {
  readonly packed?: PackedFile;
  private readonly feed: Feed;
  private readonly decoded: Source;
  /** What `inner` has made of the decoded bytes. */
  private content?: Source;
  /** How many bytes have been decoded here. */
  private given = 0;
  private thread?: UnpackerThread;

  /** `inner` undoes further layers. It is called at the first read. */
  constructor(
    private readonly source: Source,
    codec: Codec,
    private readonly inner?: (decoded: Source) => Promise<Source>,
  ) {
    this.feed = new Feed(source);
    let room: Uint8Array;
    const pieces = fromStream(decodedPieces(codec, this.feed, () => room), () => {});
    this.decoded = { ...pieces, read: (into) => pieces.read(room = into) };
    if (source.file !== undefined) this.packed = this;
  }

  get position(): number {
    return Math.max(this.feed.position, this.thread?.position ?? 0);
  }

  get isBottleneck(): boolean {
    return this.thread?.isBehind ?? false;
  }

  addThread(): void {
    const file = stateOf(this.source.file!);
    if (file.size < THREAD_WORTHY_BYTES || this.thread !== undefined) return;
    this.thread = new UnpackerThread("all");
    this.thread.start(file);
  }

  async read(into: Uint8Array): Promise<number> {
    if (this.thread !== undefined) return await this.thread.read(into, this.given);
    this.content ??= await this.inner?.(this.decoded) ?? this.decoded;
    const count = await this.content.read(into);
    this.given += count;
    return count;
  }

  close(): void {
    this.thread?.close();
    this.source.close();
  }
}
