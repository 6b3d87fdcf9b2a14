/**
 * xz, with any number of streams. The library's own stream class lets only one input be open at a
 * time, so its WebAssembly decoder is driven from here.
 */
import library from "xz-decompress";
import { Damage, endsEarly, type Feed } from "./feed.ts";
import { XzStreams } from "./_xz_streams.ts";

interface Exports {
  readonly memory: WebAssembly.Memory;
  create_context(): number;
  destroy_context(context: number): void;
  supply_input(context: number, length: number): void;
  get_next_output(context: number): number;
}

interface Loader {
  _getModuleInstance(): Promise<void>;
  readonly _moduleInstance: { readonly exports: Exports };
}

/** The words of a context. */
const Word = { bufferSize: 0, input: 1, inputUsed: 2, output: 4, outputMade: 5 } as const;
const Status = { going: 0, ended: 1, check: 2, memory: 3, memoryLimit: 4, options: 6 } as const;
const UNSUPPORTED: readonly number[] = [
  Status.check,
  Status.memory,
  Status.memoryLimit,
  Status.options,
];

const loader = library.XzReadableStream as unknown as Loader;
await loader._getModuleInstance();
const xz = loader._moduleInstance.exports;

function failure(status: number): Error {
  if (!UNSUPPORTED.includes(status)) return new Damage("a block is not valid");
  return new Error(
    "its xz data is damaged, or uses a filter, check or dictionary size that aq lacks; " +
      "pipe it through xz -dc",
  );
}

/** Gives the decoder some input, and yields all that it makes of it. Returns whether it has ended. */
function* expand(context: number, part: Uint8Array): Generator<Uint8Array, boolean> {
  // The memory moves when it grows, so no view of it is kept.
  const words = () => new Uint32Array(xz.memory.buffer, context);
  const { [Word.bufferSize]: size, [Word.input]: input, [Word.output]: output } = words();
  do {
    const length = Math.min(part.length, size);
    new Uint8Array(xz.memory.buffer).set(part.subarray(0, length), input);
    part = part.subarray(length);
    xz.supply_input(context, length);
    for (let isFull = true; isFull || words()[Word.inputUsed] < length;) {
      const status = xz.get_next_output(context);
      const made = words()[Word.outputMade];
      words()[Word.outputMade] = 0;
      if (status !== Status.going && status !== Status.ended) throw failure(status);
      isFull = made === size;
      if (made > 0) yield new Uint8Array(xz.memory.buffer, output, made).slice();
      if (status === Status.ended) return true;
    }
  } while (part.length > 0);
  return false;
}

export async function* decode(feed: Feed): AsyncGenerator<Uint8Array> {
  const context = xz.create_context();
  const streams = new XzStreams(feed);
  try {
    for await (const part of streams.parts()) {
      if (part.length === 0) continue;
      for (const piece of expand(context, part)) {
        streams.hash?.update(piece);
        yield piece;
      }
    }
    // An empty part tells the decoder that the input has ended.
    if (!(yield* expand(context, new Uint8Array(0)))) throw endsEarly();
  } finally {
    xz.destroy_context(context);
  }
}
