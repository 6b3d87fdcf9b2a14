/** A stream of bytes to write, and the ways to make one. */
import { writeFully } from "../messages/mod.ts";

/** The writing end of a stream of large chunks. A Web Stream's writer is one. */
export interface Sink {
  /** The caller may reuse `chunk` once this is done. */
  write(chunk: Uint8Array): void | Promise<void>;
  close(): void | Promise<void>;
  /** Gives up, and removes a new file. Before the first write, an old one stays as it was. */
  abandon?(): void;
}

/** A sink whose bytes reach their destination only at `commit`. `discard` must follow in any case. */
export interface PendingSink extends Sink {
  commit(): void | Promise<void>;
  discard(): Promise<void>;
}

/** How much a sink holds for a reader who has not come yet. */
const MOST_HELD_BYTES = 1024 * 1024;

/** A chunk this large is written to a file by another thread, so that the next can be made meanwhile. */
export const BACKGROUND_BYTES = 2 * 1024 * 1024;

/** A sink over a connection, or anything else that takes bytes in its own time. */
export function sinkOf(target: Pick<Deno.Conn, "write" | "close">): Sink {
  return {
    async write(chunk) {
      for (let done = 0; done < chunk.length;) done += await target.write(chunk.subarray(done));
    },
    close: () => target.close(),
  };
}

/** A file that keeps its old contents until the first write, or until it is closed. */
export function fileSink(path: string, append: boolean, isNew: boolean): Sink {
  const file = Deno.openSync(path, { write: true, create: true, append });
  const { isFile, size } = file.statSync();
  let isStale = !append && isFile && size > 0;
  const clear = () => {
    if (isStale) file.truncateSync();
    isStale = false;
  };
  return {
    write(chunk) {
      clear();
      if (isFile && chunk.length >= BACKGROUND_BYTES) return sinkOf(file).write(chunk);
      writeFully(file, chunk);
    },
    close() {
      clear();
      file.close();
    },
    abandon() {
      file.close();
      if (isNew) Deno.removeSync(Deno.realPathSync(path));
    },
  };
}

/** A sink that takes its first bytes before its reader has come, so that other work goes on. */
export function earlySink(opening: Promise<Sink>): Sink {
  const held: Uint8Array[] = [];
  let room = MOST_HELD_BYTES;
  const caughtUp = opening.then(async (sink) => {
    while (held.length > 0) await sink.write(held.shift()!);
    room = -1;
    return sink;
  });
  // A failure is reported by the next write or by the close.
  caughtUp.catch(() => room = -1);
  return {
    async write(chunk) {
      room -= chunk.length;
      if (room >= 0) held.push(chunk.slice());
      else await (await caughtUp).write(chunk);
    },
    close: async () => await (await caughtUp).close(),
  };
}
