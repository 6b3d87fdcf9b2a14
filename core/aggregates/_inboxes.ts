/** Shared memory in which each thread of a run can leave bytes for any other. Nobody waits for room. */
import { bytes } from "../memory/mod.ts";

const INBOX_SIZE = 1024 * 1024;
/** Each inbox starts with a cache line of its own, and the first also counts the threads. */
const HEADER_SIZE = 64;
const LOCK = 0;
const LENGTH = 1;
const MEMBERS = 2;

export class Inboxes {
  /** The number of this thread's own. */
  readonly own: number;
  private readonly headers: Int32Array;
  private readonly content: Uint8Array;

  constructor(buffer: SharedArrayBuffer) {
    this.headers = new Int32Array(buffer);
    this.content = new Uint8Array(buffer);
    this.own = Atomics.add(this.headers, MEMBERS, 1);
  }

  /** It takes no memory until it is written. */
  static bufferFor(threads: number): SharedArrayBuffer {
    return new SharedArrayBuffer(threads * INBOX_SIZE);
  }

  /** The threads that have joined so far. */
  get count(): number {
    return Atomics.load(this.headers, MEMBERS);
  }

  /** The bytes that wait for this thread. */
  get waiting(): number {
    return Atomics.load(this.headers, (this.own * INBOX_SIZE >> 2) + LENGTH);
  }

  /** Copies a range of the heap to an inbox, unless that is full. */
  post(inbox: number, start: number, end: number): boolean {
    return this.locking(inbox, (first, length) => {
      if (HEADER_SIZE + length + end - start > INBOX_SIZE) return [length, false];
      this.content.set(bytes.subarray(start, end), first + length);
      return [length + end - start, true];
    });
  }

  /** Empties this thread's inbox into `keep`, which must copy the bytes. */
  collect<Kept>(keep: (content: Uint8Array) => Kept): Kept {
    return this.locking(
      this.own,
      (first, length) => [0, keep(this.content.subarray(first, first + length))],
    );
  }

  private locking<Result>(
    inbox: number,
    change: (first: number, length: number) => [length: number, result: Result],
  ): Result {
    const { headers } = this;
    const header = inbox * INBOX_SIZE >> 2;
    while (Atomics.exchange(headers, header + LOCK, 1) === 1) {
      Atomics.wait(headers, header + LOCK, 1);
    }
    try {
      const [length, result] = change(inbox * INBOX_SIZE + HEADER_SIZE, headers[header + LENGTH]);
      Atomics.store(headers, header + LENGTH, length);
      return result;
    } finally {
      Atomics.store(headers, header + LOCK, 0);
      Atomics.notify(headers, header + LOCK, 1);
    }
  }
}
