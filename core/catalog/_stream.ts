/** Runs a list of files through a command. Whoever chose the list may have given others a share. */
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
import { type Part, partFailure } from "./_parts.ts";
import { ALONE, CategoryReader } from "./_reader.ts";
import { startShell } from "./_shell/children.ts";
import { chunksOf, CommandInput, Joiner } from "./_shell/feeding.ts";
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

/** The remote process that assigned these files and receives their output. */
export interface Supervisor {
  write(content: Uint8Array): void;
  /** Whether the next file may start. */
  mayStart(): Promise<boolean>;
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

class Run {
  private readonly reader: CategoryReader;
  private readonly script?: Script;
  private readonly output: LineMerger;
  private readonly destination?: CommandOutputs;
  private readonly errors = new LineMerger(writeErrors);
  private readonly progress: FileProgress;
  /** The exit code of each file that has failed. */
  private readonly failed = new Map<StoredFile, number>();
  private exitCode: number = Exit.ok;
  private started = 0;

  constructor(private readonly plan: StreamPlan, private readonly supervisor?: Supervisor) {
    const { command, layout, files } = plan;
    this.reader = new CategoryReader(plan.location, plan.reading);
    if (command !== undefined) {
      this.script = new Script(command, { ...ALONE, ...layout, path: "file" });
    }
    this.output = new LineMerger(supervisor?.write ?? writeOutput);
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
      this.progress.finish();
    }
    const { exitCode, failed, started } = this;
    return { exitCode, failed: [...failed.keys()], unstarted: files.slice(started) };
  }

  private async thread(place: Place): Promise<void> {
    const joiner = new Joiner();
    if (this.script === undefined) {
      await this.takeFiles(place, async ({ source }) => {
        if (place.threadCount > 1) return await this.output.copy(chunksOf(source));
        for await (const chunk of joiner.chunks(source)) writeOutput(chunk);
      });
    } else if (this.plan.isBulk) {
      const taken: StoredFile[] = [];
      const feedAll = async (stdin: CommandInput) => {
        const feed = ({ source }: Part) => stdin.feed(joiner.chunks(source));
        await this.takeFiles(place, feed, taken, () => stdin.isOpen);
      };
      const isWhole = () => !taken.some((file) => this.failed.has(file));
      await this.command(place, undefined, feedAll, isWhole).catch((error) =>
        this.fail(taken, taken.map(({ path }) => path).join(", "), error)
      );
      for (const file of taken) this.settle(file);
    } else {
      await this.takeFiles(
        place,
        ({ path, source }) => this.command(place, path, (stdin) => stdin.feed(chunksOf(source))),
      );
    }
  }

  private get isStopped(): boolean {
    return this.plan.quitsOnError && this.exitCode !== Exit.ok;
  }

  /** Gives `use` the parts of one file after another, and notes each file in `taken`. */
  private async takeFiles(
    place: Place,
    use: (part: Part) => Promise<void>,
    taken: StoredFile[] = [],
    wantsMore = () => true,
  ): Promise<void> {
    while (this.started < this.plan.files.length && !this.isStopped && wantsMore()) {
      if (this.supervisor !== undefined && !await this.supervisor.mayStart()) return;
      const file = this.plan.files[this.started++];
      taken.push(file);
      try {
        for await (const part of this.reader.parts(file, place)) {
          if (this.plan.isVerbose) warn(`thread ${place.threadId}: ${part.path}`);
          await use(part).catch((error) => this.fail([file], part.path, error));
          if (this.isStopped || !wantsMore()) break;
        }
      } catch (error) {
        // A damaged archive fails in its member first, and need not be named again.
        if (!this.failed.has(file) || error instanceof OutputClosed) {
          this.fail([file], file.path, error);
        }
      }
      if (!this.plan.isBulk) this.settle(file);
      this.progress.add(file);
    }
  }

  private async command(
    place: Place,
    path: string | undefined,
    feed: (stdin: CommandInput) => Promise<void>,
    isWhole = () => true,
  ): Promise<void> {
    const isMerged = place.threadCount > 1 || this.progress.hasBar;
    const streams = isMerged || this.supervisor !== undefined ? "piped" : "inherit";
    const facts = { ...place, ...this.plan.layout, path };
    const invocation = this.script!.invocation(facts);
    await using stored = await this.destination?.open(facts);
    const stdout = stored === undefined ? streams : "piped";
    const { process, exitCode } = startShell(invocation, {
      stdin: "piped",
      stdout,
      stderr: streams,
    });
    const stdin = new CommandInput(process);
    const work = [feed(stdin).finally(() => stdin.close())];
    if (stored !== undefined) work.push(stored.copy(process.stdout));
    else if (isMerged) work.push(this.output.copy(process.stdout));
    else if (streams === "piped") work.push(this.relay(process.stdout));
    if (streams === "piped") work.push(this.errors.copy(process.stderr));
    const results = await Promise.allSettled(work);
    const code = await exitCode;
    for (const result of results) if (result.status === "rejected") throw result.reason;
    if (code !== 0) throw commandFailure(code);
    if (isWhole()) await stored?.commit();
  }

  /** The output of one command at a time goes to the supervisor as it is, and so may be binary. */
  private async relay(chunks: AsyncIterable<Uint8Array>): Promise<void> {
    for await (const chunk of chunks) this.supervisor!.write(chunk);
  }

  private fail(files: readonly StoredFile[], name: string, error: unknown): void {
    if (error instanceof OutputClosed) throw error;
    const { exitCode, message } = partFailure(error);
    warn(`${name}: ${message}`);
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
