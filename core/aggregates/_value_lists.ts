/**
 * A list of numbers for each group, all in one array. A list is a chain of chunks that grow in size. So
 * the threads sort values into groups as they read, and a list is later gathered with few cache misses.
 */
import { arrayLike, free, grown, warmed } from "../keys/mod.ts";
import { Exit, ToolError } from "../messages/mod.ts";

type Numbers = Float64Array | Uint32Array;

/** For each group: where the values of its newest chunk start and end, and where its room ends. */
const START = 0;
const END = 1;
const LIMIT = 2;
/** The number of values in its other chunks. */
const EARLIER = 3;
const FIELDS = 4;

/** Before a chunk's values stand the start and the end of those of the chunk before it. */
const HEADER = 2;
const LEAST_CHUNK = 2;
const MOST_CHUNK = 510;
/** The ends of this many lists stay in the cache. */
const MOST_CACHED_GROUPS = 2048;
const MOST_VALUES = 2 ** 31 - 1;

export interface ListState<Array extends Numbers> {
  readonly heads: Int32Array;
  readonly values: Array;
}

export class ValueLists<Array extends Numbers> {
  private gathered: Array;
  /** Lists of other threads that are read where they lie. `places` has one more than each group's id there. */
  private adopted: { lists: ValueLists<Array>; places: Int32Array }[] = [];
  /** How much of `values` the chunks take. */
  used = 0;

  constructor(private values: Array, private heads: Int32Array = new Int32Array(0)) {
    this.gathered = arrayLike(values, 0);
  }

  /** Lists that can only be read. */
  static of<Array extends Numbers>({ values, heads }: ListState<Array>): ValueLists<Array> {
    return new ValueLists(values, heads);
  }

  get state(): ListState<Array> {
    for (const { lists, places } of this.adopted.splice(0)) {
      places.forEach((place, group) => {
        if (place > 0) this.addAll(group, lists.gather(place - 1), lists.lengthOf(place - 1));
      });
    }
    return { heads: this.heads, values: this.values.subarray(0, this.used) as Array };
  }

  reserve(groups: number): void {
    this.heads = grown(this.heads, groups * FIELDS);
  }

  /** Adds one value to each of `count` groups. */
  add(groups: Int32Array, numbers: Numbers | Int32Array, count: number): void {
    const { heads } = this;
    if (heads.length > MOST_CACHED_GROUPS * FIELDS) this.warmEnds(groups, count);
    for (let row = 0; row < count; row++) {
      const at = groups[row] * FIELDS;
      if (heads[at + END] === heads[at + LIMIT]) this.addChunk(at, 0);
      this.values[heads[at + END]++] = numbers[row];
    }
  }

  /** Adds the first `count` of `numbers` to one group. */
  addAll(group: number, numbers: Array, count: number): void {
    const { heads } = this;
    const at = group * FIELDS;
    if (heads[at + END] + count > heads[at + LIMIT]) this.addChunk(at, count);
    copy(numbers, 0, count, this.values, heads[at + END]);
    heads[at + END] += count;
  }

  /** Adds other lists without a copy. Their group `i` is `groups[i]` here. */
  adopt(groups: Int32Array, other: ListState<Array>): void {
    const places = new Int32Array(groups.reduce((most, group) => Math.max(most, group + 1), 0));
    groups.forEach((group, index) => places[group] = index + 1);
    this.adopted.push({ lists: ValueLists.of(other), places });
  }

  lengthOf(group: number): number {
    const at = group * FIELDS;
    let length = this.heads[at + EARLIER] + this.heads[at + END] - this.heads[at + START];
    for (const { lists, places } of this.adopted) {
      if (places[group] > 0) length += lists.lengthOf(places[group] - 1);
    }
    return length;
  }

  /** An array that starts with a group's values, in no order. It is the caller's until the next call. */
  gather(group: number): Array {
    const gathered = this.gathered = grown(this.gathered, this.lengthOf(group));
    let out = this.copyOwn(group, gathered, 0);
    for (const { lists, places } of this.adopted) {
      if (places[group] > 0) out = lists.copyOwn(places[group] - 1, gathered, out);
    }
    return gathered;
  }

  private copyOwn(group: number, gathered: Array, out: number): number {
    const { values, heads } = this;
    let start = heads[group * FIELDS + START];
    let end = heads[group * FIELDS + END];
    while (start > 0) {
      copy(values, start, end, gathered, out);
      out += end - start;
      end = values[start - 1] | 0;
      start = values[start - HEADER] | 0;
    }
    return out;
  }

  free(): void {
    for (const array of [this.values, this.heads, this.gathered]) free(array);
  }

  /** Brings the ends of some lists into the cache, so that their misses overlap. */
  private warmEnds(groups: Int32Array, count: number): void {
    const { heads, values } = this;
    if (values.length === 0) return;
    let sum = 0;
    for (let row = 0; row < count; row++) {
      sum |= values[Math.min(heads[groups[row] * FIELDS + END], values.length - 1)];
    }
    warmed[0] = sum;
  }

  private addChunk(at: number, least: number): void {
    const { heads } = this;
    const earlier = heads[at + EARLIER] += heads[at + END] - heads[at + START];
    const start = this.used + HEADER;
    this.used = start + (least || Math.min(Math.max(earlier, LEAST_CHUNK), MOST_CHUNK));
    if (this.used > MOST_VALUES) {
      throw new ToolError(Exit.memory, "too many values for an exact percentile or distinct count");
    }
    this.values = grown(this.values, this.used);
    this.values[start - HEADER] = heads[at + START];
    this.values[start - 1] = heads[at + END];
    heads[at + START] = heads[at + END] = start;
    heads[at + LIMIT] = this.used;
  }
}

/** From this length on, a copy by the runtime repays the view that it needs. */
const LEAST_BULK_COPY = 64;

function copy(source: Numbers, start: number, end: number, target: Numbers, out: number): void {
  if (end - start >= LEAST_BULK_COPY) return target.set(source.subarray(start, end), out);
  while (start < end) target[out++] = source[start++];
}
