/** Skips comment lines for any format of lines, by giving its splitter the text between them. */
import { bytes, encode, isSpace, kernel } from "../memory/mod.ts";
import type { Batch } from "./_batch.ts";
import type { InputOptions, Span, Splitter } from "./_format.ts";

/** How far to search at a time. A batch takes about this much text. */
const LOOKAHEAD = 64 * 1024;

class CommentSkipper implements Splitter {
  constructor(
    private readonly records: Splitter,
    private readonly marker: Uint8Array,
    private readonly newline: number,
  ) {}

  split(span: Span, batch: Batch): number {
    let { from } = span;
    while (from < span.stop && !batch.isFull) {
      const next = this.hasMarker(from, span.end)
        ? this.afterLine(from, span.end)
        : this.splitToComment({ ...span, from }, batch);
      if (next === from) break;
      from = next;
    }
    return from;
  }

  dispose(): void {
    this.records.dispose();
  }

  private splitToComment(span: Span, batch: Batch): number {
    const { from, end } = span;
    const horizon = Math.min(span.stop, from + LOOKAHEAD);
    const stop = this.findComment(from, horizon, end);
    if (stop < horizon) {
      // The scanners index a whole batch ahead, so they are not shown the text after the comment.
      const next = this.records.split({ from, stop, end: stop, final: false }, batch);
      if (next > from || batch.isFull) return next;
      if (bytes.subarray(from, stop).every(isSpace)) return stop;
    }
    // Any marker is now inside a record of several lines, and is a part of it.
    return this.records.split({ ...span, stop }, batch);
  }

  /** The start of the first later line with the marker, or `horizon`. */
  private findComment(from: number, horizon: number, end: number): number {
    let at = from;
    do at = kernel.findByte(this.marker[0], at + 1, horizon); while (
      at < horizon && !(bytes[at - 1] === this.newline && this.hasMarker(at, end))
    );
    return Math.min(at, horizon);
  }

  private hasMarker(at: number, end: number): boolean {
    return at + this.marker.length <= end &&
      this.marker.every((byte, index) => bytes[at + index] === byte);
  }

  /** The start of the next line, or `at` if this one is incomplete. */
  private afterLine(at: number, end: number): number {
    const lineEnd = kernel.findByte(this.newline, at, end);
    return lineEnd < end ? lineEnd + 1 : at;
  }
}

export function skippingComments(splitter: Splitter, { comment, newline }: InputOptions): Splitter {
  return comment === undefined ? splitter : new CommentSkipper(splitter, encode(comment), newline);
}
