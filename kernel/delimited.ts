// The scanner for CSV and its kin. It first indexes the separators outside quotes, 64 bytes at a
// time, and then fills rows from the index. It stops before a record with irregular quoting.
import { CARRIAGE_RETURN, QUOTE, SPACE, TAB } from "./ascii";
import { addRow, Batch, isBlankText, rejectRow, setSlice, withoutReturns } from "./batch";
import { findByte, maskOf } from "./search";

/** DOS ends a text file with this byte. */
const END_OF_FILE: u8 = 0x1a;

/** Written by core/formats/delimited/reader.ts. */
@unmanaged
export class Dialect {
  separator!: u32;
  newline!: u32;
  /** The quote, or -1 where nothing is quoted. */
  quote!: i32;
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
  /** Set here: where the text that it can handle ends. */
  regularEnd!: usize;
  skipsEmptyRows!: u32;
  padsShortRows!: u32;
  /** For the lenient dialect: the limit on a field's length, which is otherwise 0. */
  longestField!: u32;
  skipsSpaces!: u32;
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

/**
 * Looks into quotes that do not stand at the edge of a field. `opening` marks those that open in the
 * middle of one, and `trailing` the bytes after those that close there. Doubled quotes and a CR before
 * the line end are in order; anything else ends the regular text.
 */
function inspectQuotes(dialect: Dialect, at: usize, opening: u64, trailing: u64): void {
  if ((opening & trailing) != 0) dialect.hasDoubledQuotes = 1;
  for (let odd = opening ^ trailing; odd != 0; odd &= odd - 1) {
    const next = at + u32(ctz(odd));
    if (load<u8>(next) == CARRIAGE_RETURN && load<u8>(next, 1) == dialect.newline) continue;
    dialect.regularEnd = min(dialect.regularEnd, next);
    return;
  }
}

/**
 * Indexes the separators and line ends of about `wanted` records, and returns how many it found.
 * It works in whole steps, so the last of them may end past `regularEnd`, and do not count.
 */
export function indexRecords(dialect: Dialect, from: usize, wanted: u32): u32 {
  const separator = i8x16.splat(dialect.separator as i8);
  const newline = i8x16.splat(dialect.newline as i8);
  const quote = i8x16.splat(dialect.quote as i8);
  const quoting: u64 = dialect.quote < 0 ? 0 : ~u64(0);
  const lastRecordEnd = dialect.recordEnds + wanted * 4;
  let recordEnd = dialect.recordEnds;
  // The index starts with the byte before the first field, so every field lies between two entries.
  store<u32>(dialect.index, from - 1);
  let slot = dialect.index + 4;
  // What the last byte of the previous 64 was. `inQuotes` is all ones or all zeros.
  let inQuotes: u64 = 0;
  let afterBreak: u64 = 1;
  let afterClosing: u64 = 0;

  for (let at = from, end = dialect.regularEnd; at < end; at += 64) {
    let lineEnds = maskOf(at, newline);
    let breaks = maskOf(at, separator) | lineEnds;
    const quotes = maskOf(at, quote) & quoting;
    const fieldStarts = breaks + breaks + afterBreak;
    // Nearly always the quotes that start a field open, and the others close and end one. Then one
    // subtraction marks the bytes between them, and its edges show whether that was so.
    let closing = quotes & ~fieldStarts;
    let inside = closing - (quotes ^ closing) + inQuotes;
    const misplaced = (inside ^ (inside + inside - inQuotes) ^ quotes) | (closing & inside);
    if ((misplaced | ((closing + closing + afterClosing) & ~breaks)) != 0) {
      inside = prefixXor(quotes) ^ inQuotes;
      closing = quotes & ~inside;
      inspectQuotes(
        dialect,
        at,
        quotes & inside & ~fieldStarts,
        (closing + closing + afterClosing) & ~breaks,
      );
      end = dialect.regularEnd;
    }
    inQuotes = u64(i64(inside) >> 63);
    afterBreak = breaks >> 63;
    afterClosing = closing >> 63;
    breaks &= ~inside;
    lineEnds &= breaks;

    // Writing a fixed number of entries, wanted or not, spares branches that cannot be predicted.
    let rest = listFour(listFour(breaks, at, slot), at, slot + 16);
    for (let out = slot + 32; rest != 0; out += 16) rest = listFour(rest, at, out);
    do {
      const others = lineEnds & (lineEnds - 1);
      store<u32>(recordEnd, slot + u32(popcnt(breaks & ((lineEnds ^ others) - 1))) * 4);
      recordEnd += u32(lineEnds != 0) * 4;
      lineEnds = others;
    } while (lineEnds != 0);
    slot += u32(popcnt(breaks)) * 4;

    if (recordEnd >= lastRecordEnd) break;
  }
  return min(u32(recordEnd - dialect.recordEnds) >> 2, wanted);
}

/** Points the cells of a row at its fields, whose separators are in the index from `first` on. */
function pickFields(
  row: usize,
  first: usize,
  textEnd: usize,
  pick: usize,
  picksEnd: usize,
  quote: i32,
): void {
  for (; pick < picksEnd; pick += 8) {
    const entry = first + load<u32>(pick) * 4;
    const start = load<u32>(entry) + 1;
    const quotes = u32(i32(load<u8>(start)) == quote);
    setSlice(row + load<u32>(pick, 4), start + quotes, min(load<u32>(entry, 4), textEnd) - quotes);
  }
}

/** Whether some fields hold nothing but blanks and empty quotes. `quote` is 256 if there is none. */
export function isEmptyRow(at: usize, end: usize, separator: u32, quote: u32): bool {
  for (; at < end; at++) {
    const byte = load<u8>(at);
    if (byte == quote && load<u8>(at, 1) == quote && load<u8>(at, 2) != quote) at++;
    else if (byte != separator && byte != SPACE && byte != TAB && byte != END_OF_FILE) return false;
  }
  return true;
}

/** Fills the row of a record with the wrong number of fields, if the dialect lets it pass. */
function pickUneven(
  dialect: Dialect,
  row: usize,
  first: usize,
  fields: u32,
  textEnd: usize,
  quote: u32,
): bool {
  if (fields < dialect.leastFields) {
    if (!dialect.padsShortRows) return false;
  } else {
    const extra = load<u32>(first + dialect.leastFields * 4) + 1;
    const isEmpty = isEmptyRow(extra, textEnd, dialect.separator, quote);
    if (!dialect.skipsEmptyRows || !isEmpty) return false;
  }
  for (let pick = dialect.picks; pick < dialect.picks + dialect.pickCount * 8; pick += 8) {
    if (load<u32>(pick) < fields) pickFields(row, first, textEnd, pick, pick + 8, quote);
    else setSlice(row + load<u32>(pick, 4), 0, 0);
  }
  return true;
}

/** Whether the lenient dialect reads the record between two entries of the index as any other does. */
function isPlainRecord(dialect: Dialect, first: usize, last: usize): bool {
  const start = load<u32>(first) + 1;
  const lineEnd = load<u32>(last);
  const textEnd = lineEnd - u32(load<u8>(lineEnd - 1) == CARRIAGE_RETURN);
  if (u32(last - first) >> 2 != dialect.leastFields || textEnd <= start) return false;
  if (textEnd - start > dialect.longestField) return false;
  for (let entry = first; entry < last && dialect.skipsSpaces; entry += 4) {
    if (load<u8>(load<u32>(entry), 1) == SPACE) return false;
  }
  return findByte(CARRIAGE_RETURN, start, textEnd) == textEnd;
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
  dialect.hasDoubledQuotes = 0;
  // Every byte may be a separator, and the last step writes past the last of them.
  dialect.regularEnd = min(end, from + dialect.indexSize - 80);
  const recordsEnd = dialect.recordEnds +
    indexRecords(dialect, from, batch.capacity - batch.count) * 4;
  const regularEnd = dialect.regularEnd;
  const leastFields = dialect.leastFields;
  const extraFields = dialect.mostFields - leastFields;
  const picks = dialect.picks;
  const picksEnd = picks + dialect.pickCount * 8;
  const quote = dialect.quote;
  let first = dialect.index;

  for (let record = dialect.recordEnds; record < recordsEnd; record += 4) {
    const last = load<u32>(record) as usize;
    const lineEnd = load<u32>(last) as usize;
    if (lineEnd >= regularEnd) break;
    if (from >= stop) break;
    if (dialect.longestField != 0 && !isPlainRecord(dialect, first, last)) break;
    const textEnd = withoutReturns(from, lineEnd);
    const isSkipped = dialect.skipsEmptyRows
      ? isEmptyRow(from, textEnd, dialect.separator, quote)
      : textEnd == from && !dialect.keepsBlankLines;
    if (!isSkipped) {
      const row = addRow(batch, from);
      const fields = u32(last - first) >> 2;
      if (fields - leastFields <= extraFields) {
        pickFields(row, first, textEnd, picks, picksEnd, quote);
      } else if (fields == 1 && isBlankText(from, textEnd)) batch.count--;
      else if (!pickUneven(dialect, row, first, fields, textEnd, quote)) rejectRow(batch, fields);
    }
    first = last;
    from = lineEnd + 1;
  }
  return from;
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
