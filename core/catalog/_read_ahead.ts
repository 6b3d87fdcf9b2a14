/** Has threads decompress the next files of a list, while the earlier ones are being read. */
import { threadCount } from "../cli/mod.ts";
import { type FileState, type Source, stateOf } from "../io/mod.ts";
import { UnpackerThread } from "../io/unpacker_thread.ts";
import type { Datastore, StoredFile } from "./_datastore.ts";

/** Only a guess at which files are worth a thread. Their first bytes decide how they are read. */
const COMPRESSED_NAME = /\.(t?gz|t?bz2|t?xz|t?zst|lz4)$/i;
const LEAST_FILE_BYTES = 32 * 1024;
/** For less, starting threads costs more time than it saves. */
const LEAST_TOTAL_BYTES = 4 * 1024 * 1024;
/** The writer and its command keep two cores busy already. */
const LEAST_CORES = 3;
/** More would only wait for the one thread that writes their bytes. */
const MOST_THREADS = 8;

/** A file that a thread has. Disposing of it frees the thread for another. */
export interface Prefetched extends Disposable {
  /** The decompressed bytes, unless the file that is now open as `stored` has changed since. */
  contentOf(stored: Source): Source | undefined;
}

export class ReadAhead {
  /** The files that no thread has yet, in order. */
  private readonly waiting = new Set<StoredFile>();
  private readonly assigned = new Map<StoredFile, Promise<Prefetched | undefined>>();
  private readonly threads: UnpackerThread[] = [];

  constructor(private readonly store: Datastore, files: readonly StoredFile[]) {
    const worthy = files.filter(({ path, size }) =>
      size >= LEAST_FILE_BYTES && COMPRESSED_NAME.test(path)
    );
    const total = worthy.reduce((sum, { size }) => sum + size, 0);
    if (total < LEAST_TOTAL_BYTES || threadCount() < LEAST_CORES) return;
    this.waiting = new Set(worthy);
    const length = Math.min(threadCount() - 1, MOST_THREADS, worthy.length);
    this.threads = Array.from({ length }, () => new UnpackerThread("outermost"));
    for (const thread of this.threads) this.assignNext(thread);
  }

  /** Gives nothing for a file that no thread has, and the caller then decompresses it itself. */
  take(file: StoredFile): Promise<Prefetched | undefined> | undefined {
    const prefetched = this.assigned.get(file);
    this.assigned.delete(file);
    this.waiting.delete(file);
    return prefetched;
  }

  close(): void {
    this.waiting.clear();
    for (const thread of this.threads) thread.close();
  }

  private assignNext(thread: UnpackerThread): void {
    const [file] = this.waiting;
    if (file === undefined) return;
    this.waiting.delete(file);
    this.assigned.set(file, this.prefetch(file, thread));
  }

  private async prefetch(
    file: StoredFile,
    thread: UnpackerThread,
  ): Promise<Prefetched | undefined> {
    const state = await this.stateOf(file);
    if (state === undefined) return void this.assignNext(thread);
    thread.start(state);
    const content: Source = { read: (into) => thread.read(into), close() {} };
    return {
      contentOf: ({ file }) =>
        file?.inode === state.inode && file.size === state.size ? content : undefined,
      [Symbol.dispose]: () => this.assignNext(thread),
    };
  }

  /** A file that cannot be opened is reported when its turn comes. */
  private async stateOf({ path }: StoredFile): Promise<FileState | undefined> {
    const source = await this.store.open(path).catch(() => undefined);
    source?.close();
    return source?.file && stateOf(source.file);
  }
}
