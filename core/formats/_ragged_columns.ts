/** Ragged rows from a format that is stored by column, and can give every field as text. */
import { words } from "../memory/mod.ts";
import { CELL_SIZE, cellOf, setSlice } from "../values/mod.ts";
import { Batch } from "./_batch.ts";
import type { Layout, Span, Splitter, TypedFormat } from "./_format.ts";

export class RaggedColumnSplitter implements Splitter {
  private readonly usual: Splitter;
  /** Rows with a cell for each field, which the ragged ones point to. */
  private readonly wide: Batch;

  constructor(layout: Layout, format: TypedFormat) {
    const fields = layout.fields.map((field) => ({ ...field, viaText: true }));
    const width = fields.length;
    this.usual = format.createSplitter({ ...layout, fields, targets: [...fields.keys()], width });
    this.wide = new Batch(width);
  }

  split(span: Span, batch: Batch): number {
    const { wide } = this;
    wide.clear();
    // The rows that `batch` has no room for are taken up beforehand.
    const first = wide.count = Math.max(wide.capacity - (batch.capacity - batch.count), 0);
    const next = this.usual.split(span, wide);
    for (let row = first; row < wide.count; row++) {
      const cells = cellOf(wide, row, 0);
      const end = cells + wide.stride;
      let length = 0;
      for (let word = cells >> 2; word < end >> 2; word += 2) {
        length += words[word + 1] - words[word];
      }
      const ragged = batch.addRow(span.from);
      // There is no record, and only its length is wanted: that of the fields' text.
      setSlice(ragged, 0, length);
      setSlice(ragged + CELL_SIZE, cells, end);
    }
    return next;
  }

  dispose(): void {
    this.usual.dispose();
    this.wide.dispose();
  }
}
