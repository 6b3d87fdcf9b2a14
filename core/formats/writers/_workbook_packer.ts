/** Makes a workbook of printed rows. The result depends on the rows alone, not on how they arrive. */
import { columnLetters, MOST_SHEET_ROWS, type Sink } from "../../io/mod.ts";
import { ZipWriter } from "../../io/zip_writer.ts";
import { decode, encode } from "../../memory/mod.ts";
import { Exit, ToolError } from "../../messages/mod.ts";
import { isInteger } from "../../values/mod.ts";
import type { Assembler, OutputColumn } from "../_format.ts";
import { CellStyle, FIXED_PARTS, SHEET_END, SHEET_PART, sheetStart } from "./_workbook_parts.ts";

const LONGEST_TEXT = 32_767;
/** Rows are compressed this many characters at a time. The first block sets the columns' widths. */
const BLOCK_CHARACTERS = 512 * 1024;
const NARROWEST_COLUMN = 8;
const WIDEST_COLUMN = 60;
const COLUMN_MARGIN = 2;

const NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i;
/** A spreadsheet keeps 15 digits of a number. */
const SHORT_INTEGER = /^-?(0|[1-9]\d{0,14})$/;
/** Text that a spreadsheet would take for a formula or a number once its cell is edited. */
const AMBIGUOUS = /^[=+@\d'-]/;
const SPECIAL = /[&<>\ufffe\uffff]|[^\t\n -\uffff]|_(?=x[\da-fA-F]{4}_)/g;
const ENTITIES = new Map([["&", "&amp;"], ["<", "&lt;"], [">", "&gt;"], ["\r", "&#13;"]]);

function escaped(character: string): string {
  return ENTITIES.get(character) ??
    `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`;
}

function textCell(name: string, text: string, style?: number): string {
  const styling = style === undefined ? "" : ` s="${style}"`;
  const spacing = /^\s|\s$|\n/.test(text) ? ' xml:space="preserve"' : "";
  return `<c r="${name}"${styling} t="inlineStr">` +
    `<is><t${spacing}>${text.replace(SPECIAL, escaped)}</t></is></c>`;
}

function valueCell(name: string, text: string, { type }: OutputColumn): string {
  if (isInteger(type) && SHORT_INTEGER.test(text)) {
    return `<c r="${name}" s="${CellStyle.integer}"><v>${text}</v></c>`;
  }
  if (type === "F" && NUMBER.test(text)) {
    return `<c r="${name}"><v>${text}</v></c>`;
  }
  return textCell(name, text, AMBIGUOUS.test(text) ? CellStyle.text : undefined);
}

function tooLarge(problem: string): ToolError {
  return new ToolError(Exit.outputWrite, `cannot write the workbook: ${problem}`);
}

export class WorkbookPacker implements Assembler {
  private readonly zip = new ZipWriter();
  private readonly letters: string[];
  private readonly widths: number[];
  private block = "";
  private rowCount = 0;
  private hasBegun = false;

  constructor(
    private readonly columns: readonly OutputColumn[],
    private readonly sink: Sink,
    private readonly hasTitles: boolean,
  ) {
    this.letters = columns.map((_, index) => columnLetters(index));
    this.widths = columns.map(() => NARROWEST_COLUMN);
    if (hasTitles) this.addRow(columns.map(({ label }) => label));
  }

  async add(chunk: Uint8Array): Promise<void> {
    for (const line of decode(chunk).split("\n").slice(0, -1)) {
      this.addRow(JSON.parse(line));
      if (this.block.length >= BLOCK_CHARACTERS) this.packBlock();
    }
    await this.sink.write(this.zip.take());
  }

  async finish(): Promise<void> {
    this.block += SHEET_END;
    this.packBlock();
    this.zip.finish();
    await this.sink.write(this.zip.take());
  }

  [Symbol.dispose](): void {}

  private addRow(texts: readonly string[]): void {
    const row = ++this.rowCount;
    if (row > MOST_SHEET_ROWS) {
      throw tooLarge(
        `a sheet holds ${MOST_SHEET_ROWS} rows, titles included; keep fewer, or write CSV`,
      );
    }
    const cells = texts.map((text, column) => {
      if (text === "") return "";
      if (text.length > LONGEST_TEXT) {
        throw tooLarge(
          `row ${row} has ${text.length} characters in ${this.columns[column].label}, and a cell ` +
            `holds ${LONGEST_TEXT}; shorten it, or write CSV`,
        );
      }
      this.widths[column] = Math.max(this.widths[column], text.length);
      const name = this.letters[column] + row;
      return this.hasTitles && row === 1
        ? textCell(name, text, CellStyle.title)
        : valueCell(name, text, this.columns[column]);
    });
    this.block += `<row r="${row}">${cells.join("")}</row>`;
  }

  private packBlock(): void {
    const { zip } = this;
    if (!this.hasBegun) {
      for (const [name, xml] of Object.entries(FIXED_PARTS)) zip.addFile(name, encode(xml));
      const widths = this.widths.map((width) => Math.min(width, WIDEST_COLUMN) + COLUMN_MARGIN);
      zip.beginFile(SHEET_PART);
      this.block = sheetStart(widths, this.hasTitles) + this.block;
      this.hasBegun = true;
    }
    const content = encode(this.block);
    this.block = "";
    if (content.length > zip.room) {
      throw tooLarge("its sheet is over 4 GB; keep less, or write CSV");
    }
    zip.write(content);
  }
}
