/** Statistics as bytes, for raw results and for the way from a worker. */
import type { CountedValue, Distinct } from "./distinct.ts";
import type { Excerpt } from "./excerpt.ts";
import { SKETCH_SIZE } from "./sketch.ts";
import {
  type ColumnStatistics,
  type Spread,
  type Statistics,
  type Tally,
  TALLY_COUNT,
} from "./statistics.ts";

/** What is kept of a column. */
const Form = { nothing: 0, values: 1, sketch: 2 } as const;

export class Packer {
  private content = new Uint8Array(1024);
  private view = new DataView(this.content.buffer);
  private size = 0;

  number(value: number): void {
    const at = this.extend(8);
    this.view.setFloat64(at, value, true);
  }

  key(value: bigint): void {
    const at = this.extend(8);
    this.view.setBigUint64(at, value, true);
  }

  bytes(value: Uint8Array): void {
    this.number(value.length);
    const at = this.extend(value.length);
    this.content.set(value, at);
  }

  list<Item>(items: readonly Item[], pack: (item: Item) => void): void {
    this.number(items.length);
    for (const item of items) pack(item);
  }

  finish(): Uint8Array {
    return this.content.subarray(0, this.size);
  }

  private extend(more: number): number {
    this.size += more;
    if (this.size > this.content.length) {
      this.content = new Uint8Array(this.content.buffer.transfer(2 * this.size));
      this.view = new DataView(this.content.buffer);
    }
    return this.size - more;
  }
}

/** Reading past the end throws a RangeError. The bytes that it gives are parts of its own. */
export class Unpacker {
  private readonly view: DataView;
  private at = 0;

  constructor(private readonly content: Uint8Array) {
    this.view = new DataView(content.buffer, content.byteOffset, content.length);
  }

  number(): number {
    const value = this.view.getFloat64((this.at += 8) - 8, true);
    if (!Number.isSafeInteger(value) || value < 0) throw new RangeError();
    return value;
  }

  key(): bigint {
    return this.view.getBigUint64((this.at += 8) - 8, true);
  }

  bytes(): Uint8Array {
    const length = this.number();
    if (this.at + length > this.content.length) throw new RangeError();
    return this.content.subarray(this.at, this.at += length);
  }

  list<Item>(unpack: () => Item): Item[] {
    const items = [];
    for (let left = this.number(); left > 0; left--) items.push(unpack());
    return items;
  }
}

function packSpread(out: Packer, { count, sum, least, most }: Spread): void {
  for (const value of [count, sum, least, most]) out.number(value);
}

function unpackSpread(from: Unpacker): Spread {
  return { count: from.number(), sum: from.number(), least: from.number(), most: from.number() };
}

/** `figure` is a sample's record, or a value's count. */
function packExcerpt(out: Packer, { hash, length, text }: Excerpt, figure: number): void {
  out.key(hash);
  out.number(length);
  out.bytes(text);
  out.number(figure);
}

function unpackExcerpt(from: Unpacker): Excerpt {
  return { hash: from.key(), length: from.number(), text: from.bytes() };
}

function packColumn(out: Packer, column: ColumnStatistics | undefined): void {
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

function unpackColumn(from: Unpacker): ColumnStatistics | undefined {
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
  out: Packer,
  { lengths, widths, columns, sample }: Statistics,
): void {
  packSpread(out, lengths);
  packSpread(out, widths);
  out.list(columns, (column) => packColumn(out, column));
  out.number(sample.level);
  out.bytes(sample.rows);
}

export function unpackStatistics(from: Unpacker): Statistics {
  return {
    lengths: unpackSpread(from),
    widths: unpackSpread(from),
    columns: from.list(() => unpackColumn(from)),
    sample: { level: from.number(), rows: from.bytes() },
  };
}
