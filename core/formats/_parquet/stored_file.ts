/** Makes any input a regular file, which every thread can read by offset. */
import {
  fileSource,
  type FileState,
  readFailure,
  type RemoteObject,
  type Source,
  stateOf,
  TemporaryFiles,
  type Window,
} from "../../io/mod.ts";
import { causeOf, Exit, ToolError } from "../../messages/mod.ts";

export interface StoredFile {
  readonly file: FileState;
  /** Present where the file holds only the ranges that have been fetched. */
  fetch?(start: number, end: number): Promise<void>;
  close(): void;
}

const PIECE_SIZE = 256 * 1024;
/** How many ranges of an object are downloaded at once. */
const CONNECTIONS = 8;

/** Fills `into` from an offset of a regular file. */
export function readAt(source: Source, offset: number, into: Uint8Array): void {
  source.file!.seek(offset);
  for (let filled = 0; filled < into.length;) {
    const count = source.read(into.subarray(filled)) as number;
    if (count === 0) throw new Error("it has become shorter while it was being read");
    filled += count;
  }
}

export async function readRange(
  stored: StoredFile,
  start: number,
  end: number,
): Promise<Uint8Array<ArrayBuffer>> {
  await stored.fetch?.(start, end);
  const content = new Uint8Array(end - start);
  const source = fileSource(stored.file.path, stored.file);
  try {
    readAt(source, start, content);
  } finally {
    source.close();
  }
  return content;
}

function copying<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw new ToolError(
      Exit.inputRead,
      `cannot keep a temporary copy of it: ${causeOf(error)}; set TMPDIR to a folder with room`,
    );
  }
}

/** It keeps its name, as other threads open it by that. */
class TemporaryCopy {
  private readonly path = copying(() => Deno.makeTempFileSync({ prefix: "aq-parquet-" }));
  private readonly files = new TemporaryFiles(this.path);
  private readonly handle = Deno.openSync(this.files.add(""), { write: true });
  isClosed = false;

  write(offset: number, content: Uint8Array): void {
    copying(() => {
      this.handle.seekSync(offset, Deno.SeekMode.Start);
      while (content.length > 0) content = content.subarray(this.handle.writeSync(content));
    });
  }

  /** What has not been written is a hole, which takes no room. */
  stateWithSize(size: number): FileState {
    copying(() => this.handle.truncateSync(size));
    return { path: this.path, size, inode: this.handle.statSync().ino };
  }

  close(): void {
    this.isClosed = true;
    this.handle.close();
    this.files[Symbol.asyncDispose]().catch(() => {});
  }
}

async function storeStream(window: Window): Promise<StoredFile> {
  const copy = new TemporaryCopy();
  let size = 0;
  while (await window.require(1)) {
    copy.write(size, window.content);
    size += window.length;
    window.start = window.end;
  }
  return { file: copy.stateWithSize(size), close: () => copy.close() };
}

function storeByRanges(remote: RemoteObject, name: string): StoredFile {
  const copy = new TemporaryCopy();
  const download = async (start: number, end: number) => {
    if (copy.isClosed) return;
    const source = await remote.openRange(start, end - start);
    const piece = new Uint8Array(PIECE_SIZE);
    try {
      for (let count; (count = await source.read(piece)) > 0 && !copy.isClosed; start += count) {
        copy.write(start, piece.subarray(0, count));
      }
      if (start < end && !copy.isClosed) throw new Error("the store sent only part of a range");
    } finally {
      source.close();
    }
  };
  const queues = Array<Promise<void>>(CONNECTIONS).fill(Promise.resolve());
  const fetch = (start: number, end: number) => {
    queues.push(queues.shift()!.then(() => download(start, end)));
    return queues.at(-1)!.catch((error) => Promise.reject(readFailure(name, error)));
  };
  return { file: copy.stateWithSize(remote.size), fetch, close: () => copy.close() };
}

/** The rest of a window's source. It closes the window. */
export async function store(window: Window): Promise<StoredFile> {
  const { file, remote } = window.offset === 0 ? window.source : {} as Partial<Source>;
  try {
    if (file !== undefined) return { file: stateOf(file), close() {} };
    return remote === undefined ? await storeStream(window) : storeByRanges(remote, window.name);
  } finally {
    window.close();
  }
}
