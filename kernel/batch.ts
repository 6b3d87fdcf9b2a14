// The batch that a scanner fills. `Batch.lend` in core/formats/_batch.ts writes these fields.
import { CARRIAGE_RETURN, SPACE, TAB } from "./ascii";

@unmanaged
export class Batch {
  cells!: usize;
  stride!: usize;
  /** For each row, the address of its record's text. */
  starts!: usize;
  capacity!: u32;
  count!: u32;
  /** For each bad record, its row and a number that tells what is wrong. */
  faults!: usize;
  faultCount!: u32;
  /** The line ends in the text that the scanner has taken. It stays -1 if they were not counted. */
  lines!: i32;
}

/** Starts a row for the record at `record`, and returns the address of its cells. */
export function addRow(batch: Batch, record: usize): usize {
  const row = batch.count++;
  store<u32>(batch.starts + row * 4, record);
  return batch.cells + row * batch.stride;
}

export function countLines(batch: Batch, lines: u32): void {
  batch.lines = max(batch.lines, 0) + lines;
}

export function rejectEarlierRow(batch: Batch, row: u32, detail: u32): void {
  const fault = batch.faults + batch.faultCount++ * 8;
  store<u32>(fault, row);
  store<u32>(fault, detail, 4);
}

/** Marks the last row as bad. */
export function rejectRow(batch: Batch, detail: u32): void {
  rejectEarlierRow(batch, batch.count - 1, detail);
}

/** A cell of text as one value, with its start in the low half. */
export function sliceOf(start: usize, end: usize): u64 {
  return u64(start) | (u64(end) << 32);
}

export function startOf(slice: u64): usize {
  return slice as usize;
}

export function endOf(slice: u64): usize {
  return (slice >> 32) as usize;
}

export function lengthOf(slice: u64): usize {
  return ((slice >> 32) - slice) as usize;
}

export function setSlice(cell: usize, start: usize, end: usize): void {
  store<u32>(cell, start);
  store<u32>(cell, end, 4);
}

/** The end of a line's text, without the carriage returns before its line feed. */
export function withoutReturns(start: usize, end: usize): usize {
  while (load<u8>(end - 1) == CARRIAGE_RETURN && end > start) end--;
  return end;
}

/** Whether a range holds only spaces and tabs. Such a line is skipped, not refused. */
export function isBlankText(start: usize, end: usize): bool {
  while (start < end && (load<u8>(start) == SPACE || load<u8>(start) == TAB)) start++;
  return start == end;
}
