/**
 * The exact number of distinct values in each group. One table gives every value an id, and each group
 * lists the ids that it meets. Repeats are dropped later, a group at a time, so no pair is ever hashed.
 */
import { KeyCodec } from "../keys/key_codec.ts";
import { free, type KeyList, KeyTable, newArray, touched } from "../keys/mod.ts";
import { cellOf, type ColumnType, MOST_ROWS, type Rows, storeInteger } from "../values/mod.ts";
import type { Accumulator, Aggregate } from "./_aggregate.ts";
import { type ListState, ValueLists } from "./_value_lists.ts";

/** Repeats are dropped once the lists are this long, and again whenever they have grown fourfold. */
const LEAST_TO_COMPACT = 8_000_000;
const GROWTH_TO_COMPACT = 4;

const ids = new Int32Array(MOST_ROWS);

interface DistinctState {
  readonly values: KeyList;
  readonly lists: ListState<Uint32Array>;
}

/** Moves the distinct ids to the front and counts them. No id is marked with `stamp` as yet. */
function dropRepeats(list: Uint32Array, length: number, marks: Int32Array, stamp: number): number {
  let count = 0;
  for (let index = 0; index < length; index++) {
    const id = list[count] = list[index];
    count += +(marks[id] !== stamp);
    marks[id] = stamp;
  }
  return count;
}

function renumber(list: Uint32Array, length: number, newIds: Int32Array): void {
  for (let index = 0; index < length; index++) list[index] = newIds[list[index]];
}

class Distinct implements Accumulator<DistinctState> {
  private readonly values = new KeyTable();
  private readonly codec: KeyCodec;
  private lists = new ValueLists<Uint32Array>(new Uint32Array(0));
  private groups = 0;
  private compactAt = LEAST_TO_COMPACT;
  /** For each id, the stamp of the last pass over a list that met it. */
  private marks: Int32Array = new Int32Array(0);
  private stamp = 0;

  constructor(type: ColumnType) {
    this.codec = new KeyCodec([type]);
  }

  get state(): DistinctState {
    return { values: this.values.list, lists: this.lists.state };
  }

  reserve(count: number): void {
    this.groups = count;
    this.lists.reserve(count);
  }

  add(groups: Int32Array, values: Rows): void {
    const keys = this.codec.encode(values, [0]);
    this.values.intern(keys.start, keys.stride, values.count, ids);
    this.lists.add(groups, ids, values.count);
    if (this.lists.used > this.compactAt) this.compact();
  }

  seal(): void {
    this.values.freeBuckets();
  }

  merge(groups: Int32Array, other: DistinctState): void {
    const newIds = new Int32Array(other.values.size);
    this.values.addAll(other.values, (first, ids) => newIds.set(ids, first));
    const theirs = ValueLists.of(other.lists);
    groups.forEach((group, index) => {
      const list = theirs.gather(index);
      renumber(list, theirs.lengthOf(index), newIds);
      this.lists.addAll(group, list, theirs.lengthOf(index));
    });
  }

  report(groups: Int32Array, figures: Rows): void {
    groups.forEach((group, row) =>
      storeInteger(cellOf(figures, row, 0), this.countIn(this.lists.gather(group), group))
    );
  }

  /** Drops the repeats from a group's gathered list, and returns its new length. */
  private countIn(list: Uint32Array, group: number): number {
    if (this.marks.length < this.values.size) {
      free(this.marks);
      this.marks = touched(newArray(Int32Array, this.values.size));
    }
    return dropRepeats(list, this.lists.lengthOf(group), this.marks, ++this.stamp | 0);
  }

  private compact(): void {
    const compacted = new ValueLists<Uint32Array>(new Uint32Array(0));
    compacted.reserve(this.groups);
    for (let group = 0; group < this.groups; group++) {
      const list = this.lists.gather(group);
      compacted.addAll(group, list, this.countIn(list, group));
    }
    this.lists.free();
    this.lists = compacted;
    this.compactAt = Math.max(LEAST_TO_COMPACT, compacted.used * GROWTH_TO_COMPACT);
  }
}

export const UNIQ: Aggregate = {
  syntax: "UNIQ:Column",
  help: "The exact number of distinct values.",
  figures: ["uniq"],
  typeFor: () => "L",
  needsNumbers: false,
  isHolistic: true,
  start: ({ type }) => new Distinct(type),
};
