/** One thread's search for matches in a loaded table. */
import { KeyTable, NOT_FOUND } from "../keys/key_table.ts";
import { scratch } from "../memory/arena.ts";
import { allocate, words } from "../memory/heap.ts";
import { PatternSet } from "../patterns/pattern_set.ts";
import { MOST_ROWS } from "../values/rows.ts";
import { CELL_SIZE } from "../values/types.ts";
import { KeyMaker } from "./key_maker.ts";
import { type Matcher, NO_MATCH } from "./matcher.ts";
import { LINK_WORD } from "./packed_row.ts";
import type { JoinPlan } from "./plan.ts";
import { NOWHERE, type Table } from "./table.ts";

/** Up to this size, each thread has the rows on its heap. Beyond it, each match is copied there. */
const MOST_HEAP_BYTES = 8 * 1024 * 1024;

export class Lookup implements Matcher {
  private readonly keyMaker: KeyMaker;
  private table!: Table;
  private keys!: KeyTable;
  private patterns?: PatternSet;
  /** The address of the rows on the heap, or 0 if they are not there. */
  private base = 0;
  /** For each row of the batch, the place of its first exact match. */
  private readonly places = new Int32Array(MOST_ROWS);
  /** The place of the current match, and with patterns those of the others, last to first. */
  private place = NOWHERE;
  private waiting: number[] = [];
  /** Receives the reads that warm the cache, so that the compiler keeps them. */
  private warmed = 0;

  constructor(private readonly plan: JoinPlan) {
    this.keyMaker = new KeyMaker(plan);
  }

  use(table: Table): void {
    const { rows, exact, patterns } = this.table = table;
    this.keys = KeyTable.over(exact.keys);
    const { size, offsets, text } = patterns.keys;
    const patternOf = (id: number) => text.subarray(offsets[id], offsets[id + 1]);
    if (size > 0) this.patterns = new PatternSet(size, patternOf, this.plan.ignoreCase);
    if (rows.byteLength > MOST_HEAP_BYTES) return;
    this.base = allocate(rows.byteLength).start;
    words.set(rows, this.base >> 2);
  }

  /** Looks up a batch of rows that have the keys in `columns`, so that their cache misses overlap. */
  probe(start: number, stride: number, count: number, columns: readonly number[]): void {
    const { places, base, table: { rows, exact: { firsts } } } = this;
    const keys = this.keyMaker.keysOf({ start, stride, count }, columns);
    this.keys.find(keys.start, keys.stride, count, places);
    for (let row = 0; row < count; row++) {
      places[row] = places[row] === NOT_FOUND ? NOWHERE : firsts[places[row]];
    }
    const holder = base === 0 ? rows : words;
    let sum = 0;
    for (let row = 0; row < count; row++) sum |= holder[(base >> 2) + places[row]];
    this.warmed = sum & 1;
  }

  /** Like `first`, for a row of the batch that was probed. `cell` is that of its first key. */
  firstProbed(row: number, cell: number): number {
    return this.begin(this.places[row], cell);
  }

  first(cells: number): number {
    const row = { start: cells, stride: CELL_SIZE, count: 1 };
    const key = this.keyMaker.keysOf(row, this.keyMaker.inOrder).start >> 2;
    const id = this.keys.findOne(words[key], words[key + 1]);
    return this.begin(id === NOT_FOUND ? NOWHERE : this.table.exact.firsts[id], cells);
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
    const { firsts } = this.table.patterns;
    if (!this.plan.takesAll) {
      if (exact !== NOWHERE) return this.fetch(exact);
      const id = this.patterns!.first(start, end);
      return id < 0 ? NO_MATCH : this.fetch(firsts[id]);
    }
    const places = this.patterns!.all(start, end).flatMap((id) => this.linked(firsts[id]));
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
    return this.base === 0 ? copyToScratch(this.table.rows, place) : this.base + place * 4;
  }
}

function copyToScratch(rows: Int32Array, place: number): number {
  const size = rows[place];
  const copy = scratch.reserveCells(size / CELL_SIZE);
  for (let word = 0; word < size >> 2; word++) words[(copy >> 2) + word] = rows[place + word];
  return copy;
}
