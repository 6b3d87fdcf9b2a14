import type { Window } from "../io/mod.ts";
import { bytes } from "../memory/mod.ts";
import { Exit, ToolError } from "../messages/mod.ts";
import type { Batch } from "./_batch.ts";
import type { Layout, Span } from "./_format.ts";
import { RowParser } from "./_parser.ts";
import { findUnescaped, skipJoinedLines, skipLines, type Stream } from "./_stream.ts";

/** A position in an input. Both numbers start at 1. */
export interface Place {
  readonly line: number;
  readonly record: number;
}

/** A batch and the place of its first record. */
export interface PlacedBatch {
  readonly batch: Batch;
  readonly place: Place;
}

/** Reads the records of one input in order, a batch at a time. */
export class RecordReader {
  readonly parser: RowParser;
  readonly window: Window;
  /** The place of the first record not yet given out. */
  place: Place;
  /** The number of the last record to give out, where one thread reads them all. */
  limit = Infinity;
  /** The milliseconds that finding the records has taken, which `cut` would not save. */
  splittingMs = 0;
  private batch: Batch;
  private skipper?: { parser: RowParser; batch: Batch };
  /** Whether the window is in a line that was too long, whose rest is to be skipped. */
  private inLongLine = false;

  private constructor(stream: Stream, readonly layout: Layout) {
    this.parser = new RowParser(layout);
    this.batch = this.parser.createBatch();
    const used = layout.fields.map((_, index) => layout.targets[index] !== -1);
    this.window = stream.select?.(used) ?? stream.window;
    this.place = { line: stream.line, record: 1 };
    this.endLastLine();
  }

  static async start(stream: Stream, layout: Layout): Promise<RecordReader> {
    const reader = new RecordReader(stream, layout);
    if (layout.options.skip?.unit === "records") {
      await reader.skipRecords(layout.options.skip.count);
    }
    return reader;
  }

  /** Reads more of the input, which invalidates the last batch. False if there is no more. */
  async fill(): Promise<boolean> {
    if (this.place.record > this.limit) return false;
    if (this.inLongLine) {
      const lines = await this.skipLongLine();
      this.place = { ...this.place, line: this.place.line + lines };
      this.inLongLine = false;
    } else if (!await this.window.fill()) {
      return false;
    }
    this.endLastLine();
    return true;
  }

  /** The next batch from the bytes at hand, if they hold a whole record. It lives until the next call. */
  take(): PlacedBatch | undefined {
    const left = this.limit - this.place.record + 1;
    if (left <= 0) return undefined;
    if (left < this.batch.capacity) {
      this.batch.dispose();
      this.batch = this.parser.createBatch(left);
    }
    const { place, batch } = this;
    const start = performance.now();
    const hasRecords = this.split(this.parser, batch);
    this.splittingMs += performance.now() - start;
    if (!hasRecords && !this.refuseLongRecord(batch)) return undefined;
    this.parser.convert(batch);
    return { batch, place };
  }

  /** The next batch, or nothing at the end of the input. */
  async next(): Promise<PlacedBatch | undefined> {
    for (;;) {
      const taken = this.take();
      if (taken !== undefined || !await this.fill()) return taken;
    }
  }

  /** Removes the whole records at hand, as bytes for another thread to parse. */
  cut(): { bytes: Uint8Array<ArrayBuffer>; place: Place } {
    const { format } = this.parser;
    const { place, window } = this;
    const { start } = window;
    if (!format.text && format.countRecords !== undefined) {
      this.place = { ...place, record: place.record + format.countRecords(start, window.end) };
      return { bytes: bytes.slice(start, window.start = window.end), place };
    }
    if (this.skipper === undefined) {
      const parser = RowParser.skipping(this.layout);
      this.skipper = { parser, batch: parser.createBatch() };
    }
    try {
      while (this.split(this.skipper.parser, this.skipper.batch));
    } catch (error) {
      // The records before the fault still count. `take` meets the fault again.
      if (!(error instanceof ToolError)) throw error;
    }
    return { bytes: bytes.slice(start, this.window.start), place };
  }

  /** Continues at a later record of a regular file, which others have read up to. */
  seek(offset: number, place: Place): void {
    this.window.seek(offset);
    this.place = place;
  }

  /** Whether the window starts at a record. */
  get isAtRecord(): boolean {
    return !this.inLongLine;
  }

  close(): void {
    this.window.close();
    for (const owner of [this.parser, this.batch, this.skipper?.parser, this.skipper?.batch]) {
      owner?.dispose();
    }
  }

  private endLastLine(): void {
    const { window, layout: { options: { newline } } } = this;
    const lacksNewline = window.ended && window.length > 0 && bytes[window.end - 1] !== newline;
    if (lacksNewline && this.parser.format.text) window.append(newline);
  }

  /** Splits the first records at hand into `batch` and moves past them. False if there are none. */
  private split(parser: RowParser, batch: Batch): boolean {
    if (this.inLongLine) return false;
    const { start, end, ended } = this.window;
    const span: Span = { from: start, stop: end, end, final: ended };
    this.window.start = parser.split(span, batch);
    this.place = {
      line: this.place.line + parser.linesOf(batch),
      record: this.place.record + batch.count,
    };
    return this.window.start > start || batch.count > 0;
  }

  /** If the record at hand is past the limit, makes it the one bad row of `batch`. */
  private refuseLongRecord(batch: Batch): boolean {
    const { recordLimit } = this.layout.options;
    if (this.inLongLine || this.window.length < recordLimit) return false;
    const problem =
      `the record is longer than ${recordLimit} bytes; look for an unclosed quote, or raise bz=`;
    const { format } = this.parser;
    if (!format.text || !format.isDivisible(this.layout)) {
      const place = format.text ? `line ${this.place.line}` : `record ${this.place.record}`;
      throw new ToolError(Exit.inputProcessing, `${this.layout.name} ${place}: ${problem}`);
    }
    batch.addBadRow(this.window.start, problem);
    this.place = { ...this.place, record: this.place.record + 1 };
    this.inLongLine = true;
    return true;
  }

  /** Lines joined by backslashes are skipped as one: each on its own would rescan the rest. */
  private skipLongLine(): Promise<number> {
    const { window, layout: { fields, options: { newline } } } = this;
    const isJoined = fields.some(({ escape }) => escape !== undefined) &&
      findUnescaped(newline, window.start, window.end) >= window.end;
    return isJoined ? skipJoinedLines(window, newline) : skipLines(window, 1, newline);
  }

  private async skipRecords(count: number): Promise<void> {
    while (this.place.record <= count) {
      const batch = this.parser.createBatch(count - this.place.record + 1);
      const found = this.split(this.parser, batch) || this.refuseLongRecord(batch);
      batch.dispose();
      if (!found && !await this.fill()) break;
    }
    this.place = { ...this.place, record: 1 };
  }
}
