/** Passes a stream of bytes from one thread to another. Each side blocks until the other is ready. */
import { decode, encode } from "../memory/mod.ts";
import { ToolError } from "../messages/mod.ts";

const CAPACITY = 1024 * 1024;
const STATE = 0;
const LENGTH = 1;
const EXIT_CODE = 2;
const HEADER_WORDS = 3;

const State = { empty: 0, full: 1, ended: 2, failed: 3 } as const;

export class Mailbox {
  private readonly header: Int32Array;
  private readonly content: Uint8Array;

  /** The other thread makes its end from the same `buffer`. */
  constructor(readonly buffer = new SharedArrayBuffer(HEADER_WORDS * 4 + CAPACITY)) {
    this.header = new Int32Array(buffer, 0, HEADER_WORDS);
    this.content = new Uint8Array(buffer, HEADER_WORDS * 4);
  }

  send(content: Uint8Array): void {
    for (let sent = 0; sent < content.length; sent += CAPACITY) {
      this.put(State.full, content.subarray(sent, sent + CAPACITY));
    }
  }

  /** Ends the stream. With a `failure`, `receive` throws it once all that was sent has been read. */
  end(failure?: ToolError): void {
    this.header[EXIT_CODE] = failure?.exitCode ?? 0;
    this.put(failure === undefined ? State.ended : State.failed, encode(failure?.message ?? ""));
  }

  /** Lends the next bytes to `use`. False at the end. */
  receive(use: (content: Uint8Array) => void): boolean {
    const { header } = this;
    const state = this.leave(State.empty);
    const content = this.content.subarray(0, header[LENGTH]);
    if (state === State.failed) throw new ToolError(header[EXIT_CODE], decode(content.slice()));
    if (state === State.ended) return false;
    use(content);
    this.enter(State.empty);
    return true;
  }

  private put(state: number, content: Uint8Array): void {
    this.leave(State.full);
    this.content.set(content);
    this.header[LENGTH] = content.length;
    this.enter(state);
  }

  /** Waits until the state is another, and returns that. A wake-up may be late for an earlier one. */
  private leave(state: number): number {
    while (Atomics.load(this.header, STATE) === state) Atomics.wait(this.header, STATE, state);
    return Atomics.load(this.header, STATE);
  }

  private enter(state: number): void {
    Atomics.store(this.header, STATE, state);
    Atomics.notify(this.header, STATE);
  }
}
