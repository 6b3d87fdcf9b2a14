/** A stream of bytes to read, and the ways to adapt one. */
import { joinBytes } from "../memory/mod.ts";
import { ShrinkWatch } from "./_shrinking.ts";

export interface Source {
  /** Fills some of `into` and returns how much; 0 at the end. A plain file answers at once. */
  read(into: Uint8Array): number | Promise<number>;
  close(): void;
  /** Whether each read is to be passed on at once, because the other side waits for an answer. */
  readonly isPrompt?: boolean;
  /** Present where the bytes are those of a regular file, which any thread can read by range. */
  readonly file?: RegularFile;
  /** Present where the bytes are decoded from a regular file. */
  readonly packed?: PackedFile;
  /** Present where the bytes are those of an object in a store, which can be read by range. */
  readonly remote?: RemoteObject;
}

export interface RemoteObject {
  readonly size: number;
  /** It fails if the object has changed since it was opened. */
  openRange(offset: number, length: number): Promise<Source>;
}

export interface PackedFile {
  /** How many of the file's own bytes have been used. */
  readonly position: number;
  /**
   * Present where each read gives only the place of a part of the file, which a splitter then reads
   * itself: the bytes of text that would be as much work as all the parts.
   */
  readonly textSize?: number;
  /** Whether its own thread is the slowest part of the work, so that more readers would not help. */
  readonly isBottleneck?: boolean;
  /** Moves the decoding to a thread of its own, if that is worth it. */
  addThread?(): void;
}

/** A regular file as it was when it was opened. It is plain data, which a thread can be sent. */
export interface FileState {
  readonly path: string;
  readonly size: number;
  readonly inode: number | null;
}

export interface RegularFile extends FileState {
  /** Makes the next read start at `offset`. */
  seek(offset: number): void;
}

const CHUNK_SIZE = 256 * 1024;

export function stateOf({ path, size, inode }: FileState): FileState {
  return { path, size, inode };
}

/** Reading fails if the file shrinks. With `earlier`, it must be the file that was opened then. */
export function fileSource(path: string, earlier?: FileState): Source {
  const file = Deno.openSync(path);
  const { size: currentSize, ino: inode } = file.statSync();
  if (earlier !== undefined && earlier.inode !== inode) {
    file.close();
    throw new Error("it was replaced while it was being read; run again when nothing rewrites it");
  }
  const size = earlier?.size ?? currentSize;
  const watch = new ShrinkWatch(size, () => file.statSync().size);
  const seek = (offset: number) => {
    watch.position = file.seekSync(offset, Deno.SeekMode.Start);
  };
  return {
    read: (into) => into.length === 0 ? 0 : watch.note(file.readSync(into) ?? 0),
    close: () => file.close(),
    file: { path, size, inode, seek },
  };
}

/** A source over a connection, or anything else that gives bytes in its own time. */
export function sourceOf(origin: Pick<Deno.Conn, "read" | "close">): Source {
  return { read: async (into) => await origin.read(into) ?? 0, close: () => origin.close() };
}

/** Copies as much of `content` as `into` holds, and returns how much that is. */
export function copySome(content: Uint8Array, into: Uint8Array): number {
  const count = Math.min(into.length, content.length);
  into.set(content.subarray(0, count));
  return count;
}

export function toStream(source: Source): ReadableStream<Uint8Array<ArrayBuffer>> {
  return new ReadableStream({
    async pull(controller) {
      const chunk = new Uint8Array(CHUNK_SIZE);
      const count = await source.read(chunk);
      if (count === 0) controller.close();
      else controller.enqueue(chunk.subarray(0, count));
    },
  });
}

/** A source over a Web Stream, or anything else that yields chunks. */
export function fromStream(stream: AsyncIterable<Uint8Array>, close: () => void): Source {
  const chunks = stream[Symbol.asyncIterator]();
  let rest: Uint8Array = new Uint8Array(0);
  return {
    async read(into) {
      while (rest.length === 0) {
        const next = await chunks.next();
        if (next.done) return 0;
        rest = next.value;
      }
      const count = Math.min(into.length, rest.length);
      const isInPlace = rest.buffer === into.buffer && rest.byteOffset === into.byteOffset;
      if (!isInPlace) into.set(rest.subarray(0, count));
      rest = rest.subarray(count);
      return count;
    },
    close,
  };
}

/**
 * Looks at the first bytes of a source without using them up. It reads until `enough` says so or the
 * source ends, and so never waits on a slow pipe for bytes that it does not need.
 */
export async function peek(
  source: Source,
  enough: (head: Uint8Array) => boolean,
): Promise<{ head: Uint8Array; source: Source }> {
  let head = new Uint8Array(0);
  let ended = false;
  while (!ended && !enough(head)) {
    const chunk = new Uint8Array(Math.max(4096, head.length));
    const count = await source.read(chunk);
    head = joinBytes([head, chunk.subarray(0, count)]);
    ended = count === 0;
  }
  if (source.file !== undefined) {
    source.file.seek(0);
    return { head, source };
  }
  let rest = head;
  const read = (into: Uint8Array) => {
    if (rest.length === 0) return ended ? 0 : source.read(into);
    const count = copySome(rest, into);
    rest = rest.subarray(count);
    return count;
  };
  const { packed, remote } = source;
  return { head, source: { read, close: () => source.close(), packed, remote } };
}

/** Whether more bytes could still make `head` begin with `magic`. */
export function mayBecome(head: Uint8Array, magic: readonly number[]): boolean {
  return head.length < magic.length && head.every((byte, index) => byte === magic[index]);
}
