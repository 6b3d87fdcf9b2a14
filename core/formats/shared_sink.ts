/** One destination, and the outputs that take turns at it. */
import type { Sink } from "../io/sink.ts";
import type { Finisher } from "./format.ts";

/** How long rows are held from someone who is watching for them. */
const PATIENCE_MILLISECONDS = 300;

export class SharedSink {
  /** The finisher of the output that wrote last. What it holds goes before any other's bytes. */
  private current?: Finisher;
  private timer?: ReturnType<typeof setTimeout>;
  private queue: Promise<void> = Promise.resolve();
  private isWritten = false;
  private closing?: Promise<void>;

  /** `mark` goes before all other bytes. It waits for them, so that opening changes no file. */
  constructor(private readonly sink: Sink, private mark?: Uint8Array) {}

  /** The sink of one output. Closing it closes the destination. */
  viewFor(finisher: Finisher | undefined, isWatched: boolean): Sink {
    return {
      write: (chunk) =>
        this.inTurn(async () => {
          if (this.current !== finisher) await this.release();
          this.current = finisher;
          await this.put(finisher?.add(chunk) ?? chunk);
          if (isWatched && finisher?.holdsRows) this.releaseSoon();
        }),
      close: () => this.close(),
    };
  }

  close(): Promise<void> {
    return this.closing ??= this.inTurn(() => this.release()).then(() => this.sink.close());
  }

  /** Leaves the destination as it was found, unless it is in use already. */
  abandon(): void {
    if (this.isWritten) return;
    this.mark = undefined;
    this.sink.abandon?.();
  }

  /** Keeps chunks whole and in order, also for callers who do not wait for each other. */
  private inTurn(action: () => Promise<void>): Promise<void> {
    return this.queue = this.queue.then(action);
  }

  private releaseSoon(): void {
    this.timer ??= setTimeout(() => this.inTurn(() => this.release()), PATIENCE_MILLISECONDS);
  }

  private async release(): Promise<void> {
    if (this.timer !== undefined) clearTimeout(this.timer);
    this.timer = undefined;
    await this.put(this.current?.release() ?? new Uint8Array(0));
  }

  private async put(chunk: Uint8Array): Promise<void> {
    const { mark } = this;
    this.isWritten = true;
    this.mark = undefined;
    if (mark !== undefined) await this.sink.write(mark);
    if (chunk.length > 0) await this.sink.write(chunk);
  }
}
