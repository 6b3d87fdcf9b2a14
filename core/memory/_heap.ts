/**
 * The heap: one WebAssembly memory per thread, which holds input, rows, computed strings and
 * output. A string is two addresses in it, so JavaScript and the kernel work on the same bytes and
 * nothing is allocated per row.
 *
 * It has its full size from the start, so its views never move. Only touched pages use memory.
 */
import { Exit, ToolError } from "../messages/mod.ts";

const PAGE_SIZE = 65536;
/** Just under 2 GB, so that every address is a positive 32-bit integer. */
const PAGES = 32767;
/** The kernel's own tables lie below this address. */
const FIRST_FREE = 2 * PAGE_SIZE;
/** Code may read or overwrite this many bytes past an allocation, to work a vector at a time. */
export const SLACK = 128;

export const memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
export const bytes = new Uint8Array(memory.buffer);
/** The heap as 32-bit integers: index it with `address >> 2`. */
export const words = new Int32Array(memory.buffer);
/** The heap as doubles: index it with `address >> 3`. */
export const doubles = new Float64Array(memory.buffer);
/** The heap for unaligned reads and writes. */
export const view = new DataView(memory.buffer);

/** A piece of the heap, aligned to 64 bytes. Its contents start out undefined. */
export interface Region {
  readonly start: number;
  readonly size: number;
}

const released = new Map<number, Region[]>();
let top = FIRST_FREE;

/** Takes a region of at least `size` bytes. */
export function allocate(size: number): Region {
  const rounded = 2 ** Math.ceil(Math.log2(Math.max(size, 64)));
  const reused = released.get(rounded)?.pop();
  if (reused !== undefined) return reused;
  if (top + rounded + SLACK > bytes.length) {
    throw new ToolError(Exit.memory, "out of memory: the records in work need more than 2 GB");
  }
  // V8 would keep a power as a float, and with it every address that is computed from this one.
  const region = { start: top, size: rounded | 0 };
  top += region.size + SLACK;
  return region;
}

/** Gives a region back for reuse. */
export function release(region: Region): void {
  const list = released.get(region.size);
  if (list === undefined) released.set(region.size, [region]);
  else list.push(region);
}

/** `region` if it holds `size` bytes, or else a larger one with its first `keep` bytes. */
export function enlarge(region: Region, size: number, keep = 0): Region {
  if (size <= region.size) return region;
  const larger = allocate(size);
  bytes.copyWithin(larger.start, region.start, region.start + keep);
  release(region);
  return larger;
}

/** Puts a table of 32-bit integers on the heap, for the kernel to read. */
export function placeWords(values: readonly number[]): Region {
  const region = allocate(values.length * 4);
  words.set(values, region.start >> 2);
  return region;
}

/** What a 32-bit field takes. A wider one takes its bits as a bigint. */
export type Word = number | boolean;
/** The size of a struct of the kernel, and the byte offset of each field. */
export type Struct<Values> = Record<keyof Values | "sizeof", number> & { values?: Values };

export function writeStruct<Values>(struct: Struct<Values>, at: number, values: NoInfer<Values>) {
  for (const name in values) {
    const value = values[name];
    if (typeof value === "bigint") view.setBigUint64(at + struct[name], value, true);
    else words[(at + struct[name]) >> 2] = Number(value);
  }
}

/** Puts one struct on the heap, or an array of them. */
export function placeStructs<Values>(struct: Struct<Values>, list: NoInfer<Values>[]): Region {
  const region = allocate(list.length * struct.sizeof);
  list.forEach((values, index) =>
    writeStruct(struct, region.start + index * struct.sizeof, values)
  );
  return region;
}

/** Puts bytes on the heap. */
export function placeBytes(content: Uint8Array): Region {
  const region = allocate(content.length);
  bytes.set(content, region.start);
  return region;
}
