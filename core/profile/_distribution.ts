/** A column's histogram and commonest values: from its exact counts, or else from the row sample. */
import { Kind, kindOf } from "../formats/mod.ts";
import { encode, scratch } from "../memory/mod.ts";
import type { CountedValue } from "./_distinct.ts";
import { type Excerpt, excerptText } from "./_excerpt.ts";
import { unpackSample } from "./_row_sample.ts";
import { type ColumnSummary, kindsHeld, type Summary } from "./_summary.ts";

export interface Bin {
  readonly from: number;
  /** In a histogram of whole numbers, the last one that is in the bin. */
  readonly to: number;
  /** Its share of the values in the histogram, from 0 to 1. */
  readonly share: number;
}

export interface Histogram {
  readonly bins: readonly Bin[];
  readonly isLogarithmic: boolean;
}

export interface Distribution {
  /** The number of sampled cells that it rests on, if it is not exact. */
  readonly sampled?: number;
  /** Of the values, or in a string column of their lengths. */
  readonly histogram: Histogram;
  /** With their shares of the column's cells. */
  readonly commonest: readonly { readonly text: string; readonly share: number }[];
}

const COMMONEST_COUNT = 5;
/** A value seen less often than this in a sample may be there by chance. */
const LEAST_SAMPLED = 10;
/** Values that crowd into the first bin to this extent are spread by their logarithms. */
const CROWDED_SHARE = 0.9;

interface Point {
  readonly value: number;
  readonly count: number;
}

function countValues(excerpts: readonly Excerpt[]): CountedValue[] {
  const values = new Map<string, CountedValue>();
  for (const excerpt of excerpts) {
    const key = `${excerpt.text.toBase64()} ${excerpt.hash}`;
    values.set(key, { ...excerpt, count: (values.get(key)?.count ?? 0) + 1 });
  }
  return [...values.values()];
}

/** Where a value lies in its column's histogram. NaN if it is blank, or not of the column's type. */
function positionOf({ field: { type } }: ColumnSummary, value: Excerpt): number {
  const text = excerptText(value).replace(/^[ \t]+|[ \t]+$/g, "");
  const mark = scratch.mark();
  const kind = kindOf(scratch.add(encode(text)), scratch.top);
  scratch.release(mark);
  if (!kindsHeld(type).includes(kind)) return NaN;
  if (type === "S") return value.length;
  if (kind !== Kind.address) return Number(text);
  return text.split(".").reduce((address, part) => address * 256 + Number(part), 0);
}

function fillBins(points: readonly Point[], edges: readonly number[], isWhole: boolean): Bin[] {
  const counts = edges.slice(1).map(() => 0);
  const starts = edges.slice(0, -1);
  for (const { value, count } of points) {
    counts[Math.max(starts.findLastIndex((start) => start <= value), 0)] += count;
  }
  const total = counts.reduce((sum, count) => sum + count);
  return counts.map((count, bin) => ({
    from: edges[bin],
    to: edges[bin + 1] - Number(isWhole),
    share: count / total,
  }));
}

function histogramOf(column: ColumnSummary, points: readonly Point[], most: number): Histogram {
  const { field: { type }, lengths, values } = column;
  const range = type === "S" ? lengths : values.range;
  if (range === undefined || points.length === 0) return { bins: [], isLogarithmic: false };
  const isWhole = type !== "F";
  const low = Number(range.least);
  const high = Number(range.most) + Number(isWhole);
  // Dividing first keeps the step finite for any two doubles.
  const step = isWhole ? Math.ceil((high - low) / most) : high / most - low / most;
  const starts = Array.from({ length: most }, (_, bin) => low + bin * step);
  const edgesOf = (starts: number[]) => {
    const inside = starts.filter((at) => at < high);
    return [...new Set([low, ...inside]), high];
  };
  const bins = fillBins(points, edgesOf(starts), isWhole);
  if (low < 0 || high < most * (low + 1) || bins[0].share < CROWDED_SHARE || type === "IP") {
    return { bins, isLogarithmic: false };
  }
  const ratio = ((high + 1) / (low + 1)) ** (1 / most);
  const spread = starts.map((_, bin) => (low + 1) * ratio ** bin - 1).slice(1);
  const edges = edgesOf(isWhole ? spread.map(Math.round) : spread);
  return { bins: fillBins(points, edges, isWhole), isLogarithmic: true };
}

/** The distribution of each column of the summary, in up to `mostBins` bins. */
export function distributionsOf({ profile, columns }: Summary, mostBins: number): Distribution[] {
  const { sample } = profile.statistics;
  const sampledColumns = unpackSample(sample)!;
  return columns.map((column) => {
    const { distinct, index } = column;
    const values = distinct instanceof Uint8Array
      ? countValues(sampledColumns[index] ?? [])
      : distinct;
    const total = values.reduce((sum, { count }) => sum + count, 0);
    const isExact = total === column.lengths.count;
    const points = values.map((value) => ({ value: positionOf(column, value), count: value.count }))
      .filter(({ value }) => Number.isFinite(value));
    const commonest = values.filter(({ count }) => count >= (isExact ? 2 : LEAST_SAMPLED))
      .map((value) => ({ text: excerptText(value), share: value.count / total }))
      .sort((first, second) => second.share - first.share || (first.text < second.text ? -1 : 1))
      .slice(0, COMMONEST_COUNT);
    const histogram = histogramOf(column, points, mostBins);
    return { sampled: isExact ? undefined : total, histogram, commonest };
  });
}
