/** Notices a regular file that is cut while it is read, as by a log rotation that copies it. */

export function shrank(before: number, now: number): Error {
  return new Error(
    `it shrank from ${before} to ${now} bytes while it was being read; ` +
      "run again when nothing rewrites it",
  );
}

export class ShrinkWatch {
  /** The offset of the next read. */
  position = 0;

  constructor(private size: number, private readonly currentSize: () => number) {}

  /** Notes a read of `count` bytes and returns that count, unless the end has come too early. */
  note(count: number): number {
    this.position += count;
    if (this.position > this.size) this.size = Math.max(this.size, this.currentSize());
    if (count > 0 || this.position >= this.size) return count;
    // The files of /sys always end before their size, so an early end alone proves nothing.
    const now = this.currentSize();
    if (now < this.size) throw shrank(this.size, now);
    return 0;
  }
}
