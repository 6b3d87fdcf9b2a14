/**
 * The runtime's zlib and zstd, one step at a time. The streams of `node:zlib` do the same steps on
 * the same thread, but allocate every chunk, and do not tell where a compressed stream ends. The
 * executable carries its own runtime, so the handle under them is the one that the tests have run.
 */
import { Damage } from "./feed.ts";

interface Internals {
  readonly _handle: {
    onerror: (message: string) => void;
    close(): void;
    writeSync(
      flush: number,
      input: Uint8Array,
      inputOffset: number,
      inputLength: number,
      output: Uint8Array,
      outputOffset: number,
      outputLength: number,
    ): void;
  };
  /** After a step: the room left in the output, and the input left unused. */
  readonly _writeState: Uint32Array;
}

const NO_FLUSH = 0;

export class Engine {
  private readonly internals: Internals;
  private failure?: string;

  /** `stream` is a new stream of `node:zlib`. */
  constructor(stream: unknown) {
    this.internals = stream as Internals;
    this.internals._handle.onerror = (message) => this.failure = message;
  }

  /** Frees its memory, which the collector does not know the size of. */
  [Symbol.dispose](): void {
    this.internals._handle.close();
  }

  /** Works until the input is used, the output is full or the compressed stream ends. */
  step(input: Uint8Array, output: Uint8Array, flush = NO_FLUSH): { used: number; made: number } {
    const { _handle: handle, _writeState: state } = this.internals;
    try {
      handle.writeSync(flush, input, 0, input.length, output, 0, output.length);
    } catch (error) {
      this.failure = (error as Error).message;
    }
    if (this.failure !== undefined) throw new Damage(this.failure.toLowerCase());
    return { used: input.length - state[1], made: output.length - state[0] };
  }
}
