/**
 * xz, with any number of streams. The library's own stream class lets only one input be open at a
 * time, so its WebAssembly decoder is driven from here.
 */
import library from "xz-decompress";
import { Damage, endsEarly, type Feed } from "./feed.ts";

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

async function* decodeWith(context: number, feed: Feed): AsyncGenerator<Uint8Array> {
  // The memory moves when it grows, so no view of it is kept.
  const words = () => new Uint32Array(xz.memory.buffer, context);
  const { [Word.bufferSize]: size, [Word.input]: input, [Word.output]: output } = words();
  for (;;) {
    // An empty piece tells the decoder that the input has ended.
    const length = await feed.has(1) ? Math.min(feed.content.length, size) : 0;
    const piece = await feed.take(length);
    new Uint8Array(xz.memory.buffer).set(piece, input);
    xz.supply_input(context, length);
    for (let isFull = true; isFull || words()[Word.inputUsed] < length;) {
      const status = xz.get_next_output(context);
      const made = words()[Word.outputMade];
      words()[Word.outputMade] = 0;
      if (status !== Status.going && status !== Status.ended) throw failure(status);
      isFull = made === size;
      yield new Uint8Array(xz.memory.buffer, output, made).slice();
      if (status === Status.ended) return;
    }
    if (length === 0) throw endsEarly();
  }
}

export async function* decode(feed: Feed): AsyncGenerator<Uint8Array> {
  const context = xz.create_context();
  try {
    yield* decodeWith(context, feed);
  } finally {
    xz.destroy_context(context);
  }
}
