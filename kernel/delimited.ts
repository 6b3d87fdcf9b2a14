// The scanner for CSV and its kin. It first indexes the separators outside quotes, 64 bytes at a
// time, and then fills rows from the index. It stops before a record with irregular quoting.
import { addRow, Batch, isBlankText, rejectRow, setSlice, withoutReturns } from "./batch";
import { findByte } from "./search";

const QUOTE: u8 = 0x22;
const CARRIAGE_RETURN: u8 = 0x0d;

/** Written by core/formats/delimited.ts. */
@unmanaged
export class Dialect {
  separator!: u32;
  newline!: u32;
  quoted!: u32;
  keepsBlankLines!: u32;
  leastFields!: u32;
  mostFields!: u32;
  /** For each field that is kept, its index and the offset of its cell. */
  picks!: usize;
  pickCount!: u32;
  /** Room for `indexSize` separator addresses, and for the index of each record's last one. */
  index!: usize;
  indexSize!: u32;
  recordEnds!: usize;
  /** Set here: whether any field in the index holds a doubled quote. */
  hasDoubledQuotes!: u32;
}

/** One bit for each of the 64 bytes at `at` that equals `wanted`. */
function maskOf(at: usize, wanted: v128): u64 {
  const low = i8x16.bitmask(i8x16.eq(v128.load(at), wanted)) |
    (i8x16.bitmask(i8x16.eq(v128.load(at, 16), wanted)) << 16);
  const high = i8x16.bitmask(i8x16.eq(v128.load(at, 32), wanted)) |
    (i8x16.bitmask(i8x16.eq(v128.load(at, 48), wanted)) << 16);
  return u64(u32(low)) | (u64(u32(high)) << 32);
}

/** Sets each bit that has an odd number of set bits at or below it. */
function prefixXor(bits: u64): u64 {
  bits ^= bits << 1;
  bits ^= bits << 2;
  bits ^= bits << 4;
  bits ^= bits << 8;
  bits ^= bits << 16;
  return bits ^ (bits << 32);
}

/** Writes the addresses of the lowest four bits, set or not, and returns the other bits. */
function listFour(bits: u64, base: usize, out: usize): u64 {
  store<u32>(out, base + u32(ctz(bits)));
  bits &= bits - 1;
  store<u32>(out, base + u32(ctz(bits)), 4);
  bits &= bits - 1;
  store<u32>(out, base + u32(ctz(bits)), 8);
  bits &= bits - 1;
  store<u32>(out, base + u32(ctz(bits)), 12);
  return bits & (bits - 1);
}

/** Indexes the separators and line ends of about `wanted` records, and returns how many it found. */
function indexRecords(dialect: Dialect, from: usize, end: usize, wanted: u32): u32 {
  const separator = i8x16.splat(dialect.separator as i8);
  const newline = i8x16.splat(dialect.newline as i8);
  const quote = i8x16.splat(QUOTE);
  const quoting: u64 = dialect.quoted ? ~u64(0) : 0;
  const lastSlot = dialect.index + (dialect.indexSize - 72) * 4;
  const recordEnds = dialect.recordEnds;
  // The index starts with the byte before the first field, so every field lies between two entries.
  store<u32>(dialect.index, from - 1);
  let slot = dialect.index + 4;
  let records: u32 = 0;
  // What the last byte of the previous 64 was. `inQuotes` is all ones or all zeros.
  let inQuotes: u64 = 0;
  let afterBreak: u64 = 1;
  let afterClosing: u64 = 0;
  let doubled: u64 = 0;

  for (let at = from; at < end && records < wanted && slot < lastSlot; at += 64) {
    let lineEnds = maskOf(at, newline);
    let breaks = maskOf(at, separator) | lineEnds;
    const quotes = maskOf(at, quote) & quoting;
    const inside = prefixXor(quotes) ^ inQuotes;
    const opening = quotes & inside;
    const closing = quotes & ~inside;
    const pastClosing = (closing << 1) | afterClosing;
    // A quote may open only at the start of a field or after a closing one, and must close at its end.
    let irregular = opening & ~((breaks << 1) | afterBreak | pastClosing);
    let unexplained = pastClosing & ~(breaks | quotes);
    for (; unexplained != 0; unexplained &= unexplained - 1) {
      const next = at + u32(ctz(unexplained));
      const endsLine = load<u8>(next) == CARRIAGE_RETURN && load<u8>(next, 1) == dialect.newline;
      if (!endsLine) irregular |= unexplained & -unexplained;
    }
    doubled |= opening & pastClosing;
    inQuotes = u64(i64(inside) >> 63);
    afterBreak = breaks >> 63;
    afterClosing = closing >> 63;

    breaks &= ~inside;
    if (irregular != 0 || end - at < 64) {
      if (end - at < 64) irregular |= u64(1) << u64(end - at);
      breaks &= (irregular & -irregular) - 1;
      end = at;
    }
    lineEnds &= breaks;

    // Writing a fixed number of entries, wanted or not, spares branches that cannot be predicted.
    let rest = listFour(listFour(breaks, at, slot), at, slot + 16);
    for (let out = slot + 32; rest != 0; out += 16) rest = listFour(rest, at, out);
    do {
      const before = breaks & ((lineEnds & -lineEnds) - 1);
      store<u32>(recordEnds + records * 4, slot + u32(popcnt(before)) * 4);
      records += u32(lineEnds != 0);
      lineEnds &= lineEnds - 1;
    } while (lineEnds != 0);
    slot += u32(popcnt(breaks)) * 4;
  }
  dialect.hasDoubledQuotes = u32(doubled != 0);
  return records;
}

/**
 * Adds rows for the records that start from `from` and before `stop`, and end before `end`. Returns
 * the address of the first record not taken. A fault's number is the record's count of fields.
 */
export function scanDelimited(
  dialectAt: usize,
  batchAt: usize,
  from: usize,
  stop: usize,
  end: usize,
): usize {
  const dialect = changetype<Dialect>(dialectAt);
  const batch = changetype<Batch>(batchAt);
  const room = batch.capacity - batch.count;
  const records = min(indexRecords(dialect, from, end, room), room);
  const quote: u32 = dialect.quoted ? QUOTE : 256;
  const picksEnd = dialect.picks + dialect.pickCount * 8;
  let first = dialect.index;
  let next = from;

  for (let record: u32 = 0; record < records && next < stop; record++) {
    const last = load<u32>(dialect.recordEnds + record * 4) as usize;
    const lineEnd = load<u32>(last) as usize;
    const textEnd = withoutReturns(next, lineEnd);
    if (textEnd > next || dialect.keepsBlankLines) {
      const row = addRow(batch, next);
      const fields = u32(last - first) >> 2;
      if (fields < dialect.leastFields || fields > dialect.mostFields) {
        if (fields == 1 && isBlankText(next, textEnd)) batch.count--;
        else rejectRow(batch, fields);
      } else {
        for (let pick = dialect.picks; pick < picksEnd; pick += 8) {
          const entry = first + load<u32>(pick) * 4;
          const start = load<u32>(entry) + 1;
          const quotes = u32(load<u8>(start) == quote);
          setSlice(
            row + load<u32>(pick, 4),
            start + quotes,
            min(load<u32>(entry, 4), textEnd) - quotes,
          );
        }
      }
    }
    first = last;
    next = lineEnd + 1;
  }
  return next;
}

/** Rewrites the strings that hold doubled quotes at `out`, with single ones. Returns the new `out`. */
export function undoubleQuotes(cell: usize, stride: usize, count: u32, out: usize): usize {
  for (; count > 0; count--, cell += stride) {
    const start = load<u32>(cell) as usize;
    const end = load<u32>(cell, 4) as usize;
    if (findByte(QUOTE, start, end) == end) continue;
    const copy = out;
    for (let at = start; at < end; at += 1 + u32(load<u8>(at) == QUOTE)) {
      store<u8>(out++, load<u8>(at));
    }
    setSlice(cell, copy, out);
  }
  return out;
}
