/** The main thread's statistics of a run: it counts, reports bad records and shows progress. */
import { describeInput, type Layout, type Readable } from "../formats/mod.ts";
import type { PackedFile } from "../io/mod.ts";
import { statOf } from "../io/stat.ts";
import { Exit, ToolError, warn, warnOnce } from "../messages/mod.ts";
import { Progress } from "../messages/progress.ts";
import type { BlockResult } from "./block_runner.ts";

const RECORDS_PER_MARKER = 10_000_000;

/** The size of all the inputs, if each is a regular file. */
function totalSize({ sources }: Readable): number | undefined {
  const sizes = sources.map(({ path, open }) => {
    const info = open === undefined && path !== "-" ? statOf(path) : undefined;
    return info?.isFile ? info.size : NaN;
  });
  return sizes.reduce((sum, size) => sum + size, 0) || undefined;
}

/** What is kept for each input. Several may be read at once. */
interface InputStats {
  messagesLeft: number;
  /** The bytes of its records so far. */
  bytes: number;
  readonly packed?: PackedFile;
}

/** A compressed file counts by its own bytes, since only their total is known. */
function bytesOf({ bytes, packed }: InputStats): number {
  return packed?.position ?? bytes;
}

export class RunStats {
  /** The records read, good and bad. */
  records = 0;
  errors = 0;
  private readonly progress?: Progress;
  /** The inputs being read. Each may hold a decoder, so one that has ended is not kept. */
  private readonly inputs: InputStats[] = [];
  private bytesOfEnded = 0;

  constructor(input: Readable, private readonly verbose: boolean) {
    const isTyped = input.paths.includes("-") && Deno.stdin.isTerminal();
    if (!isTyped) this.progress = new Progress(() => totalSize(input));
  }

  private get bytesDone(): number {
    return this.inputs.reduce((sum, inputStats) => sum + bytesOf(inputStats), this.bytesOfEnded);
  }

  showProgress(): void {
    this.progress?.update(this.bytesDone);
  }

  close(): void {
    this.progress?.finish();
  }

  beginInput(layout: Layout, packed?: PackedFile): InputStats {
    if (this.verbose) warn(`reading ${describeInput(layout)}`);
    this.inputs.push({ messagesLeft: layout.options.messageLimit, bytes: 0, packed });
    return this.inputs.at(-1)!;
  }

  endInput(inputStats: InputStats): void {
    this.bytesOfEnded += bytesOf(inputStats);
    this.inputs.splice(this.inputs.indexOf(inputStats), 1);
  }

  /** Like `enter`, for the result of a whole file of `size` bytes. */
  enterFile(layout: Layout, size: number, result: BlockResult): void {
    const inputStats = this.beginInput(layout, { position: size });
    this.enter(result, inputStats);
    this.endInput(inputStats);
  }

  /** Enters the next block, in input order. Throws if it ends at a bad record. */
  enter(
    { records, errors, bytes, messages, doubts, ending, failure }: BlockResult,
    inputStats = this.inputs.at(-1)!,
  ): void {
    const markers = Math.floor(this.records / RECORDS_PER_MARKER);
    this.records += records;
    this.errors += errors;
    inputStats.bytes += bytes;
    const fatal = ending === "error" ? messages.pop() : undefined;
    for (const message of messages) if (inputStats.messagesLeft-- > 0) warn(message);
    if (fatal !== undefined) {
      throw new ToolError(Exit.inputProcessing, inputStats.messagesLeft > 0 ? fatal : "");
    }
    for (const { place, doubt } of doubts) warnOnce(`${place}: warning: ${doubt}`, doubt);
    if (failure !== undefined) throw new ToolError(failure.exitCode, failure.message);
    if (this.verbose && Math.floor(this.records / RECORDS_PER_MARKER) > markers) {
      warn(`${Math.floor(this.records / RECORDS_PER_MARKER) * RECORDS_PER_MARKER} records read`);
    }
  }
}
