/**
 * Records with any number of fields, all as text. A ragged row has two cells: the record with its
 * line end, and the range of the heap that holds one cell for each field.
 *
 * In the formats that mark where each field ends, the last field of the layout stands for all
 * further ones. A number in a field's notation is rewritten in the plain one.
 */
import {
  allocate,
  type Arena,
  bytes,
  CARRIAGE_RETURN,
  copyText,
  doubles,
  kernel,
  QUOTE,
  release,
  words,
} from "../memory/mod.ts";
import {
  CELL_SIZE,
  cellOf,
  type ColumnType,
  type Integer,
  isMissing,
  LONGEST_ADDRESS,
  LONGEST_NUMBER,
  MOST_ROWS,
  parseDouble,
  printAddress,
  printInteger,
  printShortest,
  readCell,
  setSlice,
} from "../values/mod.ts";
import { Batch } from "./_batch.ts";
import { cellsOf, cleanColumn } from "./_clean.ts";
import { INDEX_SIZE, RECORD_ENDS_SIZE, separatorIndex } from "./_delimited/reader.ts";
import { ScalarScanner } from "./_delimited/scalar.ts";
import type { Field } from "./fields.ts";
import type { InputFormat, Layout, Span, Splitter } from "./_format.ts";
import { hasNotation, type Notation, plainNumber } from "./_notation.ts";

export const RAGGED_WIDTH = 2;
/** The word of a row at which the range of its fields' cells starts. */
export const RAGGED_FIELDS_WORD = 2;

/** Whether the records of a format tell how many fields they have. */
export function isOpenEnded(format: string): boolean {
  return format === "csv" || format === "tab";
}

/** Writes a cell as text at the top of the batch's arena, and returns the end. */
function printCell(type: ColumnType, cell: number, { arena }: Batch): number {
  const [start, end] = [words[cell >> 2], words[(cell >> 2) + 1]];
  if (type === "S") return copyText(start, end, arena.reserve(end - start));
  if (type === "IP") return printAddress(start, end, arena.reserve(LONGEST_ADDRESS));
  const out = arena.reserve(LONGEST_NUMBER);
  if (isMissing(cell)) return out;
  if (type === "F") return printShortest(doubles[cell >> 3], out);
  return printInteger(readCell(type, cell) as Integer, out);
}

/** A number in another notation than its field's is put in quotes, so that it counts as text. */
function makePlain(notation: Notation, cell: number, arena: Arena): void {
  const [start, end] = [words[cell >> 2], words[(cell >> 2) + 1]];
  const out = arena.reserve(end - start + 2);
  const outEnd = plainNumber(notation, start, end, out);
  if (outEnd >= 0 && parseDouble(out, outEnd) !== undefined) {
    setSlice(cell, out, arena.top = outEnd);
  } else if (parseDouble(start, end) !== undefined) {
    bytes[out] = bytes[copyText(start, end, out + 1)] = QUOTE;
    setSlice(cell, out, arena.top = out + end - start + 2);
  }
}

export class RaggedSplitter implements Splitter {
  private readonly mostFields: number;
  private readonly isOpenEnded: boolean;
  /** The kernel knows nothing of escapes, or of a return as the separator. */
  private readonly usesKernel: boolean;
  /** Whether the cells that the kernel gives are final. */
  private readonly isPlain: boolean;
  /** The other records are first split as usual, into rows with a cell for each of these. */
  private readonly fields: readonly Field[];
  private readonly usual: Splitter;
  private readonly wide: Batch;
  private readonly recordEnds = allocate(RECORD_ENDS_SIZE);

  constructor(private readonly layout: Layout, private readonly format: InputFormat) {
    const { options } = layout;
    this.mostFields = options.ragged!;
    this.isOpenEnded = isOpenEnded(options.format);
    this.usesKernel = options.format === "csv" && options.separator !== CARRIAGE_RETURN &&
      layout.fields.every(({ escape }) => escape === undefined);
    this.isPlain = !layout.fields.some((field) => field.trim || hasNotation(field));
    const fields = this.fields = this.isOpenEnded
      ? Array<Field>(this.mostFields + 1).fill(layout.fields.at(-1)!)
        .map((other, field) => layout.fields[field] ?? other)
      : layout.fields;
    const width = fields.length;
    const wideLayout = {
      ...layout,
      options: { ...options, skipsEmptyRows: true },
      fields,
      targets: [...fields.keys()],
      width,
    };
    this.wide = new Batch(width, this.isOpenEnded ? 1 : MOST_ROWS);
    this.usual = options.format === "csv"
      ? oneAtATime(new ScalarScanner(wideLayout))
      : format.createSplitter(wideLayout);
  }

  split(span: Span, batch: Batch): number {
    let from = span.from;
    while (from < span.stop && !batch.isFull) {
      let next = this.usesKernel ? this.scanRegular(from, span, batch) : from;
      if (next === from) next = this.scanUsual({ ...span, from }, batch);
      if (next === from) break;
      from = next;
    }
    return from;
  }

  dispose(): void {
    release(this.recordEnds);
    this.usual.dispose();
    this.wide.dispose();
  }

  private get tooManyFields(): string {
    return `the record has more than ${this.mostFields} fields; raise -cmax`;
  }

  private scanRegular(from: number, span: Span, batch: Batch): number {
    const { separator, newline, quoted } = this.layout.options;
    const firstRow = batch.count;
    const cells = batch.arena.reserveCells(kernel.indexRagged(
      separator,
      newline,
      quoted ? QUOTE : -1,
      separatorIndex.start,
      INDEX_SIZE,
      this.recordEnds.start,
      from,
      span.end,
      batch.capacity - batch.count,
    ));
    const next = batch.lend(
      from,
      (shared) => kernel.scanRagged(shared, span.stop, this.mostFields, cells),
      () => this.tooManyFields,
    );
    if (batch.count === firstRow) return next;
    const count = (kernel.raggedCellsEnd() - cells) / CELL_SIZE;
    if (kernel.raggedHasDoubledQuotes()) {
      const out = batch.arena.reserve(next - from);
      batch.arena.top = kernel.undoubleQuotes(cells, CELL_SIZE, count, out);
    }
    for (let row = firstRow; row < batch.count && !this.isPlain; row++) this.tidy(batch, row);
    return next;
  }

  private scanUsual(span: Span, batch: Batch): number {
    const { wide } = this;
    wide.clear();
    // The rows that `batch` has no room for are taken up beforehand.
    const first = wide.count = Math.max(wide.capacity - (batch.capacity - batch.count), 0);
    const next = this.usual.split(span, wide);
    for (let row = first; row < wide.count; row++) {
      const start = wide.recordOf(row);
      const problem = wide.problems.get(row);
      const end = row + 1 < wide.count ? wide.recordOf(row + 1) : next;
      if (problem !== undefined) batch.addBadRow(start, problem);
      else this.addRow(cellOf(wide, row, 0), start, this.recordEnd(start, end), batch);
    }
    // A record that proved incomplete may have left cells behind.
    if (this.isOpenEnded) bytes.fill(0, wide.start, wide.start + this.countCells() * CELL_SIZE);
    return next;
  }

  /** A record of one line does not take in the blank lines that were skipped after it. */
  private recordEnd(start: number, end: number): number {
    if (this.isOpenEnded || !this.format.text || !this.format.isDivisible(this.layout)) return end;
    return Math.min(kernel.findByte(this.layout.options.newline, start, end) + 1, end);
  }

  /** The fields of an open-ended record. A cell that none has filled is still zero. */
  private countCells(): number {
    let count = 0;
    while (count < this.fields.length && words[(this.wide.start >> 2) + count * 2] !== 0) count++;
    return count;
  }

  private addRow(cell: number, start: number, end: number, batch: Batch): void {
    const count = this.isOpenEnded ? this.countCells() : this.fields.length;
    if (count > this.mostFields) return batch.addBadRow(start, this.tooManyFields);
    const { arena } = batch;
    const cells = arena.reserveCells(count);
    const row = batch.addRow(start);
    setSlice(row, start, end);
    setSlice(row + CELL_SIZE, cells, cells + count * CELL_SIZE);
    for (let field = 0; field < count; field++, cell += CELL_SIZE) {
      const type = this.format.text ? "S" : this.fields[field].type!;
      const out = cells + field * CELL_SIZE;
      if (type === "S" && words[cell >> 2] >= start && words[cell >> 2] < end) {
        setSlice(out, words[cell >> 2], words[(cell >> 2) + 1]);
      } else {
        const textEnd = printCell(type, cell, batch);
        setSlice(out, arena.top, textEnd);
        arena.top = textEnd;
      }
    }
    this.tidy(batch, batch.count - 1);
  }

  private tidy(batch: Batch, row: number): void {
    const { arena } = batch;
    const word = (cellOf(batch, row, 0) >> 2) + RAGGED_FIELDS_WORD;
    const { options } = this.layout;
    const cells = {
      ...cellsOf(batch, this.fields[0], options),
      start: words[word],
      stride: 0,
      count: 1,
    };
    for (let column = 0; column < (words[word + 1] - words[word]) / CELL_SIZE; column++) {
      const field = this.fields[column];
      if (field.escape || field.trim) cleanColumn(field, field.escape, cells, column);
      if (hasNotation(field)) makePlain(field, cellOf(cells, 0, column), arena);
    }
  }
}

function oneAtATime(scanner: ScalarScanner): Splitter {
  return { split: (span, batch) => scanner.scanRecord(span.from, span, batch), dispose() {} };
}
