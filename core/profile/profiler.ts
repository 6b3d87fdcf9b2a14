/** One thread's share of a profile. The work is done in kernel/profile.ts, on the structures set up here. */
import {
  allocate,
  callbacks,
  doubles,
  enlarge,
  EXCERPT_SIZE,
  kernel,
  Kind,
  MOST_SAMPLES,
  PART_SIZE,
  RECORD_OFFSET,
  type Region,
  release,
  SPREAD,
  TALLIES,
  TALLY,
  view,
  words,
  writeStruct,
} from "../memory/mod.ts";
import type { Consumer } from "../run/mod.ts";
import type { Rows } from "../values/mod.ts";
import { ByteWriter } from "./_byte_stream.ts";
import { placeDistinct, readDistinct } from "./_distinct.ts";
import { readExcerpt } from "./_excerpt.ts";
import { packStatistics } from "./_packing.ts";
import { RowSampler } from "./_row_sample.ts";
import {
  type ColumnStatistics,
  NO_LEAST,
  type Spread,
  type Statistics,
  type Tally,
  TALLY_COUNT,
} from "./_statistics.ts";
import { classify } from "./_value_key.ts";

export interface ProfilePlan {
  /** The positions of the columns to look at, from 0. Default: all. */
  readonly selected?: readonly number[];
}

/** A column is a Spread, a Distinct, its tallies, and then their samples. */
const SAMPLES = TALLIES + TALLY_COUNT * PART_SIZE;
const SAMPLES_SIZE = MOST_SAMPLES * EXCERPT_SIZE;

function placeSpread(address: number): void {
  writeStruct(SPREAD, address, { count: 0n, sum: 0n, least: NO_LEAST, most: 0 });
}

function readSpread(address: number): Spread {
  return {
    count: view.getFloat64(address + SPREAD.count, true),
    sum: view.getFloat64(address + SPREAD.sum, true),
    least: view.getUint32(address + SPREAD.least, true),
    most: view.getUint32(address + SPREAD.most, true),
  };
}

function readTally(column: number, index: number): Tally {
  const address = column + TALLIES + index * PART_SIZE;
  const sampleCount = words[(address + TALLY.sampleCount) >> 2];
  const samples = Array.from({ length: index === Kind.blank ? 0 : sampleCount }, (_, sample) => {
    const excerpt = words[(address + TALLY.samples) >> 2] + sample * EXCERPT_SIZE;
    return { ...readExcerpt(excerpt), record: doubles[(excerpt + RECORD_OFFSET) >> 3] };
  });
  return {
    count: Number(view.getBigUint64(address + TALLY.count, true)),
    lowestKey: view.getBigUint64(address + TALLY.lowestKey, true),
    highestKey: view.getBigUint64(address + TALLY.highestKey, true),
    samples,
  };
}

function readColumn(address: number): ColumnStatistics {
  return {
    lengths: readSpread(address),
    tallies: Array.from({ length: TALLY_COUNT }, (_, index) => readTally(address, index)),
    distinct: readDistinct(address + PART_SIZE),
  };
}

/** Takes ragged rows. */
export class Profiler implements Consumer<Uint8Array> {
  readonly used = new Set<number>();
  private readonly selected?: ReadonlySet<number>;
  private readonly sampler = new RowSampler();
  private readonly totals = allocate(2 * PART_SIZE);
  private readonly regions: Region[] = [];
  /** The address of each of the `width` columns seen so far, or 0 if it is left out. */
  private columns = allocate(0);
  private width = 0;

  constructor({ selected }: ProfilePlan, readonly ordered = false) {
    this.selected = selected && new Set(selected);
    placeSpread(this.totals.start);
    placeSpread(this.totals.start + PART_SIZE);
    callbacks.classify = classify;
  }

  consume(rows: Rows, first: number): undefined {
    for (let row = 0; row < rows.count;) {
      row += kernel.profileRows(
        rows.start + row * rows.stride,
        rows.count - row,
        first + row,
        this.totals.start,
        this.columns.start,
        this.width,
      );
      if (row < rows.count) this.widen(this.width + 1);
    }
    this.sampler.add(rows, first);
  }

  /** Makes sure of the first `width` columns, whether or not any row has them. */
  widen(width: number): void {
    while (this.width < width) this.addColumn();
  }

  take(): [] {
    return [];
  }

  /** A wide file has a million excerpts, which would take minutes to send as so many buffers. */
  summarize(): Uint8Array {
    const out = new ByteWriter();
    packStatistics(out, this.statistics());
    return out.finish();
  }

  statistics(): Statistics {
    const addresses = words.subarray(this.columns.start >> 2).subarray(0, this.width);
    return {
      lengths: readSpread(this.totals.start),
      widths: readSpread(this.totals.start + PART_SIZE),
      columns: Array.from(addresses, (address) => address === 0 ? undefined : readColumn(address)),
      sample: this.sampler.summarize(),
    };
  }

  dispose(): void {
    [this.totals, this.columns, ...this.regions].forEach(release);
  }

  private addColumn(): void {
    const column = this.width++;
    this.columns = enlarge(this.columns, this.width * 4, column * 4);
    const address = this.selected?.has(column) === false ? 0 : this.placeColumn(column);
    words[(this.columns.start >> 2) + column] = address;
  }

  private placeColumn(column: number): number {
    const region = allocate(SAMPLES + TALLY_COUNT * SAMPLES_SIZE);
    const { start } = region;
    placeSpread(start);
    this.regions.push(region, ...placeDistinct(start + PART_SIZE, column));
    for (let index = 0; index < TALLY_COUNT; index++) {
      writeStruct(TALLY, start + TALLIES + index * PART_SIZE, {
        count: 0n,
        lowestKey: 2n ** 64n - 1n,
        highestKey: 0n,
        // Blanks need no samples, so they start with all that they may have.
        sampleCount: index === Kind.blank ? MOST_SAMPLES : 0,
        samples: start + SAMPLES + index * SAMPLES_SIZE,
      });
    }
    return start;
  }
}

export function task(plan: ProfilePlan): Profiler {
  return new Profiler(plan);
}
