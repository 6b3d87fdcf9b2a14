/** What is known of some rows, as plain data. Every part merges, in any order, to the same result. */
import { KIND_COUNT } from "../formats/mod.ts";
import { BINARY, MOST_SAMPLES, PADDED } from "../memory/mod.ts";
import { type Distinct, mergeDistinct } from "./_distinct.ts";
import type { Excerpt } from "./_excerpt.ts";
import { type RowSample, RowSampler } from "./_row_sample.ts";

/** Some sizes. With a count of zero, `least` is `NO_LEAST`. */
export interface Spread {
  readonly count: number;
  readonly sum: number;
  readonly least: number;
  readonly most: number;
}

export const NO_LEAST = 2 ** 32 - 1;

export interface Sample extends Excerpt {
  /** The number of the record that first held it. */
  readonly record: number;
}

/** The cells of one kind. With no key among them, the lowest is above the highest. */
export interface Tally {
  readonly count: number;
  readonly lowestKey: bigint;
  readonly highestKey: bigint;
  /** The first distinct values. */
  readonly samples: readonly Sample[];
}

export { BINARY, MOST_SAMPLES, PADDED };
export const TALLY_COUNT = BINARY + 1;

export interface ColumnStatistics {
  readonly lengths: Spread;
  /** One for each `Kind`, then `PADDED` and `BINARY`. */
  readonly tallies: readonly Tally[];
  readonly distinct: Distinct;
}

export interface Statistics {
  /** The lengths of the records, with their line ends. */
  readonly lengths: Spread;
  /** Their numbers of fields. */
  readonly widths: Spread;
  /** By position. There is nothing for a column that was not selected. */
  readonly columns: readonly (ColumnStatistics | undefined)[];
  readonly sample: RowSample;
}

function mergeSpreads(first: Spread, second: Spread): Spread {
  return {
    count: first.count + second.count,
    sum: first.sum + second.sum,
    least: Math.min(first.least, second.least),
    most: Math.max(first.most, second.most),
  };
}

/** The earliest distinct samples. */
export function firstSamples(samples: readonly Sample[], most = MOST_SAMPLES): Sample[] {
  return samples.toSorted((first, second) => first.record - second.record)
    .filter(({ hash }, index, all) => all.findIndex((other) => other.hash === hash) === index)
    .slice(0, most);
}

function mergeTallies(first: Tally, second: Tally, index: number): Tally {
  return {
    count: first.count + second.count,
    lowestKey: first.lowestKey < second.lowestKey ? first.lowestKey : second.lowestKey,
    highestKey: first.highestKey > second.highestKey ? first.highestKey : second.highestKey,
    samples: firstSamples(
      [...first.samples, ...second.samples],
      index >= KIND_COUNT ? 1 : undefined,
    ),
  };
}

export function mergeStatistics(first: Statistics, second: Statistics): Statistics {
  const sampler = new RowSampler();
  sampler.merge(first.sample);
  sampler.merge(second.sample);
  const length = Math.max(first.columns.length, second.columns.length);
  const columns = Array.from({ length }, (_, column) => {
    const [one, other] = [first.columns[column], second.columns[column]];
    if (one === undefined || other === undefined) return one ?? other;
    return {
      lengths: mergeSpreads(one.lengths, other.lengths),
      tallies: one.tallies.map((tally, index) => mergeTallies(tally, other.tallies[index], index)),
      distinct: mergeDistinct(one.distinct, other.distinct, column),
    };
  });
  return {
    lengths: mergeSpreads(first.lengths, second.lengths),
    widths: mergeSpreads(first.widths, second.widths),
    columns,
    sample: sampler.summarize(),
  };
}

/** The statistics of the same rows, had `records` records come before them. */
export function movedBy(statistics: Statistics, records: number): Statistics {
  const move = (tally: Tally) => ({
    ...tally,
    samples: tally.samples.map((sample) => ({ ...sample, record: sample.record + records })),
  });
  const columns = statistics.columns.map((column) =>
    column && { ...column, tallies: column.tallies.map(move) }
  );
  return { ...statistics, columns };
}
