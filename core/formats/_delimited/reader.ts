/** Reading CSV and other formats with one separator: the kernel where it can, and else by hand. */
import {
  allocate,
  BACKSLASH,
  CARRIAGE_RETURN,
  CHUNK_SIZE,
  DIALECT,
  kernel,
  placeStructs,
  placeWords,
  QUOTE,
  type Region,
  release,
  words,
} from "../../memory/mod.ts";
import { usageError } from "../../messages/mod.ts";
import { CELL_SIZE, cellOf, MOST_ROWS } from "../../values/mod.ts";
import type { Batch } from "../_batch.ts";
import type { InputFormat, InputOptions, Layout, Span, Splitter } from "../_format.ts";
import { LenientScanner } from "./lenient.ts";
import { fieldCountProblem, keepsBlankLines, ScalarScanner } from "./scalar.ts";

/** A record longer than this goes to the scalar scanner. Only the entries in use take memory. */
export const INDEX_SIZE = 1024 * 1024;
/** It holds nothing from one scan to the next, so all splitters share it. */
export const separatorIndex = allocate(INDEX_SIZE * 4);
/** The kernel indexes a chunk at a time, so it may note that many records more than a batch has. */
export const RECORD_ENDS_SIZE = (MOST_ROWS + CHUNK_SIZE) * 4;
const ESCAPE_LOOKAHEAD = 64 * 1024;

function suitsKernel({ lenient, newline }: InputOptions): boolean {
  if (lenient === undefined) return true;
  const { doublesQuotes, separator } = lenient;
  return doublesQuotes && separator.length === 1 && separator[0] !== QUOTE &&
    newline !== CARRIAGE_RETURN;
}

class DelimitedSplitter implements Splitter {
  private readonly scalar: ScalarScanner;
  private readonly lenient?: LenientScanner;
  private readonly regions: Region[];
  private readonly dialect: number;
  private readonly columns: number[];
  /** The kernel knows nothing of widths, of mixed quoting, or of a return as the separator. */
  private readonly scalarOnly: boolean;
  private readonly hasEscapes: boolean;

  constructor(private readonly layout: Layout) {
    const { options, fields, targets } = layout;
    this.scalar = new ScalarScanner(layout);
    const { lenient } = options;
    this.lenient = lenient && new LenientScanner(options);
    this.columns = targets.filter((column) => column >= 0);
    this.scalarOnly = options.separator === CARRIAGE_RETURN || !suitsKernel(options) ||
      fields.some((field) => field.width !== undefined || (options.quoted && field.unquoted));
    this.hasEscapes = lenient?.escapes || fields.some((field) => field.escape !== undefined);
    const picks = placeWords(
      targets.flatMap((column, field) => column < 0 ? [] : [field, column * CELL_SIZE]),
    );
    const recordEnds = allocate(RECORD_ENDS_SIZE);
    const dialect = placeStructs(DIALECT, [{
      separator: options.separator,
      newline: options.newline,
      quote: options.quoted ? QUOTE : -1,
      keepsBlankLines: keepsBlankLines(fields),
      leastFields: fields.length,
      mostFields: options.refusesExtra ? fields.length : INDEX_SIZE,
      picks: picks.start,
      pickCount: this.columns.length,
      index: separatorIndex.start,
      indexSize: INDEX_SIZE,
      recordEnds: recordEnds.start,
      hasQuotes: 0,
      hasDoubledQuotes: 0,
      regularEnd: 0,
      skipsEmptyRows: options.skipsEmptyRows ?? false,
      padsShortRows: options.padsShortRows ?? false,
      longestField: lenient?.longestField ?? 0,
      skipsSpaces: lenient?.skipsSpaces ?? false,
      hasOneLineEach: 0,
    }]);
    this.dialect = dialect.start;
    this.regions = [picks, recordEnds, dialect];
  }

  split(span: Span, batch: Batch): number {
    let from = span.from;
    while (from < span.stop && !batch.isFull) {
      let next = this.scalarOnly ? from : this.scanRegular(from, span, batch);
      // Records that the kernel leaves come in runs, so the lenient scanner fills the batch.
      if (next === from && this.lenient) {
        return this.lenient.scanRecords(this.layout, from, span, batch);
      }
      if (next === from) next = this.scalar.scanRecord(from, span, batch);
      if (next === from) break;
      from = next;
    }
    return from;
  }

  /** How far the kernel may look: it knows nothing of escapes. */
  private regularEnd(from: number, span: Span): number {
    if (!this.hasEscapes) return span.end;
    return kernel.findByte(BACKSLASH, from, Math.min(span.end, from + ESCAPE_LOOKAHEAD));
  }

  private scanRegular(from: number, span: Span, batch: Batch): number {
    const firstRow = batch.count;
    const next = batch.lend(
      from,
      (shared) =>
        kernel.scanDelimited(this.dialect, shared, from, span.stop, this.regularEnd(from, span)),
      (found, record) => fieldCountProblem(this.layout, found, record, span.end),
    );
    if (words[(this.dialect + DIALECT.hasDoubledQuotes) >> 2]) {
      let out = batch.arena.reserve(next - from);
      for (const column of this.columns) {
        const cell = cellOf(batch, firstRow, column);
        out = kernel.undoubleQuotes(cell, batch.stride, batch.count - firstRow, out);
      }
      batch.arena.top = out;
    }
    return next;
  }

  dispose(): void {
    this.regions.forEach(release);
  }
}

export const DELIMITED_INPUT: InputFormat = {
  syntax: "csv",
  help: "Fields between commas, or sep= bytes, with optional quotes. The default.",
  text: true,
  isDivisible: () => true,
  checkFields(fields) {
    if (fields.some((field) => field.separator !== undefined)) {
      throw usageError("sep: belongs to the div format; remove csv and sep= from -f");
    }
  },
  createSplitter: (layout) => new DelimitedSplitter(layout),
};
