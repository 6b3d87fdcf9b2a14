/** Splits a container's log whose lines end in JSON objects. Other text goes to `message`. */
import { bytes, kernel, OPEN_BRACE, withoutBlanks, words } from "../../memory/mod.ts";
import { CELL_SIZE, cellOf, sameName, setSlice } from "../../values/mod.ts";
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

  constructor(layout: Layout, templates: readonly Template[]) {
    const { fields, options } = layout;
    const isNamed = (index: number, name: string) => sameName(fields[index].name ?? "", name);
    const targets = layout.targets.map((column, index) =>
      templates[0].slots.some(({ name }) => isNamed(index, name!)) ? -1 : column
    );
    this.prefixes = new TemplateSplitter(layout, templates);
    this.json = new JsonScanner({
      ...layout,
      targets,
      options: { ...options, refusesExtra: false },
    });
    this.payloadColumns = targets.filter((column) => column >= 0);
    this.messageColumn = targets.find((_, index) => isNamed(index, "message")) ?? -1;
  }

  split(span: Span, batch: Batch): number {
    const firstRow = batch.count;
    const next = this.prefixes.split(span, batch);
    if (this.payloadColumns.length === 0) return next;
    const { json } = this;
    const hasProblems = batch.problems.size > 0;
    for (let row = firstRow, word = kernel.lineRests() >> 2; row < batch.count; row++, word += 2) {
      if (hasProblems && batch.problems.has(row)) continue;
      const cells = cellOf(batch, row, 0);
      const start = words[word];
      const end = words[word + 1];
      if (bytes[start] === OPEN_BRACE) {
        const after = json.read(json.root, cells, start, end, 0);
        if (after === end || (typeof after === "number" && isBlankRange(after, end))) continue;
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
