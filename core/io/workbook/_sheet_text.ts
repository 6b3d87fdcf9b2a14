/** Turns the XML of a sheet into CSV, with a record for each row and a blank line for an empty one. */
import { Damage } from "../codecs/feed.ts";
import type { Book } from "./_book.ts";
import { asField, RichText } from "./_cell_text.ts";
import { printNumber } from "./_number_formats.ts";
import { columnLetters, columnOf, MOST_SHEET_COLUMNS, MOST_SHEET_ROWS } from "./_references.ts";
import type { Tag, XmlHandler } from "./_xml.ts";

/** A row up to its last value, and the number of empty rows before it. */
interface Line {
  readonly gap: number;
  readonly text: string;
  readonly width: number;
}

/**
 * Records are padded to the widest row so far, since the size that a sheet declares is often wrong.
 * This much text is measured before the first is given, which is more than detection looks at.
 */
const MEASURED_CHARACTERS = 1024 * 1024;
const LONGEST_ROW = 256 * 1024 * 1024;

export class SheetText implements XmlHandler {
  /** The first cell whose formula has no stored result. */
  uncalculated?: string;
  private readonly lines: Line[] = [];
  private characters = 0;
  private widest = 0;
  private lastFilledRow = 0;
  private isInData = false;

  private row = 0;
  private record = "";
  private width = 0;

  private column = -1;
  private type?: string;
  private style = 0;
  private value?: string;
  private isInValue = false;
  private hasFormula = false;
  private readonly inline = new RichText();

  constructor(private readonly book: Book) {}

  open(name: string, tag: Tag): void {
    if (!this.isInData) this.isInData = name === "sheetData";
    else if (name === "c") this.openCell(tag);
    else if (name === "v") this.openValue();
    else if (name === "row") this.openRow(tag);
    else if (name === "f") this.hasFormula = true;
    else this.inline.open(name);
  }

  text(text: string): void {
    if (this.isInValue) this.value += text;
    else this.inline.text(text);
  }

  close(name: string): void {
    if (!this.isInData) return;
    if (name === "c") this.closeCell();
    else if (name === "v") this.isInValue = false;
    else if (name === "row") this.closeRow();
    else if (name === "sheetData") this.isInData = false;
    else this.inline.close(name);
  }

  /** Removes and yields the text of the rows that are ready. */
  *take(isLast: boolean): Generator<string> {
    if (!isLast && this.characters < MEASURED_CHARACTERS) return;
    let piece = "";
    for (const { gap, text, width } of this.lines.splice(0)) {
      piece += `${"\n".repeat(gap)}${text}${",".repeat(this.widest - width)}\n`;
      if (piece.length < MEASURED_CHARACTERS) continue;
      yield piece;
      piece = "";
    }
    yield piece;
  }

  private get cellName(): string {
    return columnLetters(this.column) + this.row;
  }

  private openRow(tag: Tag): void {
    const row = Number(tag.attribute("r") ?? this.row + 1);
    const isInReach = Number.isInteger(row) && row <= this.lastFilledRow + MOST_SHEET_ROWS;
    if (!isInReach || row <= this.row) {
      throw new Damage(`the row after row ${this.row} is out of order`);
    }
    this.row = row;
    this.column = -1;
  }

  private closeRow(): void {
    const { row, record: text, width } = this;
    if (width === 0) return;
    this.lines.push({ gap: row - this.lastFilledRow - 1, text, width });
    this.characters += text.length;
    this.widest = Math.max(this.widest, width);
    this.lastFilledRow = row;
    this.record = "";
    this.width = 0;
  }

  private openCell(tag: Tag): void {
    const reference = tag.attribute("r");
    const column = reference === undefined ? this.column + 1 : columnOf(reference);
    if (column <= this.column || column >= MOST_SHEET_COLUMNS) {
      throw new Damage(`a cell of row ${this.row} is out of order`);
    }
    this.column = column;
    this.type = tag.attribute("t");
    this.style = Number(tag.attribute("s") ?? 0);
    this.value = undefined;
    this.hasFormula = false;
  }

  private openValue(): void {
    this.value = "";
    this.isInValue = true;
  }

  private closeCell(): void {
    const field = this.field();
    if (field === "") return;
    const commas = this.column - Math.max(this.width - 1, 0);
    this.record += ",".repeat(commas) + field;
    this.width = this.column + 1;
    if (this.record.length > LONGEST_ROW) throw new Error(`row ${this.row} holds over 256 MB`);
  }

  private field(): string {
    const { type, value, book } = this;
    const inline = this.inline.takeField();
    if (inline !== "") return inline;
    if (value === undefined || value === "") {
      const isEmptyText = type === "inlineStr" || (type === "str" && value === "");
      if (this.hasFormula && !isEmptyText) this.uncalculated ??= this.cellName;
      return "";
    }
    switch (type) {
      case undefined:
      case "n":
        if (Number.isNaN(Number(value)) || value !== value.trim()) return asField(value.trim());
        return (book.printers[this.style] ?? printNumber)(value);
      case "s": {
        const text = book.strings[Number(value)];
        if (text === undefined) throw new Damage(`the string of cell ${this.cellName} is missing`);
        return text;
      }
      case "b":
        return /^\s*(0|false)\s*$/.test(value) ? "FALSE" : "TRUE";
      case "d":
        return asField(value.replace(/^T/, "").replace("T", " "));
      default:
        return asField(value);
    }
  }
}
