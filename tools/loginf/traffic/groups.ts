/** Reads the groups that the counters hold at the end, and merges them into larger ones. */
import { COUNT_COLUMN, KeyCounter, planGrouping } from "../../../core/aggregates/mod.ts";
import { compileRecipe, derive } from "../../../core/derived/mod.ts";
import { returned, scratch, textOf, words } from "../../../core/memory/mod.ts";
import {
  CELL_SIZE,
  cellOf,
  type Column,
  indexOfName,
  isMissing,
  LONGEST_ADDRESS,
  printAddress,
  readCell,
  setSlice,
  sliceRows,
  storeInteger,
} from "../../../core/values/mod.ts";

/** A figure is left out if the log has no column for it. */
export interface Group {
  readonly keys: readonly string[];
  readonly hits: number;
  readonly bytes?: number;
  readonly visitors?: number;
  readonly bots?: number;
}

/** The title of the column that holds each figure. */
type Titles = Record<Exclude<keyof Group, "keys">, string>;

const TITLES: Titles = { hits: "Count", bytes: "bytes.sum", visitors: "ip.uniq", bots: "bot.sum" };

export class Groups {
  private readonly keyCount: number;
  private readonly places: Record<keyof Titles, number>;

  /** `columns` are those of the counter's report. */
  constructor(
    private readonly counter: KeyCounter,
    private readonly columns: readonly Column[],
    titles = TITLES,
  ) {
    this.keyCount = indexOfName(columns, COUNT_COLUMN.name);
    const [hits, bytes, visitors, bots] = [titles.hits, titles.bytes, titles.visitors, titles.bots]
      .map((title) => indexOfName(columns, title));
    this.places = { hits, bytes, visitors, bots };
  }

  get size(): number {
    return this.counter.size;
  }

  /** The groups as first seen. Those that `isWanted` refuses by their hits cost no decoding. */
  *all(isWanted = (_hits: number) => true): Generator<Group> {
    const { places } = this;
    for (const rows of this.counter.report()) {
      for (let index = 0; index < rows.count; index++) {
        const row = cellOf(rows, index, 0);
        const hits = this.figureAt(row, places.hits)!;
        if (!isWanted(hits)) continue;
        yield {
          keys: this.columns.slice(0, this.keyCount).map((_, place) => this.textAt(row, place)),
          hits,
          bytes: this.figureAt(row, places.bytes),
          visitors: this.figureAt(row, places.visitors),
          bots: this.figureAt(row, places.bots),
        };
      }
    }
  }

  /** The groups whose last key passes a test, merged by their first `keyCount` keys. */
  where(test: (key: string) => boolean, keyCount: number): Groups {
    const keys = this.columns.slice(0, keyCount).map(({ name }) => name);
    const terms = this.places.bytes < 0 ? [] : ["SUM:bytes"];
    const { plan, output } = planGrouping([...keys, ...terms], this.columns, this.keyCount);
    const merged = new KeyCounter(plan, this.columns);
    let seen = 0;
    for (const rows of this.counter.report()) {
      const passes = (row: number) => test(this.textAt(cellOf(rows, row, 0), this.keyCount - 1));
      for (let from = 0, to = 0; from < rows.count; from = ++to) {
        while (to < rows.count && passes(to)) to++;
        merged.add(sliceRows(rows, from, to), seen + from);
      }
      seen += rows.count;
    }
    return new Groups(merged, output);
  }

  /**
   * The groups of one key, merged by derived columns of it. That computes each once for a group, and
   * not for every row. `source` is the name by which the key gives them. The `visitors` of a merged
   * group are the groups in it.
   */
  by(names: readonly string[], source: string): Groups | undefined {
    const derivations = names.flatMap((name) =>
      derive(name, [{ ...this.columns[0], name: source }]) ?? []
    );
    if (derivations.length < names.length) return undefined;
    const columns = [...derivations, { ...COUNT_COLUMN, name: "hits" }];
    const { plan, output } = planGrouping([...names, "SUM:hits"], columns);
    const merged = new KeyCounter(plan, columns);
    const computes = derivations.map(({ name, recipes }) =>
      compileRecipe(name, recipes, () => scratch)
    );
    let seen = 0;
    for (const rows of this.counter.report()) {
      const { count } = rows;
      const start = scratch.reserveCells(count * columns.length);
      const derived = { start, stride: columns.length * CELL_SIZE, count };
      for (let row = 0; row < count; row++) {
        const key = cellOf(rows, row, 0);
        computes.forEach((compute, place) => {
          const value = compute(words[key >> 2], words[(key >> 2) + 1], 0, 0);
          if (columns[place].type === "S") {
            setSlice(cellOf(derived, row, place), value, returned.end);
          } else storeInteger(cellOf(derived, row, place), value);
        });
        storeInteger(cellOf(derived, row, names.length), this.figureAt(key, this.places.hits)!);
      }
      merged.add(derived, seen);
      seen += count;
    }
    return new Groups(merged, output, { ...TITLES, hits: "hits.sum", visitors: "Count" });
  }

  private figureAt(row: number, place: number): number | undefined {
    if (place < 0) return undefined;
    const cell = row + place * CELL_SIZE;
    return isMissing(cell) ? 0 : Number(readCell(this.columns[place].type, cell));
  }

  private textAt(row: number, place: number): string {
    const { type } = this.columns[place];
    const cell = row + place * CELL_SIZE;
    const [start, end] = [words[cell >> 2], words[(cell >> 2) + 1]];
    if (type === "S") return textOf(start, end);
    if (type !== "IP") return isMissing(cell) ? "" : String(readCell(type, cell));
    const out = scratch.reserve(LONGEST_ADDRESS);
    return textOf(out, printAddress(start, end, out));
  }
}
