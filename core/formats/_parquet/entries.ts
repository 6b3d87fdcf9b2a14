/** Steps through the entries of a leaf one by one, with their values as text. */
import { Arena, words } from "../../memory/mod.ts";
import { cellOf, MOST_ROWS, RowBuffer } from "../../values/mod.ts";
import { damaged } from "./faults.ts";
import { LeafReader } from "./leaf_reader.ts";
import type { ReadFile } from "./pages.ts";
import type { Leaf, RowGroup } from "./plan.ts";

export class Entries {
  private readonly reader: LeafReader;
  private readonly cells = new RowBuffer(1);
  private readonly arena = new Arena();
  /** The address of the repetition levels of `cells`, and the entry at hand among them. */
  private repetitions = 0;
  private index = 0;

  constructor(private readonly leaf: Leaf, readFile: ReadFile) {
    this.reader = new LeafReader(leaf, true, readFile);
  }

  startGroup(group: RowGroup): void {
    this.reader.startGroup(group);
    this.index = this.cells.count = 0;
  }

  get hasUnread(): boolean {
    return this.index < this.cells.count || this.reader.hasUnread;
  }

  /** The repetition level of the entry at hand. It is 0 at the start of a row, and at the end. */
  repetition(): number {
    if (this.leaf.repeated === 0 || !this.load()) return 0;
    return words[(this.repetitions >> 2) + this.index];
  }

  /** The definition level of the entry at hand. */
  definition(): number {
    this.require();
    const { levels } = this.reader;
    return levels === 0 ? this.leaf.defined : words[(levels >> 2) + this.index];
  }

  /** Moves on, and returns the cell of the entry that was at hand. It lasts until the next call. */
  take(): number {
    this.require();
    return cellOf(this.cells, this.index++, 0);
  }

  dispose(): void {
    this.reader.dispose();
    this.cells.dispose();
    this.arena.reset();
  }

  private require(): void {
    if (!this.load()) throw damaged("a column has fewer values than its row group has rows");
  }

  private load(): boolean {
    const { reader, cells } = this;
    if (this.index < cells.count) return true;
    if (!reader.hasMore()) return false;
    this.index = 0;
    cells.count = Math.min(reader.available(), MOST_ROWS);
    this.arena.reset();
    if (this.leaf.repeated > 0) this.repetitions = reader.repetitions.read(cells.count);
    reader.read(cells, this.arena);
    return true;
  }
}
