/** Runs a task over an input on all cores, and writes its output in input order. */
import type { Settings } from "../cli/mod.ts";
import {
  BLOCK_SIZE,
  type Layout,
  type Readable,
  type RecordReader,
  USUAL_BLOCK_SIZE,
} from "../formats/mod.ts";
import { type RegularFile, stateOf } from "../io/mod.ts";
import { heedSignals } from "../process/mod.ts";
import { BlockRunner } from "./block_runner.ts";
import { BlockScheduler } from "./_block_scheduler.ts";
import type { WorkerRequest } from "./_messages.ts";
import { Pace } from "./_pace.ts";
import { RangeReader } from "./_range_reader.ts";
import { RunStats } from "./_run_stats.ts";
import type { Chunk, Consumer } from "./_task.ts";
import { RECORDS_PER_FILE, runWhole, WholeFiles } from "./_whole_files.ts";
import { WorkerPool } from "./_worker_pool.ts";

export interface Job<Summary> {
  /** The main thread's consumer. */
  readonly consumer: Consumer<Summary>;
  /** The name of the task in worker.ts, and the plan from which it makes a like consumer. */
  readonly task: string;
  readonly plan: unknown;
  /** Takes the output of all threads, in input order. The bytes are freed when it is done. */
  write?(chunk: Chunk): void | Promise<void>;
}

export interface Outcome<Summary> {
  /** The records read, good and bad. */
  readonly records: number;
  readonly errors: number;
  /** The summaries of the workers. The main thread's consumer is not asked for one. */
  readonly summaries: readonly Summary[];
}

/** Starting a worker and warming it up costs as much as about this many heavy blocks do. */
const BLOCKS_PER_WORKER = 40;
/** How many results may wait for an earlier one, or for a slow output, for each thread. */
const BACKLOG_PER_THREAD = 4;
/** The same in whole files. */
const FILES_PER_THREAD = 2;
/** The same in blocks for a job without output, whose results take no memory. */
const SILENT_BACKLOG_PER_THREAD = 32;
/**
 * Handing on a block of a stream costs about as much as reading it did, and must save well more. Where
 * tests shrink the blocks, workers start whatever the clock says.
 */
const LEAST_WORK_PER_READ = BLOCK_SIZE < USUAL_BLOCK_SIZE ? 0 : 2;
/** The times of earlier blocks count less by this factor, so that those of the warm-up fade. */
const FADING = 0.85;
/** Output past this size is written without waiting for the end of its block. */
const MOST_HELD_BYTES = 16 * 1024 * 1024;

class Run<Summary> {
  private readonly pool: WorkerPool;
  private readonly stats: RunStats;
  private readonly pace = new Pace();
  /** Blocks are numbered through the whole run. These are the next to start and the next to write. */
  private started = 0;
  private written = 0;
  private quit = false;
  private bytesSeen = 0;
  /** The work in the files that are read in parts, as bytes of text. It is known beforehand. */
  private bytesInParts = 0;
  /** This thread's milliseconds on getting blocks of streams, and on work that a worker could do. */
  private readonly spent = { reading: 0, working: 0 };
  /** The results that are each of a whole file, by their numbers. */
  private readonly wholeFiles = new Map<number, { layout: Layout; size: number }>();
  /** The record numbers that have been set aside for those files. */
  private skipped = 0;
  private scheduler?: BlockScheduler;
  /** Whether a block has made too much output to hold. Only this thread can write it as it comes. */
  private hasFlooded = false;

  constructor(
    private readonly input: Readable,
    private readonly job: Job<Summary>,
    private readonly settings: Pick<Settings, "threads" | "verbose">,
  ) {
    this.pool = new WorkerPool(job.task, job.plan, input.columns);
    this.stats = new RunStats(input, settings.verbose);
  }

  async all(): Promise<Outcome<Summary>> {
    try {
      await this.readInputs();
      const summaries = await this.pool.finish() as Summary[];
      return { records: this.stats.records, errors: this.stats.errors, summaries };
    } finally {
      this.scheduler?.stop();
      this.pool.terminate();
      this.stats.close();
    }
  }

  private async readInputs(): Promise<void> {
    const { input, job: { consumer, write }, settings: { threads } } = this;
    const files = threads > 1 ? WholeFiles.of(input, consumer, write !== undefined) : undefined;
    for (let index = 0; index < input.sources.length && !this.quit; index++) {
      const reader = await input.read(index, consumer.used, threads > 1 && files === undefined)
        .catch((error) => this.writeAll().then(() => Promise.reject(error)));
      const blocksLeft = files?.blocksFrom(index, reader, BLOCKS_PER_WORKER);
      if (blocksLeft !== undefined && this.wantsWorker(blocksLeft)) this.pool.addWorker();
      if (blocksLeft !== undefined && this.pool.size > 0) {
        await this.readWhole(reader, input.sources[index].path, files!.sizeOf(index));
        continue;
      }
      await this.writeAll();
      if (!this.quit) await this.readInput(reader);
      reader.close();
    }
    await this.writeAll();
  }

  /** Passes a file on to a worker that has room, or else works through it here. */
  private async readWhole(reader: RecordReader, path: string, size: number): Promise<void> {
    const { pool, job: { consumer } } = this;
    const { layout, place, window: { offset } } = reader;
    const sequence = this.started++;
    const recordsBefore = this.stats.records + this.skipped;
    this.skipped += RECORDS_PER_FILE;
    this.wholeFiles.set(sequence, { layout, size });
    await pool.receivePending();
    if (pool.hasRoom) {
      reader.close();
      pool.assign({ kind: "file", sequence, file: { path, layout, offset, place, recordsBefore } });
    } else {
      pool.results.set(
        sequence,
        await runWhole(() => reader, consumer, recordsBefore, heedSignals),
      );
    }
    const limit = this.job.write === undefined
      ? this.backlogLimit
      : FILES_PER_THREAD * this.settings.threads;
    await this.writeUntil(() => this.started - this.written < limit);
  }

  private get backlogLimit(): number {
    return (this.job.write === undefined ? SILENT_BACKLOG_PER_THREAD : BACKLOG_PER_THREAD) *
      this.settings.threads;
  }

  /** Rules that multiply rows must first show, on this thread, that the output of a block is small. */
  private get mayHoldBlocks(): boolean {
    if (this.job.consumer.heldBytes === undefined) return true;
    return this.bytesSeen >= BLOCK_SIZE / 2 && !this.hasFlooded;
  }

  private async readInput(reader: RecordReader): Promise<void> {
    const { layout, parser, window } = reader;
    const { errors } = layout.options.tolerance;
    // A limited number of errors must be counted in order.
    const shared = this.settings.threads > 1 && !this.job.consumer.ordered &&
      parser.format.isDivisible(layout) &&
      (errors === 0 || errors === Infinity);
    const recordsBefore = this.stats.records + this.skipped;
    const runner = new BlockRunner(parser, this.job.consumer, recordsBefore);
    const inputStats = this.stats.beginInput(layout, window.source.packed);
    this.bytesInParts += window.source.packed?.textSize ?? 0;
    // An input that was opened to learn its columns has no thread yet.
    if (this.settings.threads > 1) window.source.packed?.addThread?.();
    if (shared) this.pool.broadcast({ kind: "input", layout, recordsBefore });
    const file = shared && parser.format.text ? window.source.file : undefined;
    /** Where ranges last came to a halt. They are not tried again until this thread is past it. */
    let halted = -1;

    do {
      const blocksLeft = file === undefined ? 0 : (file.size - window.offset) / BLOCK_SIZE;
      const isWorthRanges = blocksLeft >= BLOCKS_PER_WORKER && window.offset > halted;
      if (isWorthRanges && reader.isAtRecord && this.mayHoldBlocks) {
        await this.readRanges(reader, file!, runner);
        halted = window.offset;
      } else {
        const isHelped = shared && this.mayHoldBlocks && !window.source.packed?.isBottleneck;
        await this.readWindow(reader, runner, isHelped);
      }
    } while (!this.quit && await this.fill(reader));
    await this.writeAll();
    this.stats.endInput(inputStats);
  }

  /** Reads more input. Results are written meanwhile, as the input may be a pipe that has gone quiet. */
  private async fill(reader: RecordReader): Promise<boolean> {
    let settled = false;
    const start = performance.now();
    const filling = reader.fill().finally(() => {
      settled = true;
      // The first block of a pipe waits for its writer to start.
      if (this.bytesSeen > BLOCK_SIZE) this.spent.reading += performance.now() - start;
    });
    const either = filling.catch(() => {});
    while (!settled && !this.quit && this.written < this.started) {
      await this.writeReady();
      if (this.written < this.started && !this.pool.results.has(this.written)) {
        await Promise.race([either, this.pool.nextReply()]);
      }
    }
    // What was read before a failure is written first, as it would be with one thread.
    return await filling.catch(async (error) => {
      await this.writeAll();
      throw error;
    });
  }

  /** Passes on the records at hand to a worker that has room, or else works through them here. */
  private async readWindow(
    reader: RecordReader,
    runner: BlockRunner,
    shared: boolean,
  ): Promise<void> {
    const before = reader.window.offset;
    const isBusy = this.spent.working >= this.spent.reading * LEAST_WORK_PER_READ;
    const blocks = (this.bytesSeen + this.bytesInParts) / BLOCK_SIZE;
    const isPart = reader.window.source.packed?.textSize !== undefined && reader.window.length > 0;
    if (shared && (isBusy || isPart) && this.wantsWorker(blocks)) this.pool.addWorker();
    await this.pool.receivePending();
    if (shared && this.pool.hasRoom && (isPart || reader.window.length >= BLOCK_SIZE / 2)) {
      this.pool.assign({ kind: "block", sequence: this.started++, ...reader.cut() });
    }
    const workClock = () => performance.now() - reader.splittingMs;
    const start = workClock();
    while (!await this.runRecords(reader, runner)) {
      this.hasFlooded = true;
      await this.writeAll();
    }
    this.spent.working = this.spent.working * FADING + workClock() - start;
    this.spent.reading *= FADING;
    this.bytesSeen += isPart ? BLOCK_SIZE : reader.window.offset - before;
    const limit = runner.ending === undefined ? this.backlogLimit : 0;
    await this.writeUntil(() => this.started - this.written <= limit);
  }

  /** Makes a result of the records at hand. False if it stopped early, as the output grew too large. */
  private async runRecords(reader: RecordReader, runner: BlockRunner): Promise<boolean> {
    let isDone = true;
    try {
      for (let taken; isDone && (taken = reader.take()) !== undefined;) {
        runner.run(taken.batch, taken.place);
        if (runner.ending !== undefined) break;
        isDone = (this.job.consumer.heldBytes ?? 0) < MOST_HELD_BYTES;
      }
    } catch (error) {
      this.pool.results.set(this.started++, runner.finishBlock());
      await this.writeAll();
      throw error;
    }
    this.pool.results.set(this.started++, runner.finishBlock());
    return isDone;
  }

  /** Whether another worker would repay its start, with `blocks` blocks to do. */
  private wantsWorker(blocks: number): boolean {
    const { size } = this.pool;
    return size < this.settings.threads - 1 && blocks >= BLOCKS_PER_WORKER * (size + 1) ** 1.25;
  }

  /** Has all threads read a file by ranges, and leaves `reader` where they stop. */
  private async readRanges(
    reader: RecordReader,
    file: RegularFile,
    runner: BlockRunner,
  ): Promise<void> {
    await this.writeAll();
    const { offset } = reader.window;
    const range = {
      file: stateOf(file),
      offset,
      blocks: Math.floor((file.size - offset) / BLOCK_SIZE),
    };
    const scheduler = this.scheduler = BlockScheduler.create({ offset, ...reader.place });
    const sequence = this.started;
    const request: WorkerRequest = {
      kind: "range",
      sequence,
      range,
      scheduler: scheduler.buffer,
      backlog: this.backlogLimit,
    };
    this.started += range.blocks;
    this.pool.broadcast(request);

    // After many blocks of earlier files, more such files are likely to come.
    const blocksBefore = this.written;
    const ranges = new RangeReader(range, scheduler, runner);
    for (;;) {
      const weight = this.pool.size === 0 ? this.pace.weight : 1;
      const blocksLeft = (this.started - this.written + blocksBefore) * weight;
      if (this.wantsWorker(blocksLeft)) this.pool.addWorker().postMessage(request);
      // Only this thread can write, so it takes a block only when it has nothing to write.
      const mayTakeBlock = () => scheduler.backlog < this.backlogLimit && !this.pool.hasReplies;
      await this.writeUntil(() => mayTakeBlock() || this.written === this.started);
      const done = this.quit ? undefined : this.pace.time(() => ranges.runBlock());
      if (done === undefined) break;
      this.pool.results.set(sequence + done.block, done.result);
    }
    await this.writeAll();
    ranges.close();
    scheduler.stop();
    this.scheduler = undefined;
    if (this.quit) return;
    const boundary = scheduler.peekBoundary(range.blocks)!;
    reader.seek(boundary.offset, boundary);
  }

  /** Writes the results of all the blocks that have been started. */
  private writeAll(): Promise<void> {
    return this.writeUntil(() => this.written === this.started);
  }

  /** Writes results, waiting for workers as needed, until `isDone`. */
  private async writeUntil(isDone: () => boolean): Promise<void> {
    await heedSignals();
    for (;;) {
      await this.pool.receivePending();
      await this.writeReady();
      if (this.quit || isDone()) return;
      if (!this.pool.results.has(this.written)) await this.pool.nextReply();
    }
  }

  private async writeReady(): Promise<void> {
    const { results } = this.pool;
    while (!this.quit && results.has(this.written)) {
      const result = results.get(this.written)!;
      const file = this.wholeFiles.get(this.written);
      this.wholeFiles.delete(this.written);
      results.delete(this.written++);
      for (const chunk of result.chunks) {
        await this.job.write?.(chunk);
        // Freeing the bytes now, not at some later collection, keeps memory small and warm.
        chunk.bytes.buffer.transfer(0);
      }
      this.scheduler?.noteDelivery();
      if (file === undefined) this.stats.enter(result);
      else this.stats.enterFile(file.layout, file.size, result);
      this.quit = result.ending === "quit";
      this.stats.showProgress();
    }
  }
}

export function runJob<Summary>(
  input: Readable,
  job: Job<Summary>,
  settings: Pick<Settings, "threads" | "verbose">,
): Promise<Outcome<Summary>> {
  return new Run(input, job, settings).all();
}
