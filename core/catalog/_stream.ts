/** Runs a list of files through a command. Whoever chose the list may have given others a share. */
import { counted } from "../cli/layout.ts";
import { HAS_LIBC } from "../io/mod.ts";
import {
  BROKEN_PIPE_STATUS,
  eraseStatus,
  Exit,
  OutputClosed,
  ToolError,
  warn,
  writeFailure,
  writeFully,
  writeToStdout,
} from "../messages/mod.ts";
import type { Reading } from "./_catalog.ts";
import { CommandOutputs, type OutputPlace } from "./_command_outputs.ts";
import type { Location, StoredFile } from "./_datastore.ts";
import { FileProgress } from "./_file_progress.ts";
import { HeldOutput } from "./_held_output.ts";
import { partFailure } from "./_parts.ts";
import { ReadAhead } from "./_read_ahead.ts";
import { ALONE, CategoryReader, type TaggedPart } from "./_reader.ts";
import { pauseAfter, retryText } from "./_retries.ts";
import { chunksOf, type CommandInput, Joiner, startFed } from "./_shell/feeding.ts";
import { LineMerger } from "./_shell/line_merger.ts";
import { isOutputUnread } from "./_shell/pipefail.ts";
import { type Layout, type Place, Script } from "./_shell/script.ts";

/** Plain data, so that it can be sent to another node. */
export interface StreamPlan {
  readonly location: Location;
  readonly files: readonly StoredFile[];
  readonly reading: Reading;
  readonly layout: Layout;
  /** Without one, the bytes go to standard output. */
  readonly command?: string;
  /** Where each command's output goes, in place of standard output. */
  readonly destination?: OutputPlace;
  readonly place: Omit<Place, "threadId">;
  /** Whether each thread starts the command once, for all its files. */
  readonly isBulk: boolean;
  /** How often a failed file runs again. With any, output is held until its command has succeeded. */
  readonly retries: number;
  /** The tags of the parts that have succeeded in an earlier attempt, and so are left out. */
  readonly doneTags?: readonly string[];
  readonly quitsOnError: boolean;
  readonly showsProgress: boolean;
  readonly isVerbose: boolean;
}

export interface StreamOutcome {
  /** That of the first failure, each of which has been reported. */
  readonly exitCode: number;
  readonly failed: readonly StoredFile[];
  readonly unstarted: readonly StoredFile[];
}

/** The remote process that assigned these files, receives their output, and has them run again. */
export interface Supervisor {
  write(content: Uint8Array): void;
  /** Whether the next file may start. */
  mayStart(): Promise<boolean>;
  /** Under retries, called when a part has succeeded, straight after all its output is written. */
  confirm(file: StoredFile, tag: string): void;
  /** Called when all of a file's output has been written. */
  settle(file: StoredFile, exitCode: number): void;
}

export function writeOutput(content: Uint8Array): void {
  try {
    writeToStdout(content);
  } catch (error) {
    throw writeFailure("standard output", error);
  }
}

export function writeErrors(content: Uint8Array): void {
  eraseStatus();
  writeFully(Deno.stderr, content);
}

function commandFailure(exitCode: number): Error {
  const isUnread = HAS_LIBC ? isOutputUnread() : exitCode === BROKEN_PIPE_STATUS;
  if (isUnread) return new OutputClosed();
  return new ToolError(exitCode, `the command ended with exit code ${exitCode}`);
}

type PartUser = (part: TaggedPart, file: StoredFile) => Promise<void>;

/** One start of the command. */
interface Job {
  /** Absent where the command gets many files. */
  readonly part?: TaggedPart;
  feed(stdin: CommandInput): Promise<void>;
  readonly held?: HeldOutput;
  /** For a `feed` that goes on past failures: whether all its files so far could be read. */
  isRead?(): boolean;
  /** Likewise, and whether it has not been stopped short of the others. */
  isWhole?(): boolean;
}

class Run {
  private readonly reader: CategoryReader;
  private readonly readAhead?: ReadAhead;
  private readonly script?: Script;
  private readonly output: LineMerger;
  private readonly destination?: CommandOutputs;
  private readonly errors = new LineMerger(writeErrors);
  private readonly progress: FileProgress;
  /** The exit code of each file that has failed. */
  private readonly failed = new Map<StoredFile, number>();
  private readonly doneTags: Set<string>;
  private exitCode: number = Exit.ok;
  private started = 0;
  /** Once a write has failed, a part of an output may be out, which another attempt would repeat. */
  private hasLostOutput = false;

  constructor(private readonly plan: StreamPlan, private readonly supervisor?: Supervisor) {
    const { command, layout, files } = plan;
    this.doneTags = new Set(plan.doneTags);
    this.reader = new CategoryReader(plan.location, plan.reading);
    if (command !== undefined) {
      this.script = new Script(command, { ...ALONE, ...layout, path: "file" });
    }
    const isJoined = plan.isBulk || command === undefined;
    const isLocal = !plan.location.source.startsWith("s3://");
    if (isJoined && isLocal && plan.reading.compression !== "none") {
      this.readAhead = new ReadAhead(this.reader.store, files);
    }
    this.output = new LineMerger((content) => this.write(content));
    this.destination = plan.destination && new CommandOutputs(plan.destination);
    this.progress = new FileProgress(files, plan.showsProgress);
  }

  async all(): Promise<StreamOutcome> {
    const { place, files } = this.plan;
    const length = Math.min(place.threadCount, files.length);
    try {
      await Promise.all(
        Array.from({ length }, (_, index) => this.thread({ ...place, threadId: index + 1 })),
      );
    } finally {
      this.readAhead?.close();
      this.progress.finish();
    }
    const { exitCode, failed, started } = this;
    return { exitCode, failed: [...failed.keys()], unstarted: files.slice(started) };
  }

  private async thread(place: Place): Promise<void> {
    const joiner = new Joiner();
    if (this.script === undefined) {
      await this.takeFiles(place, (part) => this.print(place, part, joiner));
    } else if (this.plan.isBulk) {
      await this.runBulk(place, joiner);
    } else {
      await this.takeFiles(place, (part, file) => this.runPart(place, part, file));
    }
  }

  private async print(place: Place, { source }: TaggedPart, joiner: Joiner): Promise<void> {
    using held = this.plan.retries > 0 ? new HeldOutput() : undefined;
    await held?.copy(chunksOf(source));
    const whole = held?.source() ?? source;
    if (place.threadCount > 1) return await this.output.copy(chunksOf(whole));
    for await (const chunk of joiner.chunks(whole)) this.write(chunk);
  }

  private async runBulk(place: Place, joiner: Joiner): Promise<void> {
    const taken: StoredFile[] = [];
    let isCutShort = false;
    const feed = async (stdin: CommandInput) => {
      const use = ({ source }: TaggedPart) => stdin.feed(joiner.chunks(source));
      await this.takeFiles(place, use, taken, () => stdin.isOpen);
      isCutShort = stdin.isOpen && this.started < this.plan.files.length;
    };
    const isRead = () => !taken.some((file) => this.failed.has(file));
    const isWhole = () => isRead() && !isCutShort;
    await this.command(place, { feed, isRead, isWhole }).catch((error) =>
      this.fail(taken, this.report(taken.map(({ path }) => path).join(", "), error))
    );
    for (const file of taken) this.settle(file);
  }

  private async runPart(place: Place, part: TaggedPart, file: StoredFile): Promise<void> {
    const feed = (stdin: CommandInput) => stdin.feed(chunksOf(part.source));
    if (this.plan.retries === 0) return await this.command(place, { part, feed });
    using held = new HeldOutput();
    await this.command(place, { part, feed, held }).catch((error) => {
      if (error instanceof OutputClosed || held.size === 0) throw error;
      const { exitCode, message } = partFailure(error);
      const dropped = `its output of ${counted(held.size, "byte")} is dropped`;
      throw new ToolError(exitCode, `${message}; ${dropped}`);
    });
    this.release(place, held);
    this.supervisor?.confirm(file, part.tag);
  }

  private release(place: Place, held: HeldOutput): void {
    if (this.supervisor === undefined && this.isMerged(place)) {
      return this.output.copyWhole(held.chunks());
    }
    for (const chunk of held.chunks()) this.write(chunk);
  }

  private write(content: Uint8Array): void {
    try {
      (this.supervisor?.write ?? writeOutput)(content);
    } catch (error) {
      this.hasLostOutput = true;
      throw error;
    }
  }

  private isMerged({ threadCount }: Place): boolean {
    return threadCount > 1 || this.progress.hasBar;
  }

  private get isStopped(): boolean {
    return this.plan.quitsOnError && this.exitCode !== Exit.ok;
  }

  /** Gives `use` the parts of one file after another, and notes each file in `taken`. */
  private async takeFiles(
    place: Place,
    use: PartUser,
    taken: StoredFile[] = [],
    wantsMore = () => true,
  ): Promise<void> {
    const retries = this.supervisor === undefined ? this.plan.retries : 0;
    while (this.started < this.plan.files.length && !this.isStopped && wantsMore()) {
      if (this.supervisor !== undefined && !await this.supervisor.mayStart()) return;
      const file = this.plan.files[this.started++];
      taken.push(file);
      for (let count = 1;; count++) {
        const isLast = count > retries;
        const exitCode = await this.attempt(place, file, use, { isLast, wantsMore });
        if (exitCode === Exit.ok || isLast) break;
        if (this.isStopped || this.hasLostOutput) {
          this.fail([file], exitCode);
          break;
        }
        await pauseAfter(count);
        warn(retryText(file.path, count, retries));
      }
      if (!this.plan.isBulk) this.settle(file);
      this.progress.add(file);
    }
  }

  /** Returns the exit code of its first failure. Only in the last attempt does that fail the file. */
  private async attempt(
    place: Place,
    file: StoredFile,
    use: PartUser,
    { isLast, wantsMore }: { isLast: boolean; wantsMore(): boolean },
  ): Promise<number> {
    let firstCode: number = Exit.ok;
    const fail = (name: string, error: unknown) => {
      const exitCode = this.report(name, error);
      firstCode ||= exitCode;
      if (isLast) this.fail([file], exitCode);
    };
    try {
      using ahead = await this.readAhead?.take(file);
      for await (const part of this.reader.parts(file, place, this.doneTags, ahead)) {
        if (this.plan.isVerbose) warn(`thread ${place.threadId}: ${part.path}`);
        try {
          await use(part, file);
          if (!isLast) this.doneTags.add(part.tag);
        } catch (error) {
          fail(part.path, error);
        }
        if (this.isStopped || !wantsMore()) break;
      }
    } catch (error) {
      // A damaged archive fails in its member first, and need not be named again.
      if (firstCode === Exit.ok || error instanceof OutputClosed) fail(file.path, error);
    }
    return firstCode;
  }

  private async command(place: Place, { part, feed, held, isRead, isWhole }: Job): Promise<void> {
    const isMerged = this.isMerged(place);
    const stderr = isMerged || this.supervisor !== undefined ? "piped" : "inherit";
    const facts = { ...place, ...this.plan.layout, path: part?.path, tag: part?.tag };
    const invocation = this.script!.invocation(facts);
    await using stored = await this.destination?.open(facts);
    const keeper = stored ?? held;
    const stdout = keeper === undefined ? stderr : "piped";
    const { process, exitCode, feeding } = startFed(invocation, { stdout, stderr }, feed, isWhole);
    const work = [feeding];
    if (keeper !== undefined) work.push(keeper.copy(process.stdout));
    else if (isMerged) work.push(this.output.copy(process.stdout));
    else if (stdout === "piped") work.push(this.relay(process.stdout));
    if (stderr === "piped") work.push(this.errors.copy(process.stderr));
    const results = await Promise.allSettled(work);
    const code = await exitCode;
    for (const result of results) if (result.status === "rejected") throw result.reason;
    if (code !== 0) throw commandFailure(code);
    if (isRead?.() ?? true) await stored?.commit();
  }

  /** The output of one command at a time goes to the supervisor as it is, and so may be binary. */
  private async relay(chunks: AsyncIterable<Uint8Array>): Promise<void> {
    for await (const chunk of chunks) this.write(chunk);
  }

  /** Names a failure on stderr, and returns its exit code. */
  private report(name: string, error: unknown): number {
    if (error instanceof OutputClosed) throw error;
    const { exitCode, message } = partFailure(error);
    warn(`${name}: ${message}`);
    return exitCode;
  }

  private fail(files: readonly StoredFile[], exitCode: number): void {
    for (const file of files) this.failed.set(file, exitCode);
    this.exitCode ||= exitCode;
  }

  private settle(file: StoredFile): void {
    this.supervisor?.settle(file, this.failed.get(file) ?? Exit.ok);
  }
}

export function streamFiles(plan: StreamPlan, supervisor?: Supervisor): Promise<StreamOutcome> {
  return new Run(plan, supervisor).all();
}
