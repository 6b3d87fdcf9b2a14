/** Counts the distinct values of one key, and keeps aggregates of other columns for each. */
import { KeyCodec } from "../keys/key_codec.ts";
import {
  free,
  grown,
  identityOrder,
  inPieces,
  type KeyList,
  KeyTable,
  newArray,
} from "../keys/mod.ts";
import { AMPERSAND, findByte, kernel, scratch, words } from "../memory/mod.ts";
import { warnOnce } from "../messages/mod.ts";
import {
  cellOf,
  type Column,
  fromColumn,
  MOST_ROWS,
  readNumbers,
  RowBuffer,
  type Rows,
  setSlice,
  sliceRows,
} from "../values/mod.ts";
import { type Accumulator, recordOf, type Records } from "./_aggregate.ts";
import { KeyIds } from "./_key_ids.ts";
import type { KeyMemo } from "./_key_memo.ts";
import type { KeyPlan } from "./_plan.ts";
import { addPresent } from "./_present.ts";
import {
  mergeSightings,
  noteEarlier,
  noteFirsts,
  renumbered,
  type Sightings,
  sightingsOf,
} from "./_sightings.ts";
import { findAggregate } from "./_table.ts";

/** Counts take four bytes each until they may need more, since a large count waits for memory. */
type Counts = Uint32Array | Float64Array;

/** A counter's state, as a worker sends it back. */
export interface KeyCounts {
  readonly keys: KeyList;
  readonly counts: Counts;
  /** No count is higher. */
  readonly highest: number;
  readonly sightings: Sightings;
  readonly states: readonly unknown[];
}

const WORD = 2 ** 32;

const ids = new Int32Array(MOST_ROWS);
const numbers = new Float64Array(MOST_ROWS);

function countEach(counts: Counts, count: number): void {
  for (let row = 0; row < count; row++) counts[ids[row]]++;
}

function addCounts(counts: Counts, keys: Int32Array, others: Counts): void {
  for (let index = 0; index < keys.length; index++) counts[keys[index]] += others[index];
}

function writeCounts(counts: Counts, keys: Int32Array, cell: number, stride: number): void {
  for (let row = 0; row < keys.length; row++, cell += stride) {
    setSlice(cell, counts[keys[row]] | 0, counts[keys[row]] / WORD);
  }
}

export class KeyCounter {
  private readonly table = new KeyTable();
  private readonly keyIds = new KeyIds(this.table);
  private readonly codec: KeyCodec;
  private counts: Counts = new Uint32Array(0);
  private highest = 0;
  private firstRecords = new Float64Array(0);
  private readonly accumulators: Accumulator[] = [];
  private isOrdered = true;
  private merged?: Sightings;

  constructor(
    private readonly plan: KeyPlan,
    private readonly columns: readonly Column[],
    private readonly memo?: KeyMemo,
  ) {
    // A count's table is short-lived, and so can spend more memory on growing less often.
    this.table.quadruplesTo = 2 ** 22;
    this.codec = new KeyCodec(plan.columns.map((column) => columns[column].type));
    for (const { name, column, siblings } of plan.aggregates) {
      const aggregate = findAggregate(name)!;
      const follower = this.accumulators
        .filter((_, index) => plan.aggregates[index].column === column)
        .map((leader) => aggregate.follow?.(leader))
        .find((each) => each !== undefined);
      this.accumulators.push(follower ?? aggregate.start(columns[column], siblings));
    }
  }

  get size(): number {
    return this.table.size;
  }

  /** From now on, rows need not come in the order of their records. */
  allowAnyOrder(): void {
    this.isOrdered = false;
  }

  /** Counts rows. It uses the scratch area. */
  add(rows: Rows, records: Records): void {
    if (rows.count === 0) return;
    if (this.plan.splitsQuery) return this.addQueries(rows, records);
    const known = this.size;
    const hasOneKey = this.plan.columns
      .every((column) => kernel.areAllSame(cellOf(rows, 0, column), rows.stride, rows.count));
    if (hasOneKey) {
      ids.fill(this.idOf(rows.start), 0, rows.count);
    } else if (this.memo !== undefined) {
      this.memo.identify(rows, ids, this);
    } else {
      this.keyIds.intern(this.codec.encode(rows, this.plan.columns), ids);
    }
    this.reserve();
    this.firstRecords = grown(this.firstRecords, this.size);
    noteFirsts(this.firstRecords, ids, known, this.size, records);
    if (!this.isOrdered) noteEarlier(this.firstRecords, ids, rows.count, records);
    this.tally(rows, records, hasOneKey);
  }

  /** The id of the key in the row at an address. A new key gets the next. */
  idOf(row: number): number {
    return this.table.internOne(this.codec.encodeRow(row, this.plan.columns), scratch.top);
  }

  /** Adds what another thread has counted. No more rows may be added after that. */
  merge(other: KeyCounts): void {
    const mine = this.sightings;
    const places = new Int32Array(other.keys.size);
    this.table.addAll(other.keys, (first, ids) => places.set(ids, first));
    this.reserve();
    this.allowFor(other.highest);
    inPieces(
      0,
      places.length,
      (from, to) =>
        addCounts(this.counts, places.subarray(from, to), other.counts.subarray(from, to)),
    );
    this.accumulators.forEach((each, index) => each.merge(places, other.states[index]));
    this.merged = mergeSightings(mine, renumbered(other.sightings, places), this.size);
  }

  /** Its state. Like `report`, this ends the counting. */
  summarize(): KeyCounts {
    this.seal();
    const { table, counts, highest, sightings, accumulators } = this;
    const states = accumulators.map(({ state }) => state);
    return { keys: table.list, counts, highest, sightings, states };
  }

  /** The keys as first seen, in rows of the key's columns, the count, and the figures. */
  *report(): Generator<Rows> {
    const rows = new RowBuffer(this.placeOf(this.accumulators.length));
    const isBlank = this.size === 0 && this.plan.hasTotal;
    if (isBlank) {
      this.table.internOne(0, 0);
      this.reserve();
    }
    this.seal();
    const order = isBlank ? identityOrder(1) : this.sightings.ids;
    for (let first = 0; first < order.length; first += rows.capacity) {
      rows.count = Math.min(rows.capacity, order.length - first);
      const mark = scratch.mark();
      this.fill(rows, order.subarray(first, first + rows.count));
      yield rows;
      scratch.release(mark);
    }
    rows.dispose();
  }

  warnOfInexactMerge(): void {
    this.accumulators.forEach((each, index) => {
      const counts = this.counts.subarray(0, this.size);
      if (!counts.some((count, id) => each.hidesCount?.(id, count))) return;
      const { name } = this.columns[this.plan.aggregates[index].column];
      warnOnce(
        `warning: for some key, ${name} has missing values that a merge with -fX would ` +
          `count in avg and stddev; add COUNT:${name}, or drop them with -filt '!IsNull(${name})'`,
      );
    });
  }

  /** The keys in the order of `report`, with the record in which each was first seen. */
  get sightings(): Sightings {
    return this.merged ?? sightingsOf(this.firstRecords, this.size, this.isOrdered);
  }

  /** Frees its hash tables, which lie on the heap and so are never collected. */
  seal(): void {
    this.table.freeBuckets();
    for (const accumulator of this.accumulators) accumulator.seal?.();
  }

  /** Fills rows for some keys, a column at a time, so that the cache misses of each overlap. */
  private fill(rows: Rows, keys: Int32Array): void {
    const keyWidth = this.plan.columns.length;
    this.table.loadEach(keys, rows.start, rows.stride);
    this.codec.decodeInPlace(rows);
    writeCounts(this.counts, keys, cellOf(rows, 0, keyWidth), rows.stride);
    this.accumulators.forEach((each, index) =>
      each.report(keys, fromColumn(rows, this.placeOf(index)))
    );
  }

  /** Where the figures of an aggregate start in a row of the report. */
  private placeOf(index: number): number {
    const { columns, aggregates } = this.plan;
    return aggregates.slice(0, index)
      .reduce((place, { name }) => place + findAggregate(name)!.figures.length, columns.length + 1);
  }

  private reserve(): void {
    this.counts = grown(this.counts, this.size);
    for (const accumulator of this.accumulators) accumulator.reserve(this.size);
  }

  /** Must be called before the counts grow by up to `added`. */
  private allowFor(added: number): void {
    this.highest += added;
    if (this.highest < WORD || this.counts instanceof Float64Array) return;
    const narrow = this.counts;
    this.counts = newArray(Float64Array, narrow.length);
    this.counts.set(narrow.subarray(0, this.size));
    free(narrow);
  }

  /** Adds rows to the keys whose ids are in `ids`. */
  private tally(rows: Rows, records: Records, hasOneKey: boolean): void {
    this.allowFor(this.plan.countColumn === undefined ? rows.count : Infinity);
    const { counts, accumulators, columns, plan: { countColumn, aggregates } } = this;
    const isMerge = countColumn !== undefined;
    if (isMerge) {
      readNumbers(columns[countColumn].type, fromColumn(rows, countColumn), numbers);
      addCounts(counts, ids.subarray(0, rows.count), numbers);
      // The total of an empty input has no first or last text.
      if (rows.count === 1 && numbers[0] === 0) return;
    } else if (hasOneKey) {
      counts[ids[0]] += rows.count;
    } else {
      countEach(counts, rows.count);
    }
    accumulators.forEach((each, index) => {
      const { column } = aggregates[index];
      const cells = fromColumn(rows, column);
      if (isMerge && each.mergeReports !== undefined) each.mergeReports(ids, numbers, cells);
      else if (columns[column].isNullable) addPresent(each, ids, cells, records);
      else each.add(ids, cells, records);
    });
  }

  private addQueries(rows: Rows, records: Records): void {
    for (let row = 0; row < rows.count; row++) {
      const word = cellOf(rows, row, this.plan.columns[0]) >> 2;
      const end = words[word + 1];
      for (let start = words[word], stop = start; start < end; start = stop + 1) {
        stop = findByte(AMPERSAND, start, end);
        if (stop === start) continue;
        ids[0] = this.table.internOne(start, stop);
        this.reserve();
        this.tally(sliceRows(rows, row, row + 1), recordOf(records, row), true);
      }
    }
  }
}
