/** The percentiles and deviations of aq_cnt, as aggregates of SQL. */
import { percentileOf } from "../../aggregates/mod.ts";
import type { SqlValue } from "../_table.ts";
import { fractionProblem, notNumber, numericValue } from "./arguments.ts";
import type { Aggregate, SqlFunction } from "./define.ts";
import { deviation } from "./deviation.ts";

const FIRST_CAPACITY = 8;
const MEDIAN = 0.5;

function numberOf(value: SqlValue): number {
  const number = numericValue(value);
  if (number === undefined) throw notNumber(value);
  return Number(number);
}

/** Whoever counts percentiles from 0 to 100 gets a message, even for the first of them. */
function percentOf(fraction: SqlValue): number {
  if (numericValue(fraction) === 1n) {
    throw new Error("1 is ambiguous; write 0.01 for the first percentile, or 1.0 for the maximum");
  }
  const problem = fractionProblem(numberOf(fraction));
  if (problem !== undefined) throw new Error(problem);
  // 0.07 * 100 is not quite 7, and would miss a rank that aq_cnt's P7 hits.
  return Number((numberOf(fraction) * 100).toPrecision(15));
}

class Percentile implements Aggregate {
  private values = new Float64Array(FIRST_CAPACITY);
  private count = 0;
  private fraction: SqlValue = null;
  private percent = 0;

  add(value: SqlValue, fraction: SqlValue = MEDIAN): void {
    if (fraction === null) return;
    if (this.fraction === null) [this.fraction, this.percent] = [fraction, percentOf(fraction)];
    if (fraction !== this.fraction) throw new Error("the fraction differs between rows of a group");
    if (value === null) return;
    if (this.count === this.values.length) {
      const larger = new Float64Array(2 * this.count);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.count++] = numberOf(value);
  }

  result(): SqlValue {
    return this.count === 0 ? null : percentileOf(this.values, this.count, this.percent);
  }
}

export const STATISTICS_FUNCTIONS: readonly SqlFunction[] = [
  {
    syntax: "median(Number)",
    help: "An aggregate: the middle value, or the mean of the two in the middle.",
    start: () => new Percentile(),
  },
  {
    syntax: "percentile(Number, Fraction)",
    help:
      "An aggregate: with 0.95, aq_cnt's P95. Fraction is 0 to 1.0; 95, or a bare 1, is refused.",
    start: () => new Percentile(),
  },
  {
    syntax: "stddev_pop(Number)",
    help: "An aggregate: the population standard deviation, as aq_cnt's STDDEV.",
    start: () => deviation(0, numberOf, 1),
  },
  {
    syntax: "stddev_samp(Number)",
    help: "An aggregate: the sample standard deviation, or NULL for fewer than two values.",
    start: () => deviation(1, numberOf, 2),
  },
];
