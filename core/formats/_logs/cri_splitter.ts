/** Splits a container's log whose lines end in JSON objects. Other text goes to `message`. */
import { bytes, kernel, OPEN_BRACE, withoutBlanks, words } from "../../memory/mod.ts";
import { CELL_SIZE, cellOf, sameName, setSlice } from "../../values/mod.ts";
import { extraValueProblem, jsonFields } from "../_advice/retry.ts";
import type { Batch } from "../_batch.ts";
import type { Layout, Span, Splitter } from "../_format.ts";
import { JsonScanner } from "../_json/scanner.ts";
import type { Template } from "./template.ts";
import { TemplateSplitter } from "./template_splitter.ts";

export class CriSplitter implements Splitter {
  private readonly prefixes: TemplateSplitter;
  private readonly json: JsonScanner;
  private readonly payloadColumns: readonly number[];
  private readonly messageColumn: number;

  constructor(private readonly layout: Layout, templates: readonly Template[]) {
    const fields = jsonFields(layout);
    const targets = layout.targets.map((column, index) =>
      fields[index].name === undefined ? -1 : column
    );
    // What follows the prefix is the payload, and no extra field.
    const options = { ...layout.options, refusesExtra: false };
    this.prefixes = new TemplateSplitter({ ...layout, options }, templates);
    this.json = new JsonScanner({ ...layout, fields, targets });
    this.payloadColumns = targets.filter((column) => column >= 0);
    this.messageColumn =
      targets.find((_, index) => sameName(fields[index].name ?? "", "message")) ?? -1;
  }

  split(span: Span, batch: Batch): number {
    const firstRow = batch.count;
    const next = this.prefixes.split(span, batch);
    const { json, layout } = this;
    const { refusesExtra } = layout.options;
    if (this.payloadColumns.length === 0 && !refusesExtra) return next;
    const hasProblems = batch.problems.size > 0;
    for (let row = firstRow, word = kernel.lineRests() >> 2; row < batch.count; row++, word += 2) {
      if (hasProblems && batch.problems.has(row)) continue;
      const cells = cellOf(batch, row, 0);
      const start = words[word];
      const end = words[word + 1];
      if (bytes[start] === OPEN_BRACE) {
        const after = json.read(json.root, cells, start, end, 0);
        const hasExtra = refusesExtra && kernel.takeJsonExtra();
        if (after === end || (typeof after === "number" && isBlankRange(after, end))) {
          const problem = hasExtra ? extraValueProblem(layout, start, end) : undefined;
          if (problem !== undefined) batch.discard(row, problem);
          continue;
        }
        for (const column of this.payloadColumns) setSlice(cells + column * CELL_SIZE, 0, 0);
      }
      if (this.messageColumn >= 0) setSlice(cells + this.messageColumn * CELL_SIZE, start, end);
    }
    json.unescape(cellOf(batch, firstRow, 0), cellOf(batch, batch.count, 0), batch.arena);
    return next;
  }

  dispose(): void {
    this.prefixes.dispose();
    this.json.dispose();
  }
}

function isBlankRange(start: number, end: number): boolean {
  const [first, last] = withoutBlanks(start, end);
  return first === last;
}
