/** One thread's search for matches in a loaded table. */
import { words } from "../memory/mod.ts";
import { PatternSet } from "../patterns/pattern_set.ts";
import { LINK_WORD } from "../store/mod.ts";
import { CELL_SIZE, MOST_ROWS } from "../values/mod.ts";
import { firstRowOf, keyAt, KeyIndex, NOWHERE } from "./_key_index.ts";
import { KeyMaker } from "./_key_maker.ts";
import type { LookupTable } from "./_lookup_table.ts";
import { type Matcher, NO_MATCH } from "./_matcher.ts";
import type { JoinPlan } from "./_plan.ts";
import { TableRows } from "./_table_rows.ts";

export class Lookup implements Matcher {
  private readonly keyMaker: KeyMaker;
  private table!: LookupTable;
  private index!: KeyIndex;
  private patterns?: PatternSet;
  private rows!: TableRows;
  /** For each row of the batch, the place of its first exact match. */
  private readonly places = new Int32Array(MOST_ROWS);
  private readonly single = new Int32Array(1);
  /** The place of the current match, and with patterns those of the others, last to first. */
  private place = NOWHERE;
  private waiting: number[] = [];

  constructor(private readonly plan: JoinPlan) {
    this.keyMaker = new KeyMaker(plan);
  }

  use(table: LookupTable): void {
    const { rows, exact, patterns } = this.table = table;
    if (patterns.length > 0) {
      const patternOf = (id: number) => keyAt(rows, patterns[id]);
      this.patterns = new PatternSet(patterns.length, patternOf, this.plan.ignoreCase);
    }
    this.rows = new TableRows(rows);
    this.index = new KeyIndex(exact, this.rows.nearest);
  }

  /** Looks up a batch of rows that have the keys in `columns`, so that their cache misses overlap. */
  probe(start: number, stride: number, count: number, columns: readonly number[]): void {
    this.index.find(this.keyMaker.keysOf({ start, stride, count }, columns), this.places);
  }

  /** Like `first`, for a row of the batch that was probed. `cell` is that of its first key. */
  firstProbed(row: number, cell: number): number {
    return this.begin(this.places[row], cell);
  }

  first(cells: number): number {
    const row = { start: cells, stride: CELL_SIZE, count: 1 };
    this.index.find(this.keyMaker.keysOf(row, this.keyMaker.inOrder), this.single);
    return this.begin(this.single[0], cells);
  }

  next(): number {
    if (this.patterns !== undefined) return this.fetch(this.waiting.pop() ?? NOWHERE);
    return this.fetch(this.table.rows[this.place + LINK_WORD]);
  }

  private begin(exact: number, cell: number): number {
    if (this.patterns === undefined) return this.fetch(exact);
    return this.beginPatterns(exact, words[cell >> 2], words[(cell >> 2) + 1]);
  }

  /** Exact matches come before those of patterns. Each kind is in the order of the files. */
  private beginPatterns(exact: number, start: number, end: number): number {
    const { rows, patterns } = this.table;
    if (!this.plan.takesAll) {
      if (exact !== NOWHERE) return this.fetch(exact);
      const id = this.patterns!.first(start, end);
      return id < 0 ? NO_MATCH : this.fetch(firstRowOf(rows, patterns[id]));
    }
    const places = this.patterns!.all(start, end).flatMap((id) =>
      this.linked(firstRowOf(rows, patterns[id]))
    );
    places.sort((first, second) => first - second);
    this.waiting = this.linked(exact).concat(places).reverse();
    return this.next();
  }

  private linked(first: number): number[] {
    const places = [];
    for (let place = first; place !== NOWHERE; place = this.table.rows[place + LINK_WORD]) {
      places.push(place);
    }
    return places;
  }

  private fetch(place: number): number {
    if (place === NOWHERE) return NO_MATCH;
    this.place = place;
    return this.rows.fetch(place);
  }
}
