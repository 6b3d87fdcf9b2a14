/** Reads one stored column, a page at a time. An entry is a value or a null, with its levels. */
import { type Arena, kernel } from "../../memory/mod.ts";
import { MOST_ROWS, RowBuffer, type Rows, sliceRows } from "../../values/mod.ts";
import { damaged } from "./faults.ts";
import { columnTypeOf } from "./meanings.ts";
import { PageValues } from "./page_values.ts";
import { Pages, type ReadFile } from "./pages.ts";
import type { Leaf, RowGroup } from "./plan.ts";
import { Runs } from "./runs.ts";

/** What fills one column of a batch. */
export interface ColumnReader {
  startGroup(group: RowGroup): void;
  /** How many rows can be read at once, at least one. The strings read before are then gone. */
  available(): number;
  /** Fills the first cell of each row. New text goes to `arena`. */
  read(rows: Rows, arena: Arena): void;
  skip(count: number): void;
  /** Whether the pages at hand have more values. */
  readonly hasUnread: boolean;
  dispose(): void;
}

/** Where the values go that are passed over. */
const DISCARDED = new RowBuffer(1);

function widthOf(highestLevel: number): number {
  return 32 - Math.clz32(highestLevel);
}

/** As a `ColumnReader` it suits a leaf that is not repeated, whose entries are rows. */
export class LeafReader implements ColumnReader {
  readonly repetitions = new Runs();
  /** The address of the definition levels last read, or 0 if no entry was null. */
  levels = 0;
  private readonly definitions = new Runs();
  private readonly pages: Pages;
  private readonly values: PageValues;
  private readonly isNumber: boolean;
  /** The entries of this page that have not been read. */
  private left = 0;

  constructor(readonly leaf: Leaf, asText: boolean, readFile: ReadFile) {
    this.pages = new Pages(leaf, readFile);
    this.values = new PageValues(leaf, asText);
    this.isNumber = !asText && columnTypeOf(leaf) !== "S";
  }

  startGroup({ chunks }: RowGroup): void {
    this.pages.start(chunks[this.leaf.index]);
    this.values.startChunk();
    this.left = 0;
  }

  get hasUnread(): boolean {
    return this.left > 0;
  }

  /** Whether the chunk has another entry. */
  hasMore(): boolean {
    while (this.left === 0 && !this.pages.isAtEnd) this.nextPage(0);
    return this.left > 0;
  }

  available(): number {
    while (this.left === 0) this.nextPage(0);
    return this.left;
  }

  /** Without an arena, the values are only passed over. */
  read(rows: Rows, arena?: Arena): void {
    const { start, stride, count } = rows;
    const { defined } = this.leaf;
    this.left -= count;
    this.levels = 0;
    if (defined === 0 || this.definitions.skipRepeats(count, defined)) {
      return this.values.read(rows, arena);
    }
    this.levels = this.definitions.read(count);
    const present = kernel.countDefined(this.levels, count, defined);
    if (present < 0) throw damaged("a page's levels are not valid");
    this.values.read(sliceRows(rows, 0, present), arena);
    kernel.spreadCells(this.levels, defined, present, this.isNumber, start, stride, count);
  }

  skip(count: number): void {
    while (count > 0) {
      if (this.left === 0) count -= this.nextPage(count);
      const taken = Math.min(count, this.left, MOST_ROWS);
      if (taken > 0) this.read(sliceRows(DISCARDED, 0, taken));
      count -= taken;
    }
  }

  dispose(): void {
    for (const part of [this.repetitions, this.definitions, this.pages, this.values]) {
      part.dispose();
    }
  }

  /** Starts the next page, unless it is within `unwanted` entries. Returns how many it passed. */
  private nextPage(unwanted: number): number {
    const header = this.pages.next();
    if (header.type === "DICTIONARY_PAGE") {
      this.values.setDictionary(header, this.pages.body(header).values);
      return 0;
    }
    if (header.count <= unwanted) return header.count;
    const { repetitions, definitions, values } = this.pages.body(header);
    this.repetitions.start(repetitions, widthOf(this.leaf.repeated));
    this.definitions.start(definitions, widthOf(this.leaf.defined));
    this.values.startPage(header, values);
    this.left = header.count;
    return 0;
  }
}
