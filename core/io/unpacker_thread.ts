/** A thread that decompresses a regular file ahead of its reader. `unpacker_side.ts` is its code. */
import { startWorker } from "../process/mod.ts";
import type { FileState } from "./_source.ts";

/** Asks the thread for the next piece of the file. */
export interface UnpackOrder {
  readonly kind: "unpack";
  readonly file: FileState;
  readonly buffer: ArrayBuffer;
  /** Counts the pieces sent, so that the reader can tell without waiting for its messages. */
  readonly sent: Int32Array;
}

export interface Piece {
  readonly buffer: ArrayBuffer;
  readonly length: number;
  /** How many bytes of the compressed file have been decoded so far. */
  readonly position: number;
  readonly isLast: boolean;
  /** The error that ended the decoding, if any. */
  readonly failure?: string;
}

const PIECE_SIZE = 2 * 1024 * 1024;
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

  constructor(private readonly file: FileState) {
    this.worker.onmessage = ({ data }: MessageEvent<Piece>) => {
      this.pieces.push(data);
      this.wake?.();
    };
    for (let count = 0; count < PIECES; count++) this.lend(new ArrayBuffer(PIECE_SIZE));
  }

  /** Whether the reader keeps up with it. */
  get isBehind(): boolean {
    return Atomics.load(this.sent, 0) - this.finished < PIECES - 2;
  }

  /** Reads on. The thread began at the start of the file, so the first read skips to `start`. */
  async read(into: Uint8Array, start: number): Promise<number> {
    this.offset ??= start;
    for (;;) {
      while (this.pieces.length === 0) await new Promise<void>((wake) => this.wake = wake);
      const { buffer, length, position, isLast, failure } = this.pieces[0];
      this.position = position;
      const from = this.offset - this.pieceStart;
      if (from < length) {
        const count = Math.min(length - from, into.length);
        into.set(new Uint8Array(buffer, from, count));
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
    this.worker.terminate();
  }

  private lend(buffer: ArrayBuffer): void {
    const order: UnpackOrder = { kind: "unpack", file: this.file, buffer, sent: this.sent };
    this.worker.postMessage(order, [buffer]);
  }
}
