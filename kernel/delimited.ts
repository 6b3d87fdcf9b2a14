// The scanner for CSV and its kin. It fills rows from the index of separators.ts, and so stops before
// a record with irregular quoting.
import { CARRIAGE_RETURN, QUOTE, SPACE, TAB } from "./ascii";
import {
  addRow,
  Batch,
  endOf,
  isBlankText,
  rejectRow,
  setSlice,
  sliceOf,
  startOf,
  withoutReturns,
} from "./batch";
import { findByte } from "./search";
import { findRecords, listEvenRecords, nextLineEnd } from "./record_ends";
import { Dialect, indexSeparators } from "./separators";

/** DOS ends a text file with this byte. */
const END_OF_FILE: u8 = 0x1a;

const TILE_ROWS: u32 = 48;

/** Added to a slice, this takes a byte from each end. */
const INWARDS: u64 = 0xffffffff00000001;

/**
 * Points `count` cells of a column at one field of as many records. The field's separators are in the
 * index at `entry`, and those of each further record are `size` bytes on.
 */
function pickColumn(
  cell: usize,
  stride: usize,
  count: u32,
  entry: usize,
  size: usize,
  quote: i32,
  mayBeQuoted: bool,
  isLast: bool,
): void {
  for (const cellsEnd = cell + count * stride; cell < cellsEnd; cell += stride, entry += size) {
    let slice = load<u64>(entry) + 1;
    if (isLast) slice = sliceOf(startOf(slice), withoutReturns(startOf(slice), endOf(slice)));
    if (mayBeQuoted) slice += select(INWARDS, 0, i32(load<u8>(startOf(slice))) == quote);
    store<u64>(cell, slice);
  }
}

/** Fills `count` rows from records of `fields` fields each. A missing field is empty. */
function pickTile(
  dialect: Dialect,
  rows: usize,
  stride: usize,
  count: u32,
  first: usize,
  fields: u32,
): void {
  for (let pick = dialect.picks; pick < dialect.picks + dialect.pickCount * 8; pick += 8) {
    const field = load<u32>(pick);
    const cell = rows + load<u32>(pick, 4);
    const entry = first + field * 4;
    const size = fields * 4;
    const quote = dialect.quote;
    // Each case gets a loop of its own, with no test in it.
    if (field >= fields) setSlice(cell, 0, 0);
    else if (field == fields - 1) {
      inline.always(pickColumn(cell, stride, count, entry, size, quote, true, true));
    } else if (dialect.hasQuotes) {
      inline.always(pickColumn(cell, stride, count, entry, size, quote, true, false));
    } else inline.always(pickColumn(cell, stride, count, entry, size, quote, false, false));
  }
}

/** Fills the last `count` rows, so few at a time that their text stays in the fastest cache. */
function pickFields(dialect: Dialect, batch: Batch, count: u32, first: usize, fields: u32): void {
  for (let left = count; left > 0; left -= min(left, TILE_ROWS), first += TILE_ROWS * fields * 4) {
    const rows = batch.cells + (batch.count - left) * batch.stride;
    pickTile(dialect, rows, batch.stride, min(left, TILE_ROWS), first, fields);
  }
}

/** Whether some fields hold nothing but blanks and empty quotes. `quote` is -1 if there is none. */
export function isEmptyRow(at: usize, end: usize, separator: u32, quote: u32): bool {
  for (; at < end; at++) {
    const byte = load<u8>(at);
    if (byte == quote && load<u8>(at, 1) == quote && load<u8>(at, 2) != quote) at++;
    else if (byte != separator && byte != SPACE && byte != TAB && byte != END_OF_FILE) return false;
  }
  return true;
}

/** Whether the dialect lets a record with the wrong number of fields pass. */
function passesUneven(dialect: Dialect, first: usize, fields: u32, textEnd: usize): bool {
  if (fields < dialect.leastFields) return dialect.padsShortRows != 0;
  const extra = load<u32>(first + dialect.leastFields * 4) + 1;
  return dialect.skipsEmptyRows && isEmptyRow(extra, textEnd, dialect.separator, dialect.quote);
}

/** Whether the line from `start` to `textEnd` is no record. */
function isSkipped(dialect: Dialect, start: usize, textEnd: usize): bool {
  if (dialect.skipsEmptyRows) return isEmptyRow(start, textEnd, dialect.separator, dialect.quote);
  return textEnd == start && !dialect.keepsBlankLines;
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

/** Whether any of `count` records, whose addresses are at `starts`, has only empty fields. */
function hasEmptyRow(dialect: Dialect, starts: usize, count: u32, size: usize): bool {
  const separator = dialect.separator;
  const quote = dialect.quote;
  for (let row: u32 = 0; row < count; row++) {
    const start = load<u32>(starts + row * 4);
    const textEnd = withoutReturns(start, load<u32>(dialect.index + (row + 1) * size));
    if (inline.always(isEmptyRow(start, textEnd, separator, quote))) return true;
  }
  return false;
}

/** The usual case, where all records are like the first. Returns the address after them, or 0. */
function addEven(dialect: Dialect, batch: Batch, indexEnd: usize, stop: usize): usize {
  const first = dialect.index;
  const size = nextLineEnd(first, indexEnd, dialect.newline) - first;
  const fields = u32(size) >> 2;
  if (fields < max(dialect.leastFields, 2) || fields > dialect.mostFields) return 0;
  const starts = batch.starts + batch.count * 4;
  let count = listEvenRecords(dialect, indexEnd, size, batch.capacity - batch.count, starts);
  while (count > 0 && load<u32>(starts + count * 4 - 4) >= stop) count--;
  if (count == 0 || (dialect.skipsEmptyRows && hasEmptyRow(dialect, starts, count, size))) return 0;
  batch.count += count;
  batch.lines = count;
  pickFields(dialect, batch, count, first, fields);
  return load<u32>(first + count * size) + 1;
}

/**
 * Starts rows for the records from `record` on, as long as they are `size` bytes of the index each and
 * need no more than their fields picked. Returns how many they are.
 */
function addAlike(
  dialect: Dialect,
  batch: Batch,
  record: usize,
  recordsEnd: usize,
  size: usize,
  stop: usize,
): u32 {
  const needsLook = size == 4 || dialect.skipsEmptyRows || dialect.longestField != 0;
  const starts = batch.starts + batch.count * 4;
  let out = starts;
  for (
    let first = load<u32>(record) - size;
    record < recordsEnd;
    record += 4, first += size, out += 4
  ) {
    const start = load<u32>(first) + 1;
    if (load<u32>(record) != first + size || start >= stop) break;
    if (needsLook) {
      if (dialect.longestField != 0 && !isPlainRecord(dialect, first, first + size)) break;
      if (isSkipped(dialect, start, withoutReturns(start, load<u32>(first + size)))) break;
    }
    store<u32>(out, start);
  }
  const count = u32(out - starts) >> 2;
  batch.count += count;
  return count;
}

/** Deals with a record that `addAlike` leaves. */
function addOdd(dialect: Dialect, batch: Batch, first: usize, fields: u32): void {
  const start = load<u32>(first) + 1;
  const textEnd = withoutReturns(start, load<u32>(first + fields * 4));
  if (isSkipped(dialect, start, textEnd) || (fields == 1 && isBlankText(start, textEnd))) return;
  addRow(batch, start);
  if (passesUneven(dialect, first, fields, textEnd)) pickFields(dialect, batch, 1, first, fields);
  else rejectRow(batch, fields);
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
  const wanted = batch.capacity - batch.count;
  const indexEnd = indexSeparators(dialect, from, end, wanted);
  const next = dialect.longestField != 0 ? 0 : addEven(dialect, batch, indexEnd, stop);
  if (next != 0) return next;

  const recordsEnd = dialect.recordEnds + findRecords(dialect, indexEnd, wanted) * 4;
  let record = dialect.recordEnds;
  let first = dialect.index;

  while (record < recordsEnd && load<u32>(first) + 1 < stop) {
    const last = load<u32>(record) as usize;
    if (dialect.longestField != 0 && !isPlainRecord(dialect, first, last)) break;
    const fields = u32(last - first) >> 2;
    const fits = fields >= dialect.leastFields && fields <= dialect.mostFields;
    const alike = fits ? addAlike(dialect, batch, record, recordsEnd, last - first, stop) : 0;
    if (alike > 0) pickFields(dialect, batch, alike, first, fields);
    else addOdd(dialect, batch, first, fields);
    record += max(alike, 1) * 4;
    first = load<u32>(record - 4);
  }
  if (dialect.hasOneLineEach) batch.lines = u32(record - dialect.recordEnds) >> 2;
  return load<u32>(first) + 1;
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
