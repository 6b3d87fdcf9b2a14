/** The distinct values of a column: each with its count while they are few, and a sketch after that. */
import {
  allocate,
  bytes,
  DISTINCT,
  EXCERPT_SIZE,
  type Region,
  SLOT_SIZE,
  SLOTS_PER_VALUE,
  view,
  words,
  writeStruct,
} from "../memory/mod.ts";
import { type Excerpt, readExcerpt } from "./_excerpt.ts";
import { addToSketch, estimateOf, mergeSketch, SKETCH_SIZE } from "./_sketch.ts";

export interface CountedValue extends Excerpt {
  readonly count: number;
}

export type Distinct = readonly CountedValue[] | Uint8Array;

/** The bits of a slot that lie below its count. */
const KIND_BITS = 8n;

/** How many values a column counts exactly. The far columns of a wide file get less memory. */
function exactLimit(column: number): number {
  return column < 256 ? 1024 : 64;
}

/** Sets up the kernel's `Distinct` at `address`, and returns the regions that it uses. */
export function placeDistinct(address: number, column: number): Region[] {
  const limit = exactLimit(column);
  const slots = allocate(limit * SLOTS_PER_VALUE * SLOT_SIZE);
  const regions = [slots, allocate(limit * EXCERPT_SIZE), allocate(SKETCH_SIZE)];
  bytes.fill(0, slots.start, slots.start + slots.size);
  const [, excerpts, sketch] = regions.map(({ start }) => start);
  writeStruct(DISTINCT, address, { limit, size: 0, slots: slots.start, excerpts, sketch });
  return regions;
}

export function readDistinct(address: number): Distinct {
  const field = (offset: number) => words[(address + offset) >> 2];
  const [size, sketch] = [field(DISTINCT.size), field(DISTINCT.sketch)];
  if (size > field(DISTINCT.limit)) return bytes.slice(sketch, sketch + SKETCH_SIZE);
  const counts = new Map<bigint, number>();
  for (let slot = field(DISTINCT.slots); counts.size < size; slot += SLOT_SIZE) {
    const count = Number(view.getBigUint64(slot + 8, true) >> KIND_BITS);
    if (count > 0) counts.set(view.getBigUint64(slot, true), count);
  }
  return Array.from({ length: size }, (_, value) => {
    const excerpt = readExcerpt(field(DISTINCT.excerpts) + value * EXCERPT_SIZE);
    return { ...excerpt, count: counts.get(excerpt.hash)! };
  });
}

function sketchOf(...parts: Distinct[]): Uint8Array {
  const sketch = new Uint8Array(SKETCH_SIZE);
  for (const part of parts) {
    if (part instanceof Uint8Array) mergeSketch(sketch, part);
    else for (const { hash } of part) addToSketch(sketch, hash);
  }
  return sketch;
}

export function mergeDistinct(first: Distinct, second: Distinct, column: number): Distinct {
  if (first instanceof Uint8Array || second instanceof Uint8Array) return sketchOf(first, second);
  const values = new Map(first.map((value) => [value.hash, value]));
  for (const value of second) {
    values.set(value.hash, { ...value, count: value.count + (values.get(value.hash)?.count ?? 0) });
  }
  return values.size > exactLimit(column) ? sketchOf(first, second) : [...values.values()];
}

/** The number of distinct values among `rows`. An estimate is kept within what is possible. */
export function distinctCount(distinct: Distinct, column: number, rows: number): number {
  if (!(distinct instanceof Uint8Array)) return distinct.length;
  return Math.min(Math.max(estimateOf(distinct), exactLimit(column) + 1), rows);
}
