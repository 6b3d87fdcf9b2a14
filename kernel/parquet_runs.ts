// Parquet's packed integers: the hybrid of repeated and bit-packed runs, and delta blocks.

/** A place in hybrid runs, which hold levels, dictionary indexes and booleans. */
@unmanaged
export class Runs {
  /** The header of the next run. */
  next!: usize;
  end!: usize;
  /** The bits of each value, up to 32. */
  width!: u32;
  /** The values left in this run. */
  left!: u32;
  /** The start of its packed values, or 0 if it repeats `value`. */
  packed!: usize;
  /** In a packed run, the offset in bits of the next value. */
  value!: u32;
}

/** Where the last varint ended. It is past `end` if that one was cut short. */
let afterVarint: usize = 0;

function readVarint(at: usize, end: usize): u64 {
  let value: u64 = 0;
  afterVarint = end + 1;
  for (let shift: u64 = 0; at < end && shift < 64; shift += 7) {
    const byte = load<u8>(at++);
    value |= u64(byte & 0x7f) << shift;
    if (byte >= 0x80) continue;
    afterVarint = at;
    break;
  }
  return value;
}

function readZigzag(at: usize, end: usize): u64 {
  const value = readVarint(at, end);
  return (value >> 1) ^ -(value & 1);
}

function startRun(runs: Runs): bool {
  const header = u32(readVarint(runs.next, runs.end));
  const at = afterVarint;
  if (at > runs.end) return false;
  const width = u64(runs.width);
  if (header & 1) {
    // Some writers leave out the padding of the last group of eight.
    const size = min(u64(header >> 1) * width, u64(runs.end - at));
    runs.left = width == 0 ? header >> 1 << 3 : u32(size * 8 / width);
    runs.packed = at;
    runs.value = 0;
    runs.next = at + usize(size);
  } else {
    const size = (width + 7) >> 3;
    runs.left = header >> 1;
    runs.packed = 0;
    runs.value = u32(load<u64>(at) & ((1 << size * 8) - 1));
    runs.next = at + usize(size);
  }
  return runs.next <= runs.end;
}

/** Writes the next `count` values at `out`, 32 bits each. False if there are too few. */
export function readRuns(runsAt: usize, count: u32, out: usize): bool {
  const runs = changetype<Runs>(runsAt);
  const width = runs.width;
  const mask = (u64(1) << width) - 1;
  while (count > 0) {
    if (runs.left == 0 && !startRun(runs)) return false;
    const taken = min(count, runs.left);
    const end = out + taken * 4;
    const packed = runs.packed;
    let value = runs.value;
    if (packed == 0) {
      for (; out < end; out += 4) store<u32>(out, value);
    } else {
      for (; out < end; out += 4, value += width) {
        store<u32>(out, u32((load<u64>(packed + (value >> 3)) >> (value & 7)) & mask));
      }
      runs.value = value;
    }
    runs.left -= taken;
    count -= taken;
  }
  return true;
}

/** Moves past the next `count` values if one run shows them all to be `value`. */
export function skipRepeats(runsAt: usize, count: u32, value: u32): bool {
  const runs = changetype<Runs>(runsAt);
  if (runs.left == 0 && !startRun(runs)) {
    runs.left = 0;
    return false;
  }
  if (runs.packed != 0 || runs.value != value || runs.left < count) return false;
  runs.left -= count;
  return true;
}

/** The number of values in the delta blocks at `from`. */
export function countDeltas(from: usize, end: usize): u32 {
  readVarint(from, end);
  readVarint(afterVarint, end);
  return u32(readVarint(afterVarint, end));
}

function unpackWide(packed: usize, bit: u64, width: u64): u64 {
  const at = packed + usize(bit >> 3);
  const shift = bit & 7;
  const bits = (load<u64>(at) >> shift) | (u64(load<u8>(at, 8)) << 1 << (63 - shift));
  return width == 64 ? bits : bits & ((1 << width) - 1);
}

/** Writes all the values of delta blocks at `out`, 64 bits each. Returns their end, or 0 if damaged. */
export function readDeltas(from: usize, end: usize, out: usize): usize {
  const blockSize = u32(readVarint(from, end));
  const miniblocks = u32(readVarint(afterVarint, end));
  let left = u32(readVarint(afterVarint, end));
  let value = readZigzag(afterVarint, end);
  from = afterVarint;
  if (from > end || miniblocks == 0 || blockSize < miniblocks) return 0;
  if (left == 0) return from;
  const miniblockSize = blockSize / miniblocks;
  store<u64>(out, value);
  for (left--; left > 0;) {
    const least = readZigzag(from, end);
    const widths = afterVarint;
    if (widths > end || miniblocks > end - widths) return 0;
    from = widths + miniblocks;
    for (let miniblock: u32 = 0; miniblock < miniblocks && left > 0; miniblock++) {
      const width = u64(load<u8>(widths + miniblock));
      const taken = min(left, miniblockSize);
      if (width > 64 || taken * width > u64(end - from) * 8) return 0;
      for (let index: u32 = 0; index < taken; index++) {
        value += least + unpackWide(from, index * width, width);
        store<u64>(out += 8, value);
      }
      left -= taken;
      from += usize(min(miniblockSize * width >> 3, u64(end - from)));
    }
  }
  return from;
}
