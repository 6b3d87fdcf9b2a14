import { allocate, bytes, enlarge, type Region, release } from "../memory/mod.ts";
import { readFailure } from "./_open_source.ts";
import type { Source } from "./_source.ts";

/** The first bytes of a pipe are passed on as they come, which spares a short run the timer. */
const UNGATHERED_BYTES = 256 * 1024;
/** After that, a pipe's small reads are gathered into one block for at most this long. */
const GATHER_MILLISECONDS = 20;

/** The part of a source that is on the heap now, from `start` to `end`. */
export class Window {
  /** The first byte not yet used. The reader moves it forward. */
  start: number;
  end: number;
  /** Whether the source has no more to give. */
  ended = false;
  private region: Region;
  /** The offset in the source of `end`. */
  private received = 0;
  /** How full the window should get: a block, or twice what a long record has needed so far. */
  private goal = 0;
  /** A read that outlasted the gathering. The bytes on the heap stay in place until it is done. */
  private pending?: Promise<number>;
  /** A failure to report once the bytes read before it have been used. */
  private failure?: unknown;

  constructor(
    readonly source: Source,
    readonly name: string,
    readonly blockSize: number,
  ) {
    this.region = allocate(blockSize);
    this.start = this.end = this.region.start;
  }

  get length(): number {
    return this.end - this.start;
  }

  /** The offset in the source of `start`. */
  get offset(): number {
    return this.received - this.length;
  }

  /** Whether the next `fill` will throw. */
  get hasFailed(): boolean {
    return this.failure !== undefined;
  }

  /** The unused bytes, until the next `fill`. */
  get content(): Uint8Array {
    return bytes.subarray(this.start, this.end);
  }

  /** Reads more, and moves the unused bytes. Returns false if the source had ended already. */
  async fill(): Promise<boolean> {
    if (this.ended) return false;
    if (this.failure !== undefined) throw readFailure(this.name, this.failure);
    try {
      if (this.pending !== undefined) this.accept(await this.pending);
      const hasNewBytes = this.pending !== undefined;
      this.pending = undefined;
      this.makeRoom();
      if (!hasNewBytes) this.accept(await this.read());
      if (!this.source.isPrompt) await this.gather();
    } catch (error) {
      this.failure = error;
    }
    return true;
  }

  /** Reads until `count` bytes are unused, and tells whether there are that many. */
  async require(count: number): Promise<boolean> {
    while (this.length < count && await this.fill());
    return this.length >= count;
  }

  /** Adds a byte after the end of the source. */
  append(byte: number): void {
    bytes[this.end++] = byte;
    this.received++;
  }

  /** Continues at another offset of a regular file. */
  seek(offset: number): void {
    this.source.file!.seek(offset);
    this.start = this.end = this.region.start;
    this.received = offset;
    this.ended = false;
  }

  close(): void {
    this.source.close();
    if (this.pending === undefined) release(this.region);
    else this.pending.catch(() => {});
  }

  private makeRoom(): void {
    const { length } = this;
    bytes.copyWithin(this.region.start, this.start, this.end);
    this.goal = Math.max(this.blockSize, length * 2);
    this.region = enlarge(this.region, this.goal, length);
    this.start = this.region.start;
    this.end = this.start + length;
  }

  private read(): number | Promise<number> {
    return this.source.read(bytes.subarray(this.end, this.start + this.goal));
  }

  private accept(count: number): void {
    this.end += count;
    this.received += count;
    this.ended = count === 0;
  }

  private async gather(): Promise<void> {
    if (this.source.file === undefined && this.received < UNGATHERED_BYTES) return;
    let timer: ReturnType<typeof setTimeout> | undefined;
    let deadline: Promise<undefined> | undefined;
    try {
      while (!this.ended && this.length < this.goal) {
        const reading = this.read();
        if (typeof reading === "number") {
          this.accept(reading);
          continue;
        }
        deadline ??= new Promise((resolve) =>
          timer = setTimeout(() => resolve(undefined), GATHER_MILLISECONDS)
        );
        const count = await Promise.race([reading, deadline]);
        if (count === undefined) {
          this.pending = reading;
          return;
        }
        this.accept(count);
      }
    } finally {
      if (timer !== undefined) clearTimeout(timer);
    }
  }
}
