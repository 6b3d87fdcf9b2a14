/** Turns slices into rows. It reads the pages of the used columns from the file as it goes. */
import { fileSource, type Source } from "../../io/mod.ts";
import { bytes } from "../../memory/mod.ts";
import { causeOf, Exit, ToolError, within } from "../../messages/mod.ts";
import { cellOf } from "../../values/mod.ts";
import type { Batch } from "../_batch.ts";
import type { Layout, Span, Splitter } from "../_format.ts";
import { damaged } from "./faults.ts";
import { type ColumnReader, LeafReader } from "./leaf_reader.ts";
import { NestedReader } from "./nested_reader.ts";
import type { ParquetPlan } from "./plan.ts";
import { readSlice, type Slice, SLICE_SIZE, writeSlice } from "./slice.ts";
import { readAt } from "./stored_file.ts";

interface UsedColumn {
  /** What starts a message about it. */
  readonly label: string;
  readonly target: number;
  readonly reader: ColumnReader;
}

export class ParquetSplitter implements Splitter {
  private readonly plan: ParquetPlan;
  private columns?: readonly UsedColumn[];
  private source?: Source;
  /** The row that the readers are at. */
  private group = -1;
  private row = 0;

  constructor(private readonly layout: Layout) {
    this.plan = layout.options.parquet!;
  }

  /** A batch ends where a page does, since its strings lie in the pages. */
  split({ from, stop }: Span, batch: Batch): number {
    if (from >= stop) return from;
    const slice = readSlice(from);
    this.moveTo(slice);
    let count = Math.min(slice.count, batch.capacity - batch.count);
    this.eachColumn(({ reader }) => count = Math.min(count, reader.available()));
    const first = batch.addRows(from, count);
    this.eachColumn(({ reader, target }) =>
      reader.read({ start: cellOf(batch, first, target), stride: batch.stride, count }, batch.arena)
    );
    this.row += count;
    if (this.row === this.plan.groups[this.group].rows) this.eachColumn(refuseSurplus);
    if (count === slice.count) return from + SLICE_SIZE;
    // What is left may yet go to another thread.
    writeSlice(from, { ...slice, first: this.row, count: slice.count - count });
    return from;
  }

  dispose(): void {
    for (const { reader } of this.columns ?? []) reader.dispose();
    this.source?.close();
  }

  private eachColumn(action: (column: UsedColumn) => unknown): void {
    for (const column of this.columns ??= this.usedColumns()) {
      within(column.label, () => action(column));
    }
  }

  private usedColumns(): UsedColumn[] {
    const { fields, targets } = this.layout;
    return this.plan.nodes.flatMap((node, index) => {
      if (node === undefined || targets[index] < 0) return [];
      const { name, viaText = false } = fields[index];
      const reader = node.kind === "leaf"
        ? new LeafReader(node, viaText, this.readFile)
        : new NestedReader(node, this.readFile);
      return { label: `column ${name}`, target: targets[index], reader };
    });
  }

  private moveTo({ group, first }: Slice): void {
    if (group !== this.group || first < this.row) {
      this.eachColumn(({ reader }) => reader.startGroup(this.plan.groups[group]));
      this.group = group;
      this.row = 0;
    }
    if (first > this.row) this.eachColumn(({ reader }) => reader.skip(first - this.row));
    this.row = first;
  }

  private readonly readFile = (offset: number, size: number, out: number): void => {
    const { file } = this.plan;
    try {
      readAt(this.source ??= fileSource(file.path, file), offset, bytes.subarray(out, out + size));
    } catch (error) {
      throw new ToolError(Exit.inputRead, `cannot read it: ${causeOf(error)}`);
    }
  };
}

function refuseSurplus({ reader }: UsedColumn): void {
  if (reader.hasUnread) throw damaged("a column has more values than its row group has rows");
}
