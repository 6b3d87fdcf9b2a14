/**
 * Reading many files side by side, each on one thread from start to end. That is the only way to share
 * the work of compressed files, and the cheapest for small ones.
 */
import {
  BLOCK_SIZE,
  type Layout,
  type Place,
  type Readable,
  RecordReader,
  resumeStream,
} from "../formats/mod.ts";
import { statOf } from "../io/stat.ts";
import { asToolError } from "../messages/mod.ts";
import type { Consumer } from "./_task.ts";
import { type BlockResult, BlockRunner } from "./block_runner.ts";

/** A file that the main thread has opened and understood, for a worker to open again. */
export interface FileOrder {
  readonly path: string;
  readonly layout: Layout;
  /** That of its first record, in its text. */
  readonly offset: number;
  readonly place: Place;
  readonly recordsBefore: number;
}

/** A file's records are numbered before those of earlier files are counted, and so with this gap. */
export const RECORDS_PER_FILE = 2 ** 32;
const MOST_FILES = 2 ** 20;
const LEAST_FILES = 3;
/** About how many times larger than a compressed file its text is. */
const USUAL_RATIO = 8;
/** A file's output is held until its turn comes, so a job with output takes no larger text whole. */
const MOST_HELD_BLOCKS = 48;

export class WholeFiles {
  /** The bytes of each input on disk, or 0 for one that is no regular file. */
  private readonly sizes: readonly number[];
  private left: number;

  private constructor({ sources }: Readable, private readonly hasOutput: boolean) {
    this.sizes = sources.map(({ path, open }) => {
      const info = open === undefined && path !== "-" ? statOf(path) : undefined;
      return info?.isFile ? info.size : 0;
    });
    this.left = this.sizes.reduce((sum, size) => sum + size);
  }

  static of(input: Readable, consumer: Consumer, hasOutput: boolean): WholeFiles | undefined {
    const { length } = input.sources;
    const suits = consumer.needsOnlyOrder && !consumer.ordered && consumer.heldBytes === undefined;
    return suits && length >= LEAST_FILES && length <= MOST_FILES
      ? new WholeFiles(input, hasOutput)
      : undefined;
  }

  sizeOf(index: number): number {
    return this.sizes[index];
  }

  /**
   * If an input is to be taken whole, about how many blocks are left from it on. It must be asked for
   * each in turn. `rangeBlocks` is the size from which threads share a plain file better by ranges.
   */
  blocksFrom(
    index: number,
    { window: { source }, parser }: RecordReader,
    rangeBlocks: number,
  ): number | undefined {
    const perByte = (source.file === undefined ? USUAL_RATIO : 1) / BLOCK_SIZE;
    const [own, all] = [this.sizes[index] * perByte, this.left * perByte];
    this.left -= this.sizes[index];
    const { format, layout } = parser;
    if (own === 0 || !format.text || layout.options.onExtra !== undefined) return undefined;
    if (source.file !== undefined && own >= rangeBlocks && format.isDivisible(layout)) {
      return undefined;
    }
    // The others would wait for the thread that had a file of most of the work.
    const isLarge = own > MOST_HELD_BLOCKS && (this.hasOutput || own > all / 2);
    return isLarge ? undefined : all;
  }
}

/** Works through all of a reader's records. A failure is kept for its turn, after the output before it. */
export async function runWhole(
  open: () => RecordReader | Promise<RecordReader>,
  consumer: Consumer,
  recordsBefore: number,
  breathe?: () => Promise<void>,
): Promise<BlockResult> {
  let reader: RecordReader | undefined;
  let runner: BlockRunner | undefined;
  try {
    reader = await open();
    runner = new BlockRunner(reader.parser, consumer, recordsBefore);
    do {
      for (let taken; runner.ending === undefined && (taken = reader.take()) !== undefined;) {
        runner.run(taken.batch, taken.place);
      }
      await breathe?.();
    } while (runner.ending === undefined && await reader.fill());
    return runner.finishBlock();
  } catch (error) {
    const { exitCode, message } = asToolError(error);
    return { ...runner?.finishBlock() ?? NO_RESULT, failure: { exitCode, message } };
  } finally {
    reader?.close();
  }
}

const NO_RESULT: BlockResult = {
  chunks: [],
  messages: [],
  doubts: [],
  records: 0,
  errors: 0,
  bytes: 0,
};

export async function reopen({ path, layout, offset, place }: FileOrder): Promise<RecordReader> {
  const { options, fields } = layout;
  const stream = await resumeStream({ path, options, fields }, offset, place.line);
  return await RecordReader.start(stream, { ...layout, options: { ...options, skip: undefined } });
}
