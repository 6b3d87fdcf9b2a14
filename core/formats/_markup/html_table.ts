/** Reading the rows of HTML tables. A row starts at a `<td>`, and ends with its `<tr>`. */
import { returned } from "../../memory/mod.ts";
import { cellOf, setSlice } from "../../values/mod.ts";
import type { Batch } from "../_batch.ts";
import type { InputFormat, Layout, Span, Splitter } from "../_format.ts";
import { MarkupText, type Resolver } from "./text.ts";
import { findText, Token } from "./tokens.ts";

/** HTML lets `</td>` and `</tr>` be left out, so any of these tags ends a cell or a row. */
const CELL_ENDS = new Set(["td", "th"]);
const ROW_ENDS = new Set(["tr", "table", "thead", "tbody", "tfoot"]);
/** The elements whose content is not markup, and not text to show either. */
const HIDDEN = new Set(["script", "style"]);

/** HTML's 2,000 entities are loaded when an input is opened. */
let resolve: Resolver;

class TableSplitter implements Splitter {
  private readonly token = new Token();
  private readonly text = new MarkupText(resolve);
  /** The name of the tag in hand, in lower case. */
  private tag = "";

  constructor(private readonly layout: Layout) {}

  split(span: Span, batch: Batch): number {
    let { from } = span;
    while (!batch.isFull) {
      const kind = this.read(from, span);
      if (kind === "incomplete") {
        if (!span.final || from === span.end) break;
        batch.addBadRow(from, "the input ends inside a tag, comment or script");
        return span.end;
      }
      const startsRow = kind !== "close" && this.tag === "td";
      const next = startsRow ? this.takeRow(from, span, batch) : this.token.next;
      if (next === from) break;
      from = next;
    }
    return from;
  }

  dispose(): void {
    this.text.dispose();
  }

  /** Reads a token. A script or style sheet goes with its start tag. */
  private read(at: number, { end, final }: Span): ReturnType<Token["read"]> {
    const { token } = this;
    const kind = token.read(at, end, final);
    const isTag = kind === "open" || kind === "empty" || kind === "close";
    this.tag = isTag ? token.name.toLowerCase() : "";
    if (kind !== "open" || !HIDDEN.has(this.tag)) return kind;
    token.next = findText(`</${this.tag}`, token.next, end);
    return token.next < end ? "other" : "incomplete";
  }

  /** Adds the row whose first cell is at `start`. Returns its end, or `start` if it is incomplete. */
  private takeRow(start: number, span: Span, batch: Batch): number {
    const { token, text } = this;
    const row = batch.count;
    batch.addRow(start);
    let count = 0;
    let inCell = false;
    for (let at = start;; at = token.next) {
      const kind = this.read(at, span);
      if (kind === "incomplete") {
        if (span.final) batch.discard(row, "the input ends inside a table row");
        else batch.count--;
        return span.final ? span.end : start;
      }
      const endsRow = ROW_ENDS.has(this.tag);
      if (endsRow || CELL_ENDS.has(this.tag)) {
        if (inCell) this.fill(count++, batch, row);
        inCell = kind !== "close" && this.tag === "td";
        text.length = 0;
      } else if (inCell) {
        if (kind === "text" || kind === "stray") text.add(token.start, token.end);
        else if (kind === "cdata") text.addLiteral(token.start, token.end);
        else if (this.tag === "br") text.addString("\n");
      }
      if (endsRow) {
        this.checkCount(count, batch, row);
        return token.next;
      }
    }
  }

  private fill(index: number, batch: Batch, row: number): void {
    const { fields, targets } = this.layout;
    if (index >= fields.length || targets[index] < 0) return;
    const start = this.text.giveValue(0, fields[index], batch.arena);
    setSlice(cellOf(batch, row, targets[index]), start, returned.end);
  }

  private checkCount(count: number, batch: Batch, row: number): void {
    const { fields: { length }, options } = this.layout;
    if (options.ragged !== undefined) return;
    if (count === length || (count > length && !options.refusesExtra)) return;
    const cells = count === 1 ? "1 <td> cell" : `${count} <td> cells`;
    batch.discard(row, `${cells} where the column spec has ${length}`);
  }
}

export const TABLE_INPUT: InputFormat = {
  syntax: "tab",
  help: "The <td> cells of each row of HTML tables.",
  text: true,
  markup: true,
  isDivisible: () => false,
  declaration: { pattern: /<meta\s[^>]*charset\s*=\s*["']?([\w.:-]+)/i, before: /<(body|t[dr])/i },
  async prepare() {
    resolve = (await import("entities/decode")).decodeHTML;
    return {};
  },
  createSplitter: (layout) => new TableSplitter(layout),
};
