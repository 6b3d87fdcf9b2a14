/** Lines up a table, and ends each row with a bar for the number that follows its cells. */
import stringWidth from "string-width";
import { decode, encode } from "../../memory/mod.ts";
import { visibleText } from "../../messages/mod.ts";
import type { Finisher, OutputColumn } from "../_format.ts";
import { TableAligner } from "./table_aligner.ts";

/** The first rows are held until there are this many, to find the scale. */
const MEASURED_ROWS = 100_000;
/** Longer text is cut, to leave room for the bars. */
const WIDEST_TEXT = 40;
const USUAL_WIDTH = 40;
const LEAST_WIDTH = 10;
const GAP = "  ";
const EIGHTHS = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];
const FULL = "█";
const NEGATIVE = "░";
const OFF_SCALE = "▶";

function shortened(value: string): string {
  const text = visibleText(value.slice(0, WIDEST_TEXT * 32));
  if (text.length * 2 <= WIDEST_TEXT || stringWidth(text) <= WIDEST_TEXT) return text;
  const kept = [...text].slice(0, WIDEST_TEXT - 1);
  while (stringWidth(kept.join("")) >= WIDEST_TEXT) kept.pop();
  return `${kept.join("")}…`;
}

/** `share` is of the scale. Any value but 0 leaves a mark. */
function barOf(share: number, width: number): string {
  if (share === 0 || Number.isNaN(share)) return "";
  const block = share < 0 ? NEGATIVE : FULL;
  if (Math.abs(share) > 1) return block.repeat(width - 1) + OFF_SCALE;
  if (share < 0) return block.repeat(Math.max(Math.round(-share * width), 1));
  const eighths = Math.max(Math.round(share * width * EIGHTHS.length), 1);
  return block.repeat(eighths / EIGHTHS.length) + EIGHTHS[eighths % EIGHTHS.length];
}

export class BarDrawer implements Finisher {
  private readonly aligner: TableAligner;
  private readonly held: { cells: string[]; value: number }[] = [];
  /** The value of a full bar, and its width. They are settled when the first rows go out. */
  private scale = 0;
  private width?: number;

  constructor(
    private readonly columns: readonly OutputColumn[],
    private titleIsNext: boolean,
    private readonly isOnTerminal: boolean,
  ) {
    this.aligner = new TableAligner(columns, titleIsNext);
  }

  get holdsRows(): boolean {
    return this.held.length > Number(this.titleIsNext);
  }

  add(chunk: Uint8Array): Uint8Array {
    let text = "";
    for (const line of decode(chunk).split("\n").slice(0, -1)) {
      const cells = JSON.parse(line) as string[];
      const value = Number(cells.pop()!.replace("inf", "Infinity"));
      const shown = cells.map((cell, at) => this.columns[at].type === "S" ? shortened(cell) : cell);
      this.held.push({ cells: shown, value });
      if (this.width !== undefined || this.held.length >= MEASURED_ROWS) text += this.takeHeld();
    }
    return encode(text);
  }

  release(): Uint8Array {
    return encode(this.takeHeld());
  }

  private takeHeld(): string {
    if (this.held.length === 0) return "";
    const rows = this.held.splice(0);
    const lines = this.aligner.align(rows.map(({ cells }) => cells));
    const heading = lines.splice(0, this.titleIsNext ? 2 : 0).map((line) => `${line}\n`);
    if (this.titleIsNext) rows.shift();
    this.titleIsNext = false;
    this.scale ||= rows.reduce(
      (most, { value }) => Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most,
      0,
    );
    const indent = this.aligner.width + GAP.length;
    const width = this.width ??= this.roomAfter(indent);
    const drawn = lines.map((line, row) => {
      const bar = barOf(rows[row].value / this.scale, width);
      if (bar === "") return `${line}\n`;
      return `${line}${" ".repeat(Math.max(indent - stringWidth(line), GAP.length))}${bar}\n`;
    });
    return [...heading, ...drawn].join("");
  }

  private roomAfter(indent: number): number {
    const columns = this.isOnTerminal ? Deno.consoleSize().columns : 0;
    if (columns === 0) return USUAL_WIDTH;
    return Math.max(Math.min(columns - indent - 1, USUAL_WIDTH * 2), LEAST_WIDTH);
  }
}
