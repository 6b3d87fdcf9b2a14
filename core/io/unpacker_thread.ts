/**
 * A thread that decompresses regular files ahead of their reader. `unpacker_side.ts` is its code. The
 * pieces stay on that thread's heap, where it decodes fastest, and the reader copies from there.
 */
import { startWorker } from "../process/mod.ts";
import type { FileState } from "./_source.ts";

/** Which of a file's compressions and archives are undone. */
type Layers = "all" | "outermost";

/** Asks the thread for the next piece of the file. */
export interface UnpackOrder {
  readonly kind: "unpack";
  /** The number of the file among those that the thread has been given. */
  readonly job: number;
  readonly file: FileState;
  readonly layers: Layers;
  /** Which of the thread's buffers is free to hold it. */
  readonly buffer: number;
  /** Counts the pieces sent, so that the reader can tell without waiting for its messages. */
  readonly sent: Int32Array;
}

export interface Piece {
  readonly job: number;
  readonly buffer: number;
  /** Where that buffer lies in the process. It is there until the thread is ended. */
  readonly address: bigint;
  readonly length: number;
  /** How many bytes of the compressed file have been decoded so far. */
  readonly position: number;
  readonly isLast: boolean;
  /** The error that ended the decoding, if any. */
  readonly failure?: string;
}

const PIECES = 8;

export class UnpackerThread {
  position = 0;
  private readonly worker = startWorker();
  private readonly sent = new Int32Array(new SharedArrayBuffer(4));
  private readonly pieces: Piece[] = [];
  private finished = 0;
  /** The offsets in the decompressed bytes of the first piece, and of the next byte to read. */
  private pieceStart = 0;
  private offset?: number;
  private wake?: () => void;
  private file?: FileState;
  private job = 0;

  constructor(private readonly layers: Layers) {
    this.worker.onmessage = ({ data }: MessageEvent<Piece>) => {
      if (data.job !== this.job) return this.lend(data.buffer);
      this.pieces.push(data);
      this.wake?.();
    };
  }

  /** Turns to a file, and drops what is unread of the one before. */
  start(file: FileState): void {
    const buffers = this.file === undefined
      ? Array.from({ length: PIECES }, (_, buffer) => buffer)
      : this.pieces.splice(0).map(({ buffer }) => buffer);
    this.file = file;
    this.job++;
    this.position = this.pieceStart = 0;
    this.offset = undefined;
    for (const buffer of buffers) this.lend(buffer);
  }

  /** Whether the reader keeps up with it in its first file. */
  get isBehind(): boolean {
    return Atomics.load(this.sent, 0) - this.finished < PIECES - 2;
  }

  /** Reads on. The thread began at the start of the file, so the first read skips to `start`. */
  async read(into: Uint8Array, start = 0): Promise<number> {
    this.offset ??= start;
    for (;;) {
      while (this.pieces.length === 0) await new Promise<void>((wake) => this.wake = wake);
      const { buffer, address, length, position, isLast, failure } = this.pieces[0];
      this.position = position;
      const from = this.offset - this.pieceStart;
      if (from < length) {
        const count = Math.min(length - from, into.length);
        const piece = new Deno.UnsafePointerView(Deno.UnsafePointer.create(address)!);
        piece.copyInto(into.subarray(0, count) as BufferSource, from);
        this.offset += count;
        return count;
      }
      if (failure !== undefined) throw new Error(failure);
      if (isLast) return 0;
      this.pieces.shift();
      this.pieceStart += length;
      this.finished++;
      this.lend(buffer);
    }
  }

  close(): void {
    this.worker.onmessage = null;
    this.pieces.length = 0;
    this.worker.terminate();
  }

  private lend(buffer: number): void {
    const { job, layers, sent } = this;
    const order: UnpackOrder = { kind: "unpack", job, file: this.file!, layers, buffer, sent };
    this.worker.postMessage(order);
  }
}
