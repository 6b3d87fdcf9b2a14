// Delimited records with any number of fields. core/formats/_ragged.ts describes the rows.
import { addRow, Batch, rejectRow, setSlice, withoutReturns } from "./batch";
import { isEmptyRow } from "./delimited";
import { findRecords } from "./record_ends";
import { Dialect, indexSeparators } from "./separators";

const DIALECT = memory.data(offsetof<Dialect>());

/** The end of the list of records that `indexRagged` found. */
let recordsEnd: usize = 0;
let cellsEnd: usize = 0;

/** Finds up to `wanted` records for `scanRagged`, and returns how many fields they have in all. */
export function indexRagged(
  separator: u32,
  newline: u32,
  quote: i32,
  index: usize,
  indexSize: u32,
  recordEnds: usize,
  from: usize,
  end: usize,
  wanted: u32,
): u32 {
  const dialect = changetype<Dialect>(DIALECT);
  dialect.separator = separator;
  dialect.newline = newline;
  dialect.quote = quote;
  dialect.index = index;
  dialect.recordEnds = recordEnds;
  dialect.indexSize = indexSize;
  const indexEnd = indexSeparators(dialect, from, end, wanted);
  recordsEnd = recordEnds + findRecords(dialect, indexEnd, wanted) * 4;
  return recordsEnd == recordEnds ? 0 : u32(load<u32>(recordsEnd - 4) - index) >> 2;
}

/** The end of the cells that `scanRagged` wrote. */
export function raggedCellsEnd(): usize {
  return cellsEnd;
}

export function raggedHasDoubledQuotes(): bool {
  return changetype<Dialect>(DIALECT).hasDoubledQuotes != 0;
}

/**
 * Adds rows for the indexed records that start before `stop`, with their cells from `out` on.
 * Returns the address of the first record not taken. A fault is a record with too many fields, and
 * one of empty fields is skipped.
 */
export function scanRagged(batchAt: usize, stop: usize, mostFields: u32, out: usize): usize {
  const dialect = changetype<Dialect>(DIALECT);
  const batch = changetype<Batch>(batchAt);
  const quote = dialect.quote as u32;
  let entry = dialect.index;
  let from = (load<u32>(entry) + 1) as usize;

  for (let record = dialect.recordEnds; record < recordsEnd && from < stop; record += 4) {
    const last = load<u32>(record) as usize;
    const lineEnd = load<u32>(last) as usize;
    const textEnd = withoutReturns(from, lineEnd);
    const fields = u32(last - entry) >> 2;
    if (!isEmptyRow(from, textEnd, dialect.separator, quote)) {
      const row = addRow(batch, from);
      setSlice(row, from, lineEnd + 1);
      setSlice(row + 8, out, out + fields * 8);
      if (fields > mostFields) rejectRow(batch, fields);
      for (; entry < last; entry += 4, out += 8) {
        const start = load<u32>(entry) + 1;
        const quotes = u32(load<u8>(start) == quote);
        setSlice(out, start + quotes, min(load<u32>(entry, 4), textEnd) - quotes);
      }
    }
    entry = last;
    from = lineEnd + 1;
  }
  cellsEnd = out;
  return from;
}
