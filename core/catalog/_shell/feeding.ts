/** Moves the bytes of a source into a command. */
import { fromStream, type Source } from "../../io/mod.ts";
import { LINE_FEED } from "../../memory/mod.ts";
import { Exit, ToolError } from "../../messages/mod.ts";
import { issueReceipt } from "../../process/receipts.ts";
import {
  areCommandsEnding,
  type Child,
  signalGroup,
  startShell,
  type Streams,
} from "./children.ts";
import type { Invocation } from "./script.ts";

const CHUNK_SIZE = 128 * 1024;

/** Each chunk is valid until the next is asked for. */
export async function* chunksOf(source: Source): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(CHUNK_SIZE);
  for (let count; (count = await source.read(buffer)) > 0;) yield buffer.subarray(0, count);
}

/** Joins inputs end to end, and keeps the last line of a text from running into the next. */
export class Joiner {
  private owesLineFeed = false;

  async *chunks(source: Source): AsyncGenerator<Uint8Array> {
    let isText: boolean | undefined;
    for await (const chunk of chunksOf(source)) {
      if (isText === undefined && this.owesLineFeed) yield Uint8Array.of(LINE_FEED);
      isText ??= !chunk.includes(0);
      this.owesLineFeed = isText && chunk.at(-1) !== LINE_FEED;
      yield chunk;
    }
  }
}

/** The standard input of a command, which may stop reading at any time, as `head` does. */
export class CommandInput {
  isOpen = true;
  private readonly writer: WritableStreamDefaultWriter<Uint8Array>;

  constructor({ stdin }: Deno.ChildProcess) {
    this.writer = stdin.getWriter();
  }

  write(chunk: Uint8Array): Promise<void> {
    return this.writer.write(chunk).catch(() => void (this.isOpen = false));
  }

  async feed(chunks: AsyncIterable<Uint8Array>): Promise<void> {
    for await (const chunk of chunks) {
      await this.write(chunk);
      if (!this.isOpen) return;
    }
  }

  close(): Promise<void> {
    return this.writer.close().catch(() => {});
  }
}

export interface FedChild extends Child {
  /** Settles when the command's input has been closed. */
  readonly feeding: Promise<void>;
}

/**
 * Starts a command, and has `feed` write its input. Its receipt tells an import with a tag if `feed`
 * has failed, or if `isWhole` has turned false.
 */
export function startFed(
  { text, env }: Invocation,
  streams: Streams,
  feed: (stdin: CommandInput) => Promise<void>,
  isWhole = () => true,
): FedChild {
  let hasFailed = false;
  const receipt = issueReceipt(() => !hasFailed && !areCommandsEnding() && isWhole());
  const invocation = { text, env: { ...env, ...receipt.env } };
  const child = startShell(invocation, { ...streams, stdin: "piped" });
  const stdin = new CommandInput(child.process);
  const feeding = feed(stdin).catch((error) => {
    hasFailed = true;
    throw error;
  }).finally(() => stdin.close());
  Promise.allSettled([feeding, child.exitCode]).then(() => receipt[Symbol.dispose]());
  return { ...child, feeding };
}

/** What a command makes of `source`. Its failure, or the source's, is a failure to read. */
export function preprocessed(source: Source, invocation: Invocation): Source {
  let hasEnded = false;
  let isDropped = false;
  const { process, exitCode, feeding } = startFed(
    invocation,
    { stdout: "piped" },
    (stdin) => stdin.feed(chunksOf(source)),
    () => !isDropped,
  );
  async function* output() {
    yield* process.stdout;
    const code = await exitCode;
    hasEnded = true;
    await feeding;
    if (code === 0) return;
    throw new ToolError(
      Exit.inputProcessing,
      `the preprocess command ended with exit code ${code}`,
    );
  }
  const chunks = output();
  return fromStream(chunks, () => {
    if (hasEnded) return;
    isDropped = true;
    signalGroup(process, "SIGTERM");
    chunks.return().catch(() => {});
  });
}
