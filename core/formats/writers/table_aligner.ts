/** Lines up the cells of a table. The result depends on the rows alone, not on how they arrive. */
import stringWidth from "string-width";
import { decode, encode } from "../../memory/mod.ts";
import { visibleText } from "../../messages/mod.ts";
import type { Finisher, OutputColumn } from "../_format.ts";

/** The first rows are held until there are this many, or this much text, to measure the columns. */
const MEASURED_ROWS = 1000;
const MEASURED_CHARACTERS = 4 * 1024 * 1024;
/** A longer value sticks out of its column, and does not widen it for the other rows. */
const WIDEST_COLUMN = 80;
const GAP = "  ";

const PLAIN = /^[ -~]*$/;

interface Cell {
  readonly text: string;
  readonly width: number;
}

function toCell(value: string): Cell {
  if (PLAIN.test(value)) return { text: value, width: value.length };
  const text = visibleText(value);
  // Measuring is slow, and no character takes so many code units that this much could fit.
  return { text, width: stringWidth(text.slice(0, WIDEST_COLUMN * 32)) };
}

export class TableAligner implements Finisher {
  private readonly widths: number[];
  private readonly isNumeric: boolean[];
  private readonly held: Cell[][] = [];
  private heldCharacters = 0;
  private isMeasuring = true;

  constructor(columns: readonly OutputColumn[], private titleIsNext: boolean) {
    this.widths = columns.map(() => 0);
    this.isNumeric = columns.map(({ type }) => type !== "S" && type !== "IP");
  }

  add(chunk: Uint8Array): Uint8Array {
    let text = "";
    for (const line of decode(chunk).split("\n").slice(0, -1)) {
      this.hold(JSON.parse(line));
      this.heldCharacters += line.length;
      this.isMeasuring &&= this.held.length < MEASURED_ROWS + Number(this.titleIsNext) &&
        this.heldCharacters < MEASURED_CHARACTERS;
      if (!this.isMeasuring) text += this.takeHeld();
    }
    return encode(text);
  }

  get holdsRows(): boolean {
    return this.held.length > Number(this.titleIsNext);
  }

  release(): Uint8Array {
    this.isMeasuring = false;
    return encode(this.takeHeld());
  }

  /** The lines of these rows, all measured first. Titles come as two lines. */
  align(rows: readonly (readonly string[])[]): string[] {
    for (const row of rows) this.hold(row);
    return this.takeHeld().split("\n").slice(0, -1);
  }

  /** The width of the columns so far, with the gaps between them. */
  get width(): number {
    return this.widths.reduce((sum, width) => sum + GAP.length + width);
  }

  private hold(row: readonly string[]): void {
    const cells = row.map(toCell);
    cells.forEach(({ width }, column) => {
      this.widths[column] = Math.max(this.widths[column], Math.min(width, WIDEST_COLUMN));
    });
    this.held.push(cells);
  }

  private takeHeld(): string {
    const lines = this.held.splice(0).map((cells) => this.lineOf(cells));
    if (this.titleIsNext && lines.length > 0) {
      lines[0] += `${this.widths.map((width) => "-".repeat(width)).join(GAP)}\n`;
      this.titleIsNext = false;
    }
    return lines.join("");
  }

  private lineOf(cells: readonly Cell[]): string {
    const last = cells.findLastIndex(({ text }) => text !== "");
    const texts = cells.slice(0, last + 1).map(({ text, width }, column) => {
      const padding = " ".repeat(Math.max(this.widths[column] - width, 0));
      if (this.isNumeric[column]) return padding + text;
      return column === last ? text : text + padding;
    });
    return `${texts.join(GAP)}\n`;
  }
}
