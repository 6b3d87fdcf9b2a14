/** Gathers the rows of `-o,html`, and writes their page at the end. */
import type { Sink } from "../../io/mod.ts";
import { decode, encode } from "../../memory/mod.ts";
import { warn } from "../../messages/mod.ts";
import { countText, resultPage, type ResultRow } from "../../pages/mod.ts";
import { isNumeric } from "../../values/mod.ts";
import type { Assembler, OutputColumn } from "../_format.ts";

/** A browser is slow to show a table that is larger than these. */
const MOST_ROWS = 20_000;
const MOST_CHARACTERS = 16_000_000;

export class PageAssembler implements Assembler {
  private readonly rows: ResultRow[] = [];
  private characters = 0;
  private total = 0;

  constructor(
    private readonly columns: readonly OutputColumn[],
    private readonly measures: readonly number[],
    private readonly sink: Sink,
  ) {}

  add(chunk: Uint8Array): Promise<void> {
    for (const line of decode(chunk).split("\n").slice(0, -1)) {
      this.total++;
      if (this.rows.length === MOST_ROWS || this.characters > MOST_CHARACTERS) continue;
      this.characters += line.length;
      const cells = JSON.parse(line) as string[];
      const values = cells.splice(this.columns.length).map(parseFloat);
      this.rows.push({ cells, values });
    }
    return Promise.resolve();
  }

  async finish(): Promise<void> {
    const { rows, total, measures } = this;
    if (rows.length < total) {
      warn(
        `warning: the page has the first ${countText(rows.length)} of ${countText(total)} rows; ` +
          "group them, or choose some with -top",
      );
    }
    const columns = this.columns.map(({ label, type, captions }) => (
      { label, isNumeric: isNumeric(type), captions }
    ));
    await this.sink.write(encode(await resultPage({ columns, measures, rows, total })));
  }

  [Symbol.dispose](): void {}
}
