/** Standard input and named pipes. */
import { encode } from "../memory/mod.ts";
import {
  Errno,
  F_SETPIPE_SZ,
  HAS_LIBC,
  libc,
  O_CLOEXEC,
  O_NONBLOCK,
  O_RDONLY,
  O_WRONLY,
  POLLIN,
  POLLOUT,
  throwUnless,
} from "./_libc.ts";
import { isReady, stopWaiting, whenReady } from "./_poller.ts";
import { type Sink, sinkOf } from "./_sink_kinds.ts";
import { type Source, sourceOf } from "./_source.ts";
import { statOf } from "./stat.ts";

const STANDARD_INPUT = 0;
/** A pipe that has carried this much is worth making faster. */
const BUSY_BYTES = 256 * 1024;
const LARGE_PIPE_BYTES = 1024 * 1024;
/** A pipe that is never empty yields to the event loop this often. */
const TURN_MILLISECONDS = 10;
/** Nothing signals that a pipe has found a reader, so opening is tried this often. */
const RETRY_MILLISECONDS = 10;

/** The system limits the pipe memory of each user, so only a few pipes are enlarged. */
let enlargementsLeft = 8;

/** Reads at once what a pipe holds, and waits in the background only when it is empty. */
class PipeSource implements Source {
  private received = 0;
  private turnStart = performance.now();
  private isClosed = false;

  constructor(private readonly descriptor: number) {}

  read(into: Uint8Array): number | Promise<number> {
    const hasTurn = performance.now() - this.turnStart < TURN_MILLISECONDS;
    return (hasTurn ? this.readReady(into) : undefined) ?? this.readLater(into);
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    stopWaiting(this.descriptor);
    if (this.descriptor !== STANDARD_INPUT) libc().close(this.descriptor);
  }

  private async readLater(into: Uint8Array): Promise<number> {
    while (!this.isClosed) {
      await whenReady(this.descriptor, POLLIN);
      this.turnStart = performance.now();
      const count = this.readReady(into);
      if (count !== undefined) return count;
    }
    return 0;
  }

  /** A named pipe that has had no writer yet reads as ended, but does not count as ready. */
  private readReady(into: Uint8Array): number | undefined {
    if (this.isClosed || !isReady(this.descriptor, POLLIN)) return undefined;
    const count = Number(libc().read(this.descriptor, into as BufferSource, BigInt(into.length)));
    if (count < 0) return void throwUnless(Errno.wouldWait, Errno.interrupted);
    const becomesBusy = this.received < BUSY_BYTES && this.received + count >= BUSY_BYTES;
    if (becomesBusy && enlargementsLeft-- > 0) {
      libc().fcntl(this.descriptor, F_SETPIPE_SZ, LARGE_PIPE_BYTES);
    }
    this.received += count;
    return count;
  }
}

/** Short input goes through the runtime, which spares it loading the C library. */
export function standardInput(): Source {
  let received = 0;
  let busy: Source | undefined;
  const readFirst = async (into: Uint8Array) => {
    const count = await Deno.stdin.read(into) ?? 0;
    received += count;
    if (HAS_LIBC && received >= BUSY_BYTES) busy = new PipeSource(STANDARD_INPUT);
    return count;
  };
  return { read: (into) => busy?.read(into) ?? readFirst(into), close: () => busy?.close() };
}

function openWithoutWaiting(path: string, mode: number): number {
  return libc().open(encode(`${path}\0`) as BufferSource, mode | O_NONBLOCK | O_CLOEXEC);
}

export async function readPipe(path: string): Promise<Source> {
  if (!HAS_LIBC) return sourceOf(await Deno.open(path));
  const descriptor = openWithoutWaiting(path, O_RDONLY);
  if (descriptor < 0) throwUnless();
  return new PipeSource(descriptor);
}

function pipeSink(descriptor: number): Sink {
  return {
    async write(chunk) {
      for (let rest = chunk; rest.length > 0;) {
        const count = Number(libc().write(descriptor, rest as BufferSource, BigInt(rest.length)));
        if (count < 0) throwUnless(Errno.wouldWait, Errno.interrupted);
        rest = rest.subarray(Math.max(count, 0));
        if (rest.length > 0) await whenReady(descriptor, POLLOUT);
      }
    },
    close: () => void libc().close(descriptor),
  };
}

/** Throws at once if the pipe cannot be written. The promise resolves when it has a reader. */
export function writePipe(path: string): Promise<Sink> {
  if (!HAS_LIBC) return Deno.open(path, { write: true }).then(sinkOf);
  const descriptor = openWithoutWaiting(path, O_WRONLY);
  if (descriptor >= 0) return Promise.resolve(pipeSink(descriptor));
  throwUnless(Errno.noReader);
  return new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS))
    .then(() => writePipe(path));
}

/** Makes a named pipe unless it is there. The other end may be making it at the same moment. */
export function makePipe(path: string): void {
  const made = statOf(path) === undefined
    ? new Deno.Command("mkfifo", { args: ["--", path] }).outputSync()
    : undefined;
  const info = statOf(path);
  if (info?.isFifo) return;
  if (info !== undefined) throw new Error("it is not a named pipe; remove it, or leave out fifo@");
  throw new Error(new TextDecoder().decode(made?.stderr).trim().split(": ").at(-1));
}
