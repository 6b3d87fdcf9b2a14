/**
 * Delimited records with no column spec, split so that they can be passed on byte for byte. The first
 * field of the layout is the whole record, without its newline. The others are its first fields, with
 * their quotes and escapes.
 */
import { BACKSLASH, bytes, CARRIAGE_RETURN, QUOTE } from "../../memory/mod.ts";
import { CELL_SIZE, setSlice } from "../../values/mod.ts";
import { Batch } from "../_batch.ts";
import type { InputFormat, Layout, Span, Splitter } from "../_format.ts";

export class VerbatimSplitter implements Splitter {
  /** Finds the records. It keeps blank lines, so each record ends where the next starts. */
  private readonly finder: Splitter;
  private records?: Batch;
  private readonly hasEscapes: boolean;

  constructor(private readonly layout: Layout, format: InputFormat) {
    const { escape } = layout.fields[0];
    this.hasEscapes = escape !== undefined;
    const fields = [{ name: "1", type: "S" as const, escape }];
    this.finder = format.createSplitter({ ...layout, fields, targets: [-1], width: 0 });
  }

  split(span: Span, batch: Batch): number {
    if (this.records?.capacity !== batch.capacity) {
      this.records?.dispose();
      this.records = new Batch(0, batch.capacity);
    }
    const { records, layout: { fields } } = this;
    records.clear();
    const next = this.finder.split(span, records);
    for (let record = 0; record < records.count; record++) {
      const start = records.recordOf(record);
      const end = (record + 1 < records.count ? records.recordOf(record + 1) : next) - 1;
      let textEnd = end;
      while (textEnd > start && bytes[textEnd - 1] === CARRIAGE_RETURN) textEnd--;
      if (textEnd === start && fields.length > 2) continue;
      const row = batch.addRow(start);
      this.store(row, 0, start, end);
      const problem = records.problems.get(record) ?? this.splitFields(row, start, textEnd);
      if (problem !== undefined) batch.discard(batch.count - 1, problem);
    }
    return next;
  }

  dispose(): void {
    this.finder.dispose();
    this.records?.dispose();
  }

  private store(row: number, field: number, start: number, end: number): void {
    const column = this.layout.targets[field];
    if (column >= 0) setSlice(row + column * CELL_SIZE, start, end);
  }

  /** Fills the cells of a well-formed record's fields, and returns what is wrong if it has too few. */
  private splitFields(row: number, at: number, end: number): string | undefined {
    const wanted = this.layout.fields.length - 1;
    for (let found = 0; found < wanted; found++) {
      if (at > end) return `${found} field${found === 1 ? "" : "s"} where -c needs ${wanted}`;
      const fieldEnd = this.endOfField(at, end);
      this.store(row, found + 1, at, fieldEnd);
      at = fieldEnd + 1;
    }
  }

  private endOfField(at: number, end: number): number {
    const { separator, quoted } = this.layout.options;
    const hasQuotes = quoted && bytes[at] === QUOTE;
    for (let inQuotes = false; at < end; at++) {
      const byte = bytes[at];
      if (byte === separator && !inQuotes) return at;
      if (byte === QUOTE && hasQuotes) inQuotes = !inQuotes;
      else if (byte === BACKSLASH && this.hasEscapes) at++;
    }
    return end;
  }
}
