/** The byte-at-a-time scanner for delimited records. It defines the syntax that the kernel speeds up. */
import {
  BACKSLASH,
  bytes,
  CARRIAGE_RETURN,
  isBlank,
  kernel,
  QUOTE,
  textOf,
} from "../../memory/mod.ts";
import { CELL_SIZE, setSlice } from "../../values/mod.ts";
import { commentAdvice, retryWider } from "../_advice/retry.ts";
import { SEPARATOR_NAMES, separatorAdvice } from "../_advice/suspicion.ts";
import type { Batch } from "../_batch.ts";
import { type Field, fieldLabel } from "../fields.ts";
import type { Layout, Span } from "../_format.ts";

/** A blank line is an empty value where a record is one string, and is skipped anywhere else. */
export function keepsBlankLines(fields: readonly Field[]): boolean {
  return fields.length === 1 && fields[0].type === "S" && fields[0].separator === undefined;
}

/** Words a wrong number of fields, and names another separator if the line seems to use one. */
export function fieldCountProblem(
  layout: Layout,
  found: number,
  record: number,
  end: number,
): string {
  const wanted = layout.fields.length;
  const { options } = layout;
  const { detected, option = "-f" } = options;
  const spec = detected === undefined ? "the column spec has" : "the table has";
  const problem = `${found} field${found === 1 ? "" : "s"} where ${spec} ${wanted}`;
  const asComment = commentAdvice(options, record);
  if (asComment !== undefined) return `${problem}; ${asComment}`;
  if (found > wanted && detected === undefined) {
    return `${problem}; add X for each unwanted field, or remove nox`;
  }
  if (found > wanted) {
    return `${problem}; quote a value that holds the separator, or ${retryWider(layout, found)}`;
  }
  if (detected !== undefined) {
    return `${problem}; to read missing fields as empty, use ${option},pad; to skip such lines, eok`;
  }
  const lineEnd = kernel.findByte(options.newline, record, end);
  const other = [...SEPARATOR_NAMES.keys()].find((byte) =>
    byte !== options.separator && kernel.countByte(byte, record, lineEnd) >= wanted - 1
  );
  if (other !== undefined) return `${problem}; ${separatorAdvice(other, options)}`;
  const hasOpenQuote = !options.quoted && kernel.countByte(QUOTE, record, lineEnd) % 2 === 1;
  return hasOpenQuote ? `${problem}; if fields are in quotes, add csv to ${option}` : problem;
}

/** What the kernel takes for the quote where there is none. */
const NO_QUOTE = 256;
/** The record goes on past the bytes at hand. */
const INCOMPLETE = -1;
const MALFORMED = -2;

/**
 * In lines such as `a",b,"c`, each quote closes the one on the line before, and the record never
 * ends. So a record with a stray quote is given up after this many fields that hold a line end, or
 * else every such line would cost a scan of all the others. The kernel takes no record with one.
 */
const MOST_MULTILINE_FIELDS = 64;

export class ScalarScanner {
  /** The value of the field just scanned. */
  private valueStart = 0;
  private valueEnd = 0;
  private hasDoubledQuotes = false;
  /** Whether the record so far has a quote in an unquoted field. */
  private hasStrayQuote = false;
  /** The end of the first line of the record, or of the lines that backslashes join to it. */
  private joinedEnd = 0;
  private readonly separator: number;
  private readonly newline: number;
  /** Stands for each field after those of the spec. */
  private readonly extraField: Field;

  constructor(private readonly layout: Layout) {
    this.separator = layout.options.separator;
    this.newline = layout.options.newline;
    const { escape } = layout.fields.at(-1)!;
    this.extraField = escape === "clf" ? {} : { escape };
  }

  /** Takes one record, or a blank line, and returns where the next starts: `from` if it needs more. */
  scanRecord(from: number, span: Span, batch: Batch): number {
    const { fields, targets, options } = this.layout;
    const lineEnd = kernel.findByte(this.newline, from, span.end);
    if (lineEnd === span.end) return from;
    // With several columns to fill, a line of spaces is blank too.
    const text = fields.length > 1 ? this.skipBlanks(from, lineEnd) : from;
    if (this.withoutReturns(from, lineEnd) === text && !keepsBlankLines(fields)) return lineEnd + 1;
    if (this.isSkippedAsEmpty(from, lineEnd)) return lineEnd + 1;

    const row = batch.addRow(from);
    let count = 0;
    let at = from - 1;
    /** The last field that starts on the first line. A later fault is blamed on its quote. */
    let suspect = 0;
    let extraStart = 0;
    let nextLineEnd = lineEnd;
    let multilineFields = 0;
    this.hasStrayQuote = false;
    this.joinedEnd = lineEnd;
    do {
      if (count === fields.length) extraStart = at + 1;
      if (at < lineEnd) suspect = count;
      const field = this.fieldAt(count);
      at = this.scanField(field, at + 1, span.end);
      if (at > nextLineEnd) {
        nextLineEnd = kernel.findByte(this.newline, at, span.end);
        if (++multilineFields > MOST_MULTILINE_FIELDS && this.hasStrayQuote) at = MALFORMED;
      }
      if (at === INCOMPLETE && !span.final) {
        batch.count--;
        return from;
      }
      if (at < 0) {
        // The quote may be a stray one, so the bad record ends with its first line.
        batch.discard(batch.count - 1, this.describe(suspect, from, lineEnd));
        return Math.min(this.joinedEnd + 1, span.end);
      }
      if (targets[count] >= 0) this.store(field, row + targets[count] * CELL_SIZE, batch);
      count++;
    } while (bytes[at] !== this.newline);

    for (; count < fields.length && options.padsShortRows; count++) {
      if (targets[count] >= 0) setSlice(row + targets[count] * CELL_SIZE, 0, 0);
    }
    const isLong = count > fields.length && options.refusesExtra &&
      !this.isSkippedAsEmpty(extraStart, at);
    if ((count < fields.length && options.ragged === undefined) || isLong) {
      batch.discard(batch.count - 1, fieldCountProblem(this.layout, count, from, span.end));
    }
    return at + 1;
  }

  /** Whether `noblank` passes over the fields from `start` to the line end at `end`. */
  private isSkippedAsEmpty(start: number, end: number): boolean {
    const { skipsEmptyRows = false, quoted } = this.layout.options;
    const quote = quoted ? QUOTE : NO_QUOTE;
    return skipsEmptyRows &&
      Boolean(kernel.isEmptyRow(start, this.withoutReturns(start, end), this.separator, quote));
  }

  private fieldAt(index: number): Field {
    return this.layout.fields[index] ?? this.extraField;
  }

  private describe(index: number, record: number, lineEnd: number): string {
    const { fields } = this.layout;
    const label = index < fields.length ? fieldLabel(fields, index) : `field ${index + 1}`;
    const { width, escape } = this.fieldAt(index);
    if (width !== undefined) return `${label} is not ${width} bytes long`;
    if (escape !== undefined && escape !== "escq" && bytes[lineEnd - 1] === BACKSLASH) {
      return `${label}: the line ends in a backslash, which escapes the line end; double it`;
    }
    const problem = `${label}: a quote is not closed at the end of the field`;
    if (escape === undefined && textOf(record, lineEnd).includes('\\"')) {
      const { option = "-f" } = this.layout.options;
      return `${problem}; if \\" stands for a quote, use ${option},escq`;
    }
    return `${problem}; ` +
      'write a quote inside quotes as "", or use sep= if quotes are ordinary characters here';
  }

  /** Returns the address of the separator or newline after the field, or a failure. */
  private scanField(field: Field, start: number, end: number): number {
    this.hasDoubledQuotes = false;
    if (field.width !== undefined) return this.scanFixed(field.width, start, end);
    const first = field.trim ? this.skipBlanks(start, end) : start;
    const quoted = first < end && bytes[first] === QUOTE && this.layout.options.quoted &&
      !field.unquoted;
    return quoted ? this.scanQuoted(field, first + 1, end) : this.scanBare(field, start, end);
  }

  private scanBare(field: Field, start: number, end: number): number {
    let kept = start;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (byte === this.separator || byte === this.newline) {
        this.valueStart = start;
        this.valueEnd = byte === this.newline ? this.withoutReturns(kept, at) : at;
        return at;
      }
      if (byte === QUOTE) this.hasStrayQuote = true;
      if (byte !== BACKSLASH || field.escape === undefined || field.escape === "escq") continue;
      kept = ++at + 1;
      if (at === this.joinedEnd) this.joinedEnd = kernel.findByte(this.newline, kept, end);
    }
    return INCOMPLETE;
  }

  private scanQuoted(field: Field, start: number, end: number): number {
    for (let at = start; at < end - 1; at++) {
      if (bytes[at] === BACKSLASH && field.escape !== undefined) {
        at++;
      } else if (bytes[at] === QUOTE && bytes[at + 1] === QUOTE) {
        this.hasDoubledQuotes = true;
        at++;
      } else if (bytes[at] === QUOTE) {
        this.valueStart = start;
        this.valueEnd = at;
        return this.expectBreak(field.trim ? this.skipBlanks(at + 1, end) : at + 1, end);
      }
    }
    return INCOMPLETE;
  }

  private scanFixed(width: number, start: number, end: number): number {
    const lineEnd = kernel.findByte(this.newline, start, end);
    if (lineEnd === end) return INCOMPLETE;
    this.valueStart = start;
    this.valueEnd = start + width;
    return this.valueEnd > this.withoutReturns(start, lineEnd)
      ? MALFORMED
      : this.expectBreak(this.valueEnd, end);
  }

  /** The address of the separator or newline that must come next, or a failure. */
  private expectBreak(at: number, end: number): number {
    if (at < end && bytes[at] === this.separator) return at;
    while (at < end && bytes[at] === CARRIAGE_RETURN && this.newline !== CARRIAGE_RETURN) at++;
    if (at >= end) return INCOMPLETE;
    return bytes[at] === this.newline ? at : MALFORMED;
  }

  private skipBlanks(at: number, end: number): number {
    while (at < end && isBlank(bytes[at]) && bytes[at] !== this.separator) at++;
    return at;
  }

  private withoutReturns(start: number, end: number): number {
    while (end > start && bytes[end - 1] === CARRIAGE_RETURN) end--;
    return end;
  }

  /** Stores the value just scanned. Its backslash escapes are undone later, with every format's. */
  private store(field: Field, cell: number, batch: Batch): void {
    const { valueStart, valueEnd } = this;
    if (!this.hasDoubledQuotes) return setSlice(cell, valueStart, valueEnd);
    const start = batch.arena.reserve(valueEnd - valueStart);
    let out = start;
    for (let at = valueStart; at < valueEnd; at++) {
      bytes[out++] = bytes[at];
      if (bytes[at] === QUOTE) at++;
      else if (bytes[at] === BACKSLASH && field.escape !== undefined) bytes[out++] = bytes[++at];
    }
    batch.arena.top = out;
    setSlice(cell, start, out);
  }
}
