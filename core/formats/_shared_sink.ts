/** One destination, and the outputs that take turns at it. */
import type { Sink } from "../io/mod.ts";
import type { Finisher } from "./_format.ts";

/** How long rows are held from someone who is watching for them. */
const TIMEOUT_MS = 300;

export interface SharingOptions {
  /** Goes before all other bytes. It waits for them, so that opening changes no file. */
  readonly mark?: Uint8Array;
  /** Whether it is a file with something to lose. Titles alone do not change such a file. */
  readonly hasContents: boolean;
  /** Whether the bytes that are being written now are titles. */
  isTitle(): boolean;
}

export class SharedSink {
  /** The finisher of the output that wrote last. What it holds goes before any other's bytes. */
  private current?: Finisher;
  private timer?: ReturnType<typeof setTimeout>;
  private queue: Promise<void> = Promise.resolve();
  private isWritten = false;
  private closing?: Promise<void>;
  private mark?: Uint8Array;
  private users = 0;
  /** The writes of titles that wait for a first row. */
  private readonly titles: (() => Promise<void>)[] = [];

  constructor(private readonly sink: Sink, private readonly options: SharingOptions) {
    this.mark = options.mark;
  }

  /** The sink of one output. Closing the last one closes the destination, unless it is untouched. */
  viewFor(finisher: Finisher | undefined, isWatched: boolean): Sink {
    const pass = async (chunk: Uint8Array) => {
      if (this.current !== finisher) await this.release();
      this.current = finisher;
      await this.put(finisher?.add(chunk) ?? chunk);
      if (isWatched && finisher?.holdsRows) this.releaseSoon();
    };
    const leave = async () => {
      await this.queue.catch(() => {});
      if (--this.users === 0 && !this.isUntouched) await this.close();
    };
    let leaving: Promise<void> | undefined;
    this.users++;
    return {
      write: (chunk) =>
        this.inTurn(async () => {
          if (this.isUntouched && (this.options.isTitle() || chunk.length === 0)) {
            const title = chunk.slice();
            return void this.titles.push(() => pass(title));
          }
          await this.passTitles();
          await pass(chunk);
        }),
      close: () => leaving ??= leave(),
    };
  }

  get isClosed(): boolean {
    return this.closing !== undefined;
  }

  close(): Promise<void> {
    return this.closing ??= this.inTurn(async () => {
      await this.passTitles();
      await this.release();
    }).then(() => this.sink.close());
  }

  /** Leaves the destination as it was found, unless it holds bytes already that are of use. */
  abandon(isUnreadable = false): void {
    if ((this.isWritten && !isUnreadable) || this.isClosed) return;
    this.closing = Promise.resolve();
    this.sink.abandon?.();
  }

  /** Whether it is a file that still holds just what it held before. */
  private get isUntouched(): boolean {
    return this.options.hasContents && !this.isWritten;
  }

  private async passTitles(): Promise<void> {
    for (const pass of this.titles.splice(0)) await pass();
  }

  /** Keeps chunks whole and in order, also for callers who do not wait for each other. */
  private inTurn(action: () => Promise<void>): Promise<void> {
    return this.queue = this.queue.then(action);
  }

  private releaseSoon(): void {
    this.timer ??= setTimeout(() => this.inTurn(() => this.release()), TIMEOUT_MS);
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
