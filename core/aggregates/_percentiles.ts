/** Exact percentiles, interpolated between ranks. All those of one column share its values. */
import { doubles } from "../memory/mod.ts";
import {
  cellOf,
  type ColumnType,
  MOST_ROWS,
  readNumbers,
  type Rows,
  storeMissing,
} from "../values/mod.ts";
import type { Accumulator, Aggregate } from "./_aggregate.ts";
import { type ListState, ValueLists } from "./_value_lists.ts";

/** A longer range takes its pivot from a sample. */
const LEAST_SAMPLED = 600;

/** Moves the values below `pivot` to the front of a range, without a branch, and returns their end. */
function partition(values: Float64Array, from: number, to: number, pivot: number): number {
  let end = from;
  for (let index = from; index < to; index++) {
    const value = values[index];
    values[index] = values[end];
    values[end] = value;
    end += +(value < pivot);
  }
  return end;
}

/** Like `partition`, for the values that equal `pivot`. */
function partitionEqual(values: Float64Array, from: number, to: number, pivot: number): number {
  let end = from;
  for (let index = from; index < to; index++) {
    const value = values[index];
    values[index] = values[end];
    values[end] = value;
    end += +(value === pivot);
  }
  return end;
}

function anyIndex(from: number, to: number): number {
  return from + Math.floor(Math.random() * (to - from));
}

/** A value whose rank is just off `rank`, towards the middle, as in Floyd and Rivest's selection. */
function pivotFor(values: Float64Array, from: number, to: number, rank: number): number {
  if (to - from < LEAST_SAMPLED) return values[anyIndex(from, to)];
  const size = Math.floor(Math.sqrt(to - from));
  for (let index = from; index < from + size; index++) {
    const other = anyIndex(index, to);
    const value = values[other];
    values[other] = values[index];
    values[index] = value;
  }
  const share = (rank - from) / (to - from);
  const place = from + Math.floor(share * size + Math.sqrt(size) * (share < 0.5 ? 1 : -1));
  select(values, from, from + size, place);
  return values[place];
}

/** Quickselect: puts the value of this rank in its place, with none greater before or less after it. */
function select(values: Float64Array, from: number, to: number, rank: number): void {
  while (to - from > 1) {
    const pivot = pivotFor(values, from, to, rank);
    const end = partition(values, from, to, pivot);
    if (rank < end) {
      to = end;
    } else if (end > from) {
      from = end;
    } else {
      from = partitionEqual(values, from, to, pivot);
      if (rank < from) return;
    }
  }
}

function leastOf(values: Float64Array, from: number, to: number): number {
  let least = Infinity;
  for (let index = from; index < to; index++) if (values[index] < least) least = values[index];
  return least;
}

function hasNan(values: Float64Array, count: number): boolean {
  for (let index = 0; index < count; index++) if (values[index] !== values[index]) return true;
  return false;
}

/** Of the first `count` values, which it reorders. */
export function percentileOf(values: Float64Array, count: number, percent: number): number {
  if (hasNan(values, count)) return NaN;
  const place = (count - 1) * percent;
  const rank = Math.floor(place / 100);
  select(values, 0, count, rank);
  const below = values[rank];
  const share = (place - rank * 100) / 100;
  if (share <= 0) return below + 0;
  const above = leastOf(values, rank + 1, count);
  const gap = above - below;
  return Number.isFinite(gap) ? below + gap * share : below * (1 - share) + above * share;
}

const numbers = new Float64Array(MOST_ROWS);

class Percentile implements Accumulator<ListState<Float64Array>> {
  private readonly lists = new ValueLists<Float64Array>(new Float64Array(0));

  constructor(private readonly type: ColumnType, private readonly percent: number) {}

  get state(): ListState<Float64Array> {
    return this.lists.state;
  }

  reserve(count: number): void {
    this.lists.reserve(count);
  }

  add(groups: Int32Array, values: Rows): void {
    this.lists.add(groups, readNumbers(this.type, values, numbers), values.count);
  }

  merge(groups: Int32Array, other: ListState<Float64Array>): void {
    this.lists.adopt(groups, other);
  }

  report(groups: Int32Array, figures: Rows, percent = this.percent): void {
    groups.forEach((group, row) => {
      const cell = cellOf(figures, row, 0);
      const count = this.lists.lengthOf(group);
      if (count === 0) storeMissing(cell);
      else doubles[cell >> 3] = percentileOf(this.lists.gather(group), count, percent);
    });
  }
}

export function percentile(percent: number, name = `P${percent}`): Aggregate {
  return {
    syntax: `${name}:Column`,
    help:
      "A percentile, from P1 to P99.9. It is exact, and interpolated between the two nearest ranks.",
    figures: [name.toLowerCase()],
    typeFor: () => "F",
    needsNumbers: true,
    isHolistic: true,
    start: ({ type }) => new Percentile(type, percent),
    follow(leader) {
      if (!(leader instanceof Percentile)) return undefined;
      return {
        state: undefined,
        reserve() {},
        add() {},
        merge() {},
        report: (groups, figures) => leader.report(groups, figures, percent),
      };
    },
  };
}

export const MEDIAN: Aggregate = { ...percentile(50, "MEDIAN"), help: "The same as P50." };
