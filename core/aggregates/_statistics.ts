/**
 * The sum, mean, deviation and range of one column for each key.
 *
 * The sum is a compensated summation, by Knuth's TwoSum. The deviation follows Welford's method, and
 * is merged by Chan's formula. So both stay accurate however the rows are shared among threads.
 */
import type { Entry } from "../cli/mod.ts";
import { grown } from "../keys/mod.ts";
import { doubles } from "../memory/mod.ts";
import {
  CELL_SIZE,
  cellOf,
  type Column,
  isMissing,
  MOST_ROWS,
  readCell,
  readNumbers,
  type Rows,
  storeMissing,
} from "../values/mod.ts";
import type { Accumulator, Aggregate, Siblings } from "./_aggregate.ts";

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
const figures = new Float64Array(STATISTIC_NAMES.length);

/** The digits of `fmt_g`, the fewest that a report is written with. */
const SHORT_DIGITS = 6;

/** How many of a key's `records` had a value, as far as their sum and mean tell. */
function valueCount(records: number, sum: number, mean: number): number {
  const count = Math.round(sum / mean);
  if (!(count >= 1 && count < records)) return records;
  const isShort = [sum, mean].every((figure) =>
    Number(figure.toPrecision(SHORT_DIGITS)) === figure
  );
  return isShort && records - count < records * 10 ** (1 - SHORT_DIGITS) ? records : count;
}

/** Reports some of `STATISTIC_NAMES`, given by their places. */
class Moments implements Accumulator<Float64Array> {
  private readonly statistics = new Statistics();

  constructor(
    private readonly column: Column,
    private readonly places: readonly number[],
    private readonly siblings: Siblings,
  ) {}

  get state(): Float64Array {
    return this.statistics.state;
  }

  reserve(count: number): void {
    this.statistics.reserve(count);
  }

  add(groups: Int32Array, values: Rows): void {
    this.statistics.add(groups, readNumbers(this.column.type, values, numbers), values.count);
  }

  merge(groups: Int32Array, other: Float64Array): void {
    groups.forEach((id, index) => this.statistics.merge(id, other, index));
  }

  mergeReports(groups: Int32Array, counts: Float64Array, reports: Rows): void {
    for (let row = 0; row < reports.count; row++) {
      const cell = cellOf(reports, row, 0);
      if (isMissing(cell)) continue;
      const mean = this.sibling("avg", cell)!;
      const sum = this.sibling("sum", cell);
      const count = this.sibling("count", cell) ??
        (sum === undefined ? counts[row] : valueCount(counts[row], sum, mean));
      figures[0] = sum ?? mean * count;
      figures[1] = mean;
      this.places.forEach((place, index) => {
        if (place > 1) figures[place] = doubles[(cell >> 3) + index];
      });
      this.statistics.mergeReport(groups[row], count, figures, 0);
    }
  }

  report(groups: Int32Array, reports: Rows): void {
    const { statistics, places } = this;
    groups.forEach((id, row) => {
      statistics.report(id, figures, 0);
      for (let index = 0; index < places.length; index++) {
        const cell = cellOf(reports, row, index);
        if (statistics.countOf(id) === 0) storeMissing(cell);
        else doubles[cell >> 3] = figures[places[index]];
      }
    });
  }

  hidesCount(id: number, count: number): boolean {
    const { statistics, siblings } = this;
    const present = statistics.countOf(id);
    if (present === 0 || present === count || siblings.count !== undefined) return false;
    return siblings.avg !== undefined && (siblings.sum === undefined || statistics.hasZeroSum(id));
  }

  private sibling(name: string, cell: number): number | undefined {
    const sibling = this.siblings[name];
    return sibling && Number(readCell(sibling.type, cell + sibling.offset * CELL_SIZE));
  }
}

function moments(
  ...names: readonly typeof STATISTIC_NAMES[number][]
): Omit<Aggregate, keyof Entry> {
  const places = names.map((name) => STATISTIC_NAMES.indexOf(name));
  return {
    figures: names,
    typeFor: () => "F",
    needsNumbers: true,
    start: (column, siblings) => new Moments(column, places, siblings),
  };
}

export const AVG: Aggregate = { syntax: "AVG:Column", help: "The mean.", ...moments("avg") };

export const STDDEV: Aggregate = {
  syntax: "STDDEV:Column",
  help: "The population standard deviation.",
  mergesWith: "avg",
  ...moments("stddev"),
};

export const STATS: Aggregate = {
  syntax: "STATS:Column",
  help: "The sum, avg, stddev, min and max, all as floats.",
  aliases: ["STAT"],
  ...moments(...STATISTIC_NAMES),
};
