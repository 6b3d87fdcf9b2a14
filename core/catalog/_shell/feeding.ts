/** Moves the bytes of a source into a command. */
import { fromStream, type Source } from "../../io/mod.ts";
import { LINE_FEED } from "../../memory/mod.ts";
import { Exit, ToolError } from "../../messages/mod.ts";
import { signalGroup, startShell } from "./children.ts";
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

/** What a command makes of `source`. Its failure, or the source's, is a failure to read. */
export function preprocessed(source: Source, invocation: Invocation): Source {
  const { process, exitCode } = startShell(invocation, { stdin: "piped", stdout: "piped" });
  const stdin = new CommandInput(process);
  const feeding = stdin.feed(chunksOf(source)).finally(() => stdin.close());
  feeding.catch(() => {});
  let hasEnded = false;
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
    signalGroup(process, "SIGTERM");
    chunks.return().catch(() => {});
  });
}
