/** Statistics as bytes, for raw results and for the way from a worker. */
import type { ByteReader, ByteWriter } from "./_byte_stream.ts";
import type { CountedValue, Distinct } from "./_distinct.ts";
import type { Excerpt } from "./_excerpt.ts";
import { SKETCH_SIZE } from "./_sketch.ts";
import {
  type ColumnStatistics,
  type Spread,
  type Statistics,
  type Tally,
  TALLY_COUNT,
} from "./_statistics.ts";

/** What is kept of a column. */
const Form = { nothing: 0, values: 1, sketch: 2 } as const;

function packSpread(out: ByteWriter, { count, sum, least, most }: Spread): void {
  for (const value of [count, sum, least, most]) out.number(value);
}

function unpackSpread(from: ByteReader): Spread {
  return { count: from.number(), sum: from.number(), least: from.number(), most: from.number() };
}

/** `figure` is a sample's record, or a value's count. */
function packExcerpt(out: ByteWriter, { hash, length, text }: Excerpt, figure: number): void {
  out.key(hash);
  out.number(length);
  out.bytes(text);
  out.number(figure);
}

function unpackExcerpt(from: ByteReader): Excerpt {
  return { hash: from.key(), length: from.number(), text: from.bytes() };
}

function packColumn(out: ByteWriter, column: ColumnStatistics | undefined): void {
  if (column === undefined) return out.number(Form.nothing);
  const { lengths, tallies, distinct } = column;
  out.number(distinct instanceof Uint8Array ? Form.sketch : Form.values);
  packSpread(out, lengths);
  for (const { count, lowestKey, highestKey, samples } of tallies) {
    out.number(count);
    out.key(lowestKey);
    out.key(highestKey);
    out.list(samples, (sample) => packExcerpt(out, sample, sample.record));
  }
  if (distinct instanceof Uint8Array) return out.bytes(distinct);
  const inOrder = distinct.toSorted((first, second) => first.hash < second.hash ? -1 : 1);
  out.list(inOrder, (value) => packExcerpt(out, value, value.count));
}

function unpackColumn(from: ByteReader): ColumnStatistics | undefined {
  const form = from.number();
  if (form === Form.nothing) return undefined;
  const lengths = unpackSpread(from);
  const tallies = Array.from({ length: TALLY_COUNT }, (): Tally => ({
    count: from.number(),
    lowestKey: from.key(),
    highestKey: from.key(),
    samples: from.list(() => ({ ...unpackExcerpt(from), record: from.number() })),
  }));
  const distinct: Distinct = form === Form.sketch
    ? from.bytes()
    : from.list((): CountedValue => ({ ...unpackExcerpt(from), count: from.number() }));
  if (form === Form.sketch && distinct.length !== SKETCH_SIZE) throw new RangeError();
  return { lengths, tallies, distinct };
}

export function packStatistics(
  out: ByteWriter,
  { lengths, widths, columns, sample }: Statistics,
): void {
  packSpread(out, lengths);
  packSpread(out, widths);
  out.list(columns, (column) => packColumn(out, column));
  out.number(sample.level);
  out.bytes(sample.rows);
}

export function unpackStatistics(from: ByteReader): Statistics {
  return {
    lengths: unpackSpread(from),
    widths: unpackSpread(from),
    columns: from.list(() => unpackColumn(from)),
    sample: { level: from.number(), rows: from.bytes() },
  };
}
