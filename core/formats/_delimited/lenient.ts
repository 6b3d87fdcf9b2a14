/**
 * The scanner for the lenient dialect of delimited text, which takes nearly anything for a record:
 *
 * - Text after a closing quote belongs to the field, as in `"a"b`.
 * - A backslash makes the next byte literal, and spaces before a field are dropped.
 * - LF, CRLF and CR all end a line, and become LF inside a field.
 * - A blank line is a record of no fields. The cell of a missing field is zero.
 *
 * The kernel takes the records in which none of this matters.
 */
import {
  allocate,
  BACKSLASH,
  bytes,
  CARRIAGE_RETURN,
  copyText,
  enlarge,
  LINE_FEED,
  QUOTE,
  SPACE,
  textOf,
} from "../../memory/mod.ts";
import { CELL_SIZE, setSlice } from "../../values/mod.ts";
import type { Batch } from "../_batch.ts";
import type { InputOptions, Layout, Leniency, Span } from "../_format.ts";
import { doubtOf, Met } from "./lenient_doubts.ts";

/** How the problem of each kind of bad record begins. */
export const LenientProblem = {
  unclosedQuote: "a quote is never closed",
  longField: "a field is longer than",
  fieldCount: "the number of fields is",
} as const;

const NO_BYTE = -1;

/** The fields of the last record scanned, unquoted, with separators between them. */
let text = allocate(0);

export class LenientScanner {
  /** The number of fields in the last record, and what is wrong with it. */
  count = 0;
  problem?: string;
  private met = 0;
  /** Where each field ends in `text`. */
  private readonly ends: number[] = [];
  private readonly leniency: Leniency;

  constructor(private readonly options: InputOptions) {
    this.leniency = options.lenient!;
  }

  /** Why the last record is likely misread, if it is. */
  get doubt(): string | undefined {
    return doubtOf(this.met, this.count, this.leniency.usualFields);
  }

  /** The first fields of the last record. Too slow for every row. */
  fields(most: number): string[] {
    return this.ends.slice(0, Math.min(this.count, most)).map((end, field) =>
      textOf(this.startOf(field), end)
    );
  }

  /** Scans one record, and returns where the next starts: `from` if it needs more bytes. */
  scan(from: number, { end, final }: Pick<Span, "end" | "final">): number {
    const { separator, skipsSpaces, doublesQuotes, escapes } = this.leniency;
    const quote = this.options.quoted ? QUOTE : NO_BYTE;
    const escape = escapes ? BACKSLASH : NO_BYTE;
    const separatorStart = separator[0];
    text = enlarge(text, end - from);
    let out = text.start;
    let isFieldStart = true;
    let inQuotes = false;
    /** The addresses of the bytes after the last backslash and the last closing quote. */
    let literal = -1;
    let afterQuote = -1;
    this.count = this.met = 0;
    this.problem = undefined;

    for (let at = from; at < end; at++) {
      const byte = bytes[at];
      if (byte === LINE_FEED || byte === CARRIAGE_RETURN) {
        const next = this.afterLineEnd(at, end, final);
        if (next === at) return from;
        if (!inQuotes && at !== literal) {
          if (at > from) this.endField(out);
          return next;
        }
        this.met |= inQuotes ? Met.quotedLineEnd : Met.escapedLineEnd;
        bytes[out++] = LINE_FEED;
        at = next - 1;
      } else if (at === literal) {
        if (!inQuotes && byte === separatorStart && this.isSeparator(at, end)) {
          this.met |= Met.escapedSeparator;
        }
        bytes[out++] = byte;
      } else if (byte === escape && at !== afterQuote) {
        literal = at + 1;
      } else if (byte === quote && (inQuotes || isFieldStart || at === afterQuote)) {
        if (at === afterQuote) bytes[out++] = QUOTE;
        if (inQuotes && doublesQuotes) afterQuote = at + 1;
        inQuotes = !inQuotes;
      } else if (byte === SPACE && isFieldStart && skipsSpaces) {
        continue;
      } else if (byte === separatorStart && !inQuotes && this.isSeparator(at, end)) {
        this.endField(out);
        for (let index = 0; index < separator.length; index++) bytes[out++] = separator[index];
        at += separator.length - 1;
        isFieldStart = true;
        continue;
      } else {
        if (byte === separatorStart && inQuotes) this.met |= Met.quotedSeparator;
        else if (at === afterQuote && byte !== SPACE) this.met |= Met.textAfterQuote;
        bytes[out++] = byte;
      }
      isFieldStart = false;
    }
    if (!final || from === end) return from;
    this.endField(out);
    if (inQuotes) this.problem ??= LenientProblem.unclosedQuote;
    return end;
  }

  /** Adds rows until the batch is full, and returns the address of the first record not taken. */
  scanRecords(layout: Layout, from: number, span: Span, batch: Batch): number {
    while (from < span.stop && !batch.isFull) {
      const next = this.scan(from, span);
      if (next === from) break;
      const problem = this.problem ?? this.countProblem(layout.fields.length);
      const { doubt } = this;
      if (doubt !== undefined && !batch.doubts.has(doubt)) batch.doubts.set(doubt, batch.count);
      if (problem === undefined) this.store(layout.targets, batch.addRow(from), batch);
      else batch.addBadRow(from, problem);
      from = next;
    }
    return from;
  }

  /** The address after the line end at `at`, or `at` itself if the next byte would have to tell. */
  private afterLineEnd(at: number, end: number, final: boolean): number {
    if (bytes[at] === CARRIAGE_RETURN) {
      if (at + 1 === end) return final ? end : at;
      if (bytes[at + 1] !== LINE_FEED) return at + 1;
      at++;
    }
    if (this.options.newline === LINE_FEED || at + 2 < end) return at + 1;
    // The reader has put a return after a last line that ends otherwise than the others.
    if (!final) return bytes[at - 1] === CARRIAGE_RETURN ? at - 1 : at;
    return end;
  }

  private isSeparator(at: number, end: number): boolean {
    const { separator } = this.leniency;
    for (let index = 1; index < separator.length; index++) {
      if (at + index >= end || bytes[at + index] !== separator[index]) return false;
    }
    return true;
  }

  private startOf(field: number): number {
    return field === 0 ? text.start : this.ends[field - 1] + this.leniency.separator.length;
  }

  private endField(end: number): void {
    const { longestField } = this.leniency;
    const start = this.startOf(this.count);
    this.ends[this.count++] = end;
    if (end - start > longestField && [...textOf(start, end)].length > longestField) {
      this.problem ??= `${LenientProblem.longField} ${longestField} characters`;
    }
  }

  private countProblem(wanted: number): string | undefined {
    const { padsShortRows, refusesExtra } = this.options;
    const fits = this.count < wanted ? padsShortRows : this.count === wanted || !refusesExtra;
    return fits ? undefined : `${LenientProblem.fieldCount} ${this.count}, not ${wanted}`;
  }

  /** The last field takes in all further ones. */
  private store(targets: readonly number[], row: number, { arena }: Batch): void {
    for (let field = 0; field < targets.length; field++) {
      if (targets[field] < 0) continue;
      const cell = row + targets[field] * CELL_SIZE;
      if (field >= this.count) {
        setSlice(cell, 0, 0);
        continue;
      }
      const start = this.startOf(field);
      const end = this.ends[field === targets.length - 1 ? this.count - 1 : field];
      // One byte more gives an empty field an address that is not zero.
      const copy = arena.reserve(end - start + 1);
      setSlice(cell, copy, arena.top = copyText(start, end, copy));
    }
  }
}
