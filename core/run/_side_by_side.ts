/** Reads several sources at once, all on this thread. */
import type { Input } from "../formats/mod.ts";
import { BlockRunner } from "./block_runner.ts";
import { RunStats } from "./_run_stats.ts";
import type { Chunk, Consumer } from "./_task.ts";
import type { Counts } from "./_tool.ts";

/** How much each source reads at a time, so that thousands fit on the heap. */
export const SMALL_BLOCK_SIZE = 64 * 1024;

export class SideBySide {
  private readonly stats: RunStats;

  private constructor(private readonly input: Input, verbose: boolean) {
    this.stats = new RunStats(input, verbose);
  }

  /** Does work that reads the sources of an input, and counts their records. */
  static async run(
    input: Input,
    verbose: boolean,
    work: (sources: SideBySide) => Promise<unknown>,
  ): Promise<Counts> {
    const sources = new SideBySide(input, verbose);
    await work(sources).finally(() => sources.stats.close());
    return sources.stats;
  }

  /** Feeds one source to a consumer. It yields the output of each batch while the batch is alive. */
  async *read(
    index: number,
    consumer: Pick<Consumer, "used" | "consume" | "take">,
  ): AsyncGenerator<Chunk[]> {
    const reader = await this.input.read(index, consumer.used);
    const runner = new BlockRunner(reader.parser, consumer, 0);
    const inputStats = this.stats.beginInput(reader.layout, reader.window.source.packed);
    for (let taken = await reader.next(); taken !== undefined; taken = await reader.next()) {
      try {
        runner.run(taken.batch, taken.place);
      } finally {
        // The rows before a fatal record still count.
        const result = runner.finishBlock();
        yield result.chunks;
        this.stats.enter(result, inputStats);
      }
      this.stats.showProgress();
    }
    this.stats.endInput(inputStats);
    reader.close();
  }
}
