/** Counts the distinct values of one key, and keeps aggregates of other columns for each. */
import { KeyCodec } from "../keys/key_codec.ts";
import { grown, identityOrder, type KeyList, KeyTable, onHugePages, touched } from "../keys/mod.ts";
import { AMPERSAND, findByte, scratch, words } from "../memory/mod.ts";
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
} from "../values/mod.ts";
import type { Accumulator } from "./_aggregate.ts";
import { findAggregate } from "./_table.ts";

export interface KeyPlan {
  readonly columns: readonly number[];
  /** The aggregates by their names. In a merge, `column` is the first of one's figures. */
  readonly aggregates: readonly { readonly name: string; readonly column: number }[];
  /** Whether each `&`-separated part of the one column is a key. Threads cannot share such a count. */
  readonly splitsQuery: boolean;
  /** In a merge of earlier counts, the column that holds them. */
  readonly countColumn?: number;
}

/** A counter's state, as a worker sends it back. */
export interface KeyCounts {
  readonly keys: KeyList;
  readonly counts: Float64Array;
  readonly firstRecords: Float64Array;
  readonly states: readonly unknown[];
}

const WORD = 2 ** 32;

const ids = new Int32Array(MOST_ROWS);
const numbers = new Float64Array(MOST_ROWS);

function countEach(counts: Float64Array, count: number): void {
  for (let row = 0; row < count; row++) counts[ids[row]]++;
}

/** Notes the record of each new key, from `unseen` up to `size`, of a batch that starts at `first`. */
function noteFirsts(records: Float64Array, unseen: number, size: number, first: number): void {
  for (let row = 0; unseen < size; row++) if (ids[row] === unseen) records[unseen++] = first + row;
}

function addCounts(counts: Float64Array, keys: Int32Array, others: Float64Array): void {
  for (let index = 0; index < keys.length; index++) counts[keys[index]] += others[index];
}

/** Keys in the order that they were first seen, and the record in which each was. */
interface Sightings {
  readonly ids: Int32Array;
  readonly records: Float64Array;
}

/** Merges two lists that together hold `size` keys. A key in both keeps its earlier place. */
function mergeSightings(first: Sightings, second: Sightings, size: number): Sightings {
  const merged = { ids: new Int32Array(size), records: onHugePages(new Float64Array(size)) };
  const isListed = touched(new Uint8Array(size));
  for (let count = 0, inFirst = 0, inSecond = 0; count < size;) {
    const record = inFirst < first.ids.length ? first.records[inFirst] : Infinity;
    const other = inSecond < second.ids.length ? second.records[inSecond] : Infinity;
    const id = record < other ? first.ids[inFirst++] : second.ids[inSecond++];
    // Writing every key and keeping only the new ones spares a branch that cannot be predicted.
    merged.ids[count] = id;
    merged.records[count] = Math.min(record, other);
    count += isListed[id] ^ 1;
    isListed[id] = 1;
  }
  return merged;
}

function writeCounts(counts: Float64Array, keys: Int32Array, cell: number, stride: number): void {
  for (let row = 0; row < keys.length; row++, cell += stride) {
    setSlice(cell, counts[keys[row]] | 0, counts[keys[row]] / WORD);
  }
}

export class KeyCounter {
  private readonly table = new KeyTable();
  private readonly codec: KeyCodec;
  private counts = new Float64Array(0);
  /** The record in which each key was first seen, which restores the order after a merge. */
  private firstRecords = new Float64Array(0);
  private readonly accumulators: Accumulator[];
  private merged?: Sightings;

  constructor(private readonly plan: KeyPlan, private readonly columns: readonly Column[]) {
    this.codec = new KeyCodec(plan.columns.map((column) => columns[column].type));
    this.accumulators = plan.aggregates.map(({ name, column }) =>
      findAggregate(name)!.start(columns[column])
    );
  }

  get size(): number {
    return this.table.size;
  }

  /** Counts rows, the first of which is record number `first`. It uses the scratch area. */
  add(rows: Rows, first: number): void {
    if (this.plan.splitsQuery) return this.addQueries(rows);
    const keys = this.codec.encode(rows, this.plan.columns);
    const known = this.size;
    this.table.intern(keys.start, keys.stride, rows.count, ids);
    this.reserve();
    this.firstRecords = grown(this.firstRecords, this.size);
    noteFirsts(this.firstRecords, known, this.size, first);
    this.tally(rows);
  }

  /** Adds what another thread has counted. No more rows may be added after that. */
  merge(other: KeyCounts): void {
    const mine = this.merged ?? { ids: identityOrder(this.size), records: this.firstRecords };
    const theirs = { ids: new Int32Array(other.keys.size), records: other.firstRecords };
    this.table.addAll(other.keys, (first, ids) => theirs.ids.set(ids, first));
    this.reserve();
    addCounts(this.counts, theirs.ids, other.counts);
    this.accumulators.forEach((each, index) => each.merge(theirs.ids, other.states[index]));
    this.merged = mergeSightings(mine, theirs, this.size);
  }

  summarize(): KeyCounts {
    const { table, counts, firstRecords, accumulators } = this;
    return {
      keys: table.list,
      counts,
      firstRecords,
      states: accumulators.map(({ state }) => state),
    };
  }

  /** The keys as first seen, in rows of the key's columns, the count, and the figures. */
  *report(): Generator<Rows> {
    const rows = new RowBuffer(this.placeOf(this.accumulators.length));
    const order = this.merged?.ids ?? identityOrder(this.size);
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
        `warning: for some key, ${name} has missing values and the others sum to 0, so a merge ` +
          `with -fX would count them in avg and stddev; drop them first with aq_pp -filt '!IsNull(${name})'`,
      );
    });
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

  /** Adds rows to the keys whose ids are in `ids`. */
  private tally(rows: Rows): void {
    const { counts, accumulators, plan: { countColumn, aggregates } } = this;
    const cellsFor = (index: number) => fromColumn(rows, aggregates[index].column);
    if (countColumn === undefined) {
      countEach(counts, rows.count);
      return accumulators.forEach((each, index) => each.add(ids, cellsFor(index)));
    }
    readNumbers(this.columns[countColumn].type, fromColumn(rows, countColumn), numbers);
    addCounts(counts, ids.subarray(0, rows.count), numbers);
    accumulators.forEach((each, index) => each.mergeReports(ids, numbers, cellsFor(index)));
  }

  private addQueries(rows: Rows): void {
    for (let row = 0; row < rows.count; row++) {
      const word = cellOf(rows, row, this.plan.columns[0]) >> 2;
      const end = words[word + 1];
      for (let start = words[word], stop = start; start < end; start = stop + 1) {
        stop = findByte(AMPERSAND, start, end);
        if (stop === start) continue;
        ids[0] = this.table.internOne(start, stop);
        this.reserve();
        this.tally({ start: cellOf(rows, row, 0), stride: rows.stride, count: 1 });
      }
    }
  }
}
