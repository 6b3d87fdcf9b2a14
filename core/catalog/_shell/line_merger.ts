/** Passes on the output of several commands, so that no line holds bytes of two. */
import { joinBytes, LINE_FEED } from "../../memory/mod.ts";

export class LineMerger {
  /** Whether the last output ended without a line feed. */
  private isInLine = false;

  constructor(private readonly write: (content: Uint8Array) => void) {}

  async copy(chunks: AsyncIterable<Uint8Array>): Promise<void> {
    let held: Uint8Array[] = [];
    for await (const chunk of chunks) {
      const end = chunk.lastIndexOf(LINE_FEED) + 1;
      if (end > 0) {
        this.pass(joinBytes([...held, chunk.subarray(0, end)]));
        held = [];
      }
      if (end < chunk.length) held.push(chunk.slice(end));
    }
    if (held.length > 0) this.pass(joinBytes(held));
  }

  /** Passes on all of one command's output at once. */
  copyWhole(chunks: Iterable<Uint8Array>): void {
    let isFirst = true;
    for (const chunk of chunks) {
      if (!isFirst) this.isInLine = false;
      this.pass(chunk);
      isFirst = false;
    }
  }

  private pass(content: Uint8Array): void {
    if (this.isInLine) this.write(Uint8Array.of(LINE_FEED));
    this.write(content);
    this.isInLine = content.at(-1) !== LINE_FEED;
  }
}
