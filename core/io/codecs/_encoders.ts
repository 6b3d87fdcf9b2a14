/** Compressed output. */
import { constants, createGzip, createZstdCompress } from "node:zlib";
import type { Sink } from "../_sink_kinds.ts";
import { Engine } from "./_engine.ts";

const OUTPUT_SIZE = 1024 * 1024;

/** Every write is flushed, so that a reader of the growing file has all the rows so far. */
function compressing(sink: Sink, engine: Engine, flush: number, finish: number): Sink {
  const output = new Uint8Array(OUTPUT_SIZE);
  const push = async (input: Uint8Array, mode: number) => {
    for (let isFull = true; isFull || input.length > 0;) {
      const { used, made } = engine.step(input, output, mode);
      input = input.subarray(used);
      isFull = made === output.length;
      await sink.write(output.subarray(0, made));
    }
  };
  return {
    write: (chunk) => push(chunk, flush),
    async close() {
      await push(new Uint8Array(0), finish);
      engine[Symbol.dispose]();
      await sink.close();
    },
    abandon: () => sink.abandon?.(),
  };
}

export function gzip(sink: Sink): Sink {
  return compressing(sink, new Engine(createGzip()), constants.Z_SYNC_FLUSH, constants.Z_FINISH);
}

export function zstd(sink: Sink): Sink {
  const stream = createZstdCompress({ params: { [constants.ZSTD_c_checksumFlag]: 1 } });
  return compressing(sink, new Engine(stream), constants.ZSTD_e_flush, constants.ZSTD_e_end);
}
