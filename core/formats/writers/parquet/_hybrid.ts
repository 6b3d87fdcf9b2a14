/** Parquet's hybrid of run-length encoding and bit-packing, for values of up to 16 bits. */
import { bytes } from "../../../memory/mod.ts";

/** Values are packed in groups of this many. */
const GROUP = 8;
/** The header of a packed run of up to this many groups is one byte. */
const MOST_GROUPS = 63;
/** A shorter repeat saves too little for the two headers that it costs. */
const SHORTEST_RUN = 16;
const LONGEST_HEADER = 5;

/** The most bytes that `count` values of `width` bits take. */
export function hybridRoom(count: number, width: number): number {
  return Math.ceil(count / GROUP) * (width + 2) + LONGEST_HEADER;
}

/** Writes `count` times one value at `out`, and returns the end. */
export function putRun(value: number, count: number, width: number, out: number): number {
  let header = count << 1;
  for (; header >= 0x80; header >>>= 7) bytes[out++] = header | 0x80;
  bytes[out++] = header;
  for (let bit = 0; bit < width; bit += 8) bytes[out++] = value >> bit;
  return out;
}

/** Packs the values from `from` to `to`. The last group is filled up with zeros. */
function putPacked(
  values: Int32Array,
  from: number,
  to: number,
  width: number,
  out: number,
): number {
  const groups = Math.ceil((to - from) / GROUP);
  bytes[out++] = groups << 1 | 1;
  const end = out + groups * width;
  let pending = 0;
  for (let index = from, bits = 0; index < to; index++) {
    pending |= values[index] << bits;
    bits += width;
    // At most 23 bits are pending. Writing two bytes in any case spares a branch.
    bytes[out] = pending;
    bytes[out + 1] = pending >> 8;
    out += bits >> 3;
    pending >>= bits & ~7;
    bits &= 7;
  }
  for (; out < end; pending = 0) bytes[out++] = pending;
  return end;
}

/** How often the value at `from` is there in a row. */
function runLength(values: Int32Array, from: number): number {
  let to = from + 1;
  while (to < values.length && values[to] === values[from]) to++;
  return to - from;
}

/** Writes values of `width` bits at `out`, and returns the end. */
export function putHybrid(values: Int32Array, width: number, out: number): number {
  for (let from = 0; from < values.length;) {
    const limit = Math.min(values.length, from + MOST_GROUPS * GROUP);
    let to = from;
    while (to < limit && runLength(values, to) < SHORTEST_RUN) to = Math.min(to + GROUP, limit);
    if (to > from) {
      out = putPacked(values, from, to, width, out);
    } else {
      to = from + runLength(values, from);
      out = putRun(values[from], to - from, width, out);
    }
    from = to;
  }
  return out;
}
