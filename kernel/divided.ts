// The scanner for lines whose fields have their own separators or widths, as web logs do.
import { BACKSLASH } from "./ascii";
import { addRow, Batch, isBlankText, rejectRow, setSlice, withoutReturns } from "./batch";
import { findDistantByte, findPattern, sameBytes } from "./search";

/** A field and the separator after it. Written by core/formats/delimited/divided.ts. */
@unmanaged
export class Step {
  /** The field's length, or -1 if it runs to the separator. */
  width!: i32;
  separator!: usize;
  separatorLength!: usize;
  /** Whether a backslash takes the meaning from the byte after it. */
  escapes!: u32;
  /** The offset of the field's cell, or -1. */
  cell!: i32;
}

@unmanaged
export class Grammar {
  newline!: u32;
  keepsBlankLines!: u32;
  refusesExtra!: u32;
  steps!: usize;
  stepCount!: u32;
}

function isEscaped(fieldStart: usize, at: usize): bool {
  let first = at;
  while (load<u8>(first - 1) == BACKSLASH && first > fieldStart) first--;
  return ((at - first) & 1) != 0;
}

/** `findPattern`, with no call for a short separator within 32 bytes, as most are. */
function findSeparator(separator: usize, length: usize, start: usize, end: usize): isize {
  const head = v128.load8_splat(separator);
  const tail = v128.load8_splat(separator + length - 1);
  const last = start + length - 1;
  const near = v128.and(i8x16.eq(v128.load(start), head), i8x16.eq(v128.load(last), tail));
  const far = v128.and(i8x16.eq(v128.load(start, 16), head), i8x16.eq(v128.load(last, 16), tail));
  const hits = i8x16.bitmask(near) | (i8x16.bitmask(far) << 16);
  const found = start + ctz(hits);
  const isWhole = length <= 2 || (length == 3 && load<u8>(found, 1) == load<u8>(separator, 1));
  if (hits != 0 && isWhole && found + length <= end) return found;
  return findPattern(separator, length, start, end);
}

/** Where the field that starts at `start` ends, or -1 if the line does not fit the step. */
function fieldEnd(step: Step, start: usize, end: usize): isize {
  const length = step.separatorLength;
  if (step.width >= 0) {
    const after = start + step.width;
    return after + length <= end && sameBytes(after, step.separator, length) ? after : -1;
  }
  if (length == 0) return end;
  if (length > end - start) return -1;
  let found = findSeparator(step.separator, length, start, end);
  while (step.escapes && found >= 0 && isEscaped(start, found)) {
    found = findPattern(step.separator, length, found + 1, end);
  }
  return found;
}

/** Fills a row from one line. Returns -1, or the index of the step that the line does not fit. */
function fillRow(grammar: Grammar, row: usize, start: usize, end: usize): i32 {
  for (let index: u32 = 0; index < grammar.stepCount; index++) {
    const step = changetype<Step>(grammar.steps + index * offsetof<Step>());
    const stop = fieldEnd(step, start, end);
    if (stop < 0) return index;
    if (step.cell >= 0) setSlice(row + step.cell, start, stop);
    start = stop + step.separatorLength;
  }
  return grammar.refusesExtra && start < end ? grammar.stepCount : -1;
}

/** Like `scanDelimited`. A fault's number is the index of the step that failed. */
export function scanDivided(
  grammarAt: usize,
  batchAt: usize,
  from: usize,
  stop: usize,
  end: usize,
): usize {
  const grammar = changetype<Grammar>(grammarAt);
  const batch = changetype<Batch>(batchAt);
  while (from < stop && batch.count < batch.capacity) {
    const lineEnd = findDistantByte(grammar.newline, from, end);
    if (lineEnd == end) break;
    const textEnd = withoutReturns(from, lineEnd);
    if (textEnd > from || grammar.keepsBlankLines) {
      const failed = fillRow(grammar, addRow(batch, from), from, textEnd);
      if (failed >= 0 && isBlankText(from, textEnd)) batch.count--;
      else if (failed >= 0) rejectRow(batch, failed);
    }
    from = lineEnd + 1;
  }
  return from;
}
