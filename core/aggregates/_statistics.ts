/**
 * The sum, mean, deviation and range of one column for each key.
 *
 * The sum is a compensated summation, by Knuth's TwoSum. The deviation follows Welford's method, and
 * is merged by Chan's formula. So both stay accurate however the rows are shared among threads.
 */
import { grown } from "../keys/mod.ts";
import { doubles } from "../memory/mod.ts";
import {
  CELL_SIZE,
  cellOf,
  type Column,
  hasMissing,
  isMissing,
  MOST_ROWS,
  readNumbers,
  type Rows,
  storeMissing,
} from "../values/mod.ts";
import type { Accumulator, Aggregate } from "./_aggregate.ts";

const SUM = 0;
const SUM_ERROR = 1;
/** The mean is kept as its distance from the key's first value, where a double has digits to spare. */
const ORIGIN = 2;
const MEAN = 3;
/** The sum of the squared distances from the mean. */
const SQUARES = 4;
const LEAST = 5;
const MOST = 6;
const COUNT = 7;
const FIELDS = 8;

const STATISTIC_NAMES = ["sum", "avg", "stddev", "min", "max"] as const;

/** TwoSum: adds to a sum, and returns what rounding lost. */
function addExactly(state: Float64Array, at: number, value: number): number {
  const before = state[at + SUM];
  const sum = state[at + SUM] = before + value;
  const taken = sum - before;
  return (before - (sum - taken)) + (value - taken);
}

export class Statistics {
  state = new Float64Array(FIELDS);

  reserve(keys: number): void {
    this.state = grown(this.state, keys * FIELDS);
  }

  /** Adds one value to each of `count` keys. */
  add(ids: Int32Array, values: Float64Array, count: number): void {
    const { state } = this;
    for (let row = 0; row < count; row++) {
      const at = ids[row] * FIELDS;
      const value = values[row];
      const seen = ++state[at + COUNT];
      if (seen === 1) state[at + ORIGIN] = state[at + LEAST] = state[at + MOST] = value;
      state[at + SUM_ERROR] += addExactly(state, at, value);
      const distance = value - state[at + ORIGIN] - state[at + MEAN];
      const step = distance / seen;
      state[at + MEAN] += step;
      state[at + SQUARES] += distance * (distance - step);
      if (value < state[at + LEAST] || value !== value) state[at + LEAST] = value;
      if (value > state[at + MOST] || value !== value) state[at + MOST] = value;
    }
  }

  /** Adds the values that key `otherId` of another `state` has seen. */
  merge(id: number, other: Float64Array, otherId: number): void {
    const { state } = this;
    const at = id * FIELDS;
    const from = otherId * FIELDS;
    const mine = state[at + COUNT];
    const theirs = other[from + COUNT];
    if (theirs === 0) return;
    if (mine === 0) {
      for (let field = 0; field < FIELDS; field++) state[at + field] = other[from + field];
      return;
    }
    const total = state[at + COUNT] = mine + theirs;
    const distance = (other[from + ORIGIN] - state[at + ORIGIN]) +
      (other[from + MEAN] - state[at + MEAN]);
    state[at + SUM_ERROR] += addExactly(state, at, other[from + SUM]) + other[from + SUM_ERROR];
    state[at + MEAN] += distance * theirs / total;
    state[at + SQUARES] += other[from + SQUARES] + distance * distance * mine * theirs / total;
    state[at + LEAST] = Math.min(state[at + LEAST], other[from + LEAST]);
    state[at + MOST] = Math.max(state[at + MOST], other[from + MOST]);
  }

  countOf(id: number): number {
    return this.state[id * FIELDS + COUNT];
  }

  hasZeroSum(id: number): boolean {
    return this.state[id * FIELDS + SUM] + this.state[id * FIELDS + SUM_ERROR] === 0;
  }

  private readonly reported = new Float64Array(FIELDS);

  /** Adds `count` values that `figures` sums up from index `first` on, as `report` writes them. */
  mergeReport(id: number, count: number, figures: Float64Array, first: number): void {
    const { reported } = this;
    reported[SUM] = figures[first];
    reported[ORIGIN] = figures[first + 1];
    reported[SQUARES] = figures[first + 2] ** 2 * count;
    reported[LEAST] = figures[first + 3];
    reported[MOST] = figures[first + 4];
    reported[COUNT] = count;
    this.merge(id, reported, 0);
  }

  /** Writes the figures of a key, in the order of `STATISTIC_NAMES`, from index `first` on. */
  report(id: number, figures: Float64Array, first: number): void {
    const { state } = this;
    const at = id * FIELDS;
    const count = state[at + COUNT] || 1;
    const sum = Number.isFinite(state[at + SUM])
      ? state[at + SUM] + state[at + SUM_ERROR]
      : state[at + SUM];
    figures[first] = sum;
    figures[first + 1] = sum / count;
    figures[first + 2] = Math.sqrt(state[at + SQUARES] / count);
    figures[first + 3] = state[at + LEAST] + 0;
    figures[first + 4] = state[at + MOST] + 0;
  }
}

const numbers = new Float64Array(MOST_ROWS);
const presentGroups = new Int32Array(MOST_ROWS);

function addPresent(
  statistics: Statistics,
  column: Column,
  groups: Int32Array,
  values: Rows,
): void {
  readNumbers(column.type, values, numbers);
  if (!column.isNullable || !hasMissing(values)) {
    return statistics.add(groups, numbers, values.count);
  }
  let count = 0;
  for (let row = 0; row < values.count; row++) {
    if (isMissing(cellOf(values, row, 0))) continue;
    presentGroups[count] = groups[row];
    numbers[count++] = numbers[row];
  }
  statistics.add(presentGroups, numbers, count);
}

/** The digits of `fmt_g`, the fewest that a report is written with. */
const SHORT_DIGITS = 6;

/** How many of a key's `records` had a value. A report tells that only through its sum and mean. */
function valueCount(records: number, sum: number, mean: number): number {
  const count = Math.round(sum / mean);
  if (!(count >= 1 && count < records)) return records;
  const isShort = [sum, mean].every((figure) =>
    Number(figure.toPrecision(SHORT_DIGITS)) === figure
  );
  return isShort && records - count < records * 10 ** (1 - SHORT_DIGITS) ? records : count;
}

export const STATS: Aggregate = {
  syntax: "STATS:Column",
  help: "The sum, avg, stddev, min and max of a column of numbers.",
  aliases: ["STAT"],
  figures: STATISTIC_NAMES.map((name) => ({ name, type: "F" })),
  needsNumbers: true,
  start(column): Accumulator<Float64Array> {
    const statistics = new Statistics();
    return {
      get state() {
        return statistics.state;
      },
      reserve: (count) => statistics.reserve(count),
      add: (groups, values) => addPresent(statistics, column, groups, values),
      merge: (groups, other) => groups.forEach((id, index) => statistics.merge(id, other, index)),
      mergeReports(groups, counts, figures) {
        for (let row = 0; row < figures.count; row++) {
          const cell = cellOf(figures, row, 0);
          if (isMissing(cell)) continue;
          const count = valueCount(counts[row], doubles[cell >> 3], doubles[(cell >> 3) + 1]);
          statistics.mergeReport(groups[row], count, doubles, cell >> 3);
        }
      },
      report: (groups, figures) =>
        groups.forEach((id, row) => {
          const cell = cellOf(figures, row, 0);
          if (statistics.countOf(id) > 0) return statistics.report(id, doubles, cell >> 3);
          STATISTIC_NAMES.forEach((_, figure) => storeMissing(cell + figure * CELL_SIZE));
        }),
      hidesCount(id, count) {
        const present = statistics.countOf(id);
        return present > 0 && present < count && statistics.hasZeroSum(id);
      },
    };
  },
};
