// The scanner for lines whose fields have their own separators or widths, as web logs do. It finds
// the lines of a batch first, and then takes each step on all of them.
import { BACKSLASH, CARRIAGE_RETURN, SPACE } from "./ascii";
import {
  Batch,
  countLines,
  isBlankText,
  rejectEarlierRow,
  setSlice,
  sliceOf,
  withoutReturns,
} from "./batch";
import { findPattern, maskOf, sameBytes } from "./search";

/** A field and the separator after it. Written by core/formats/_delimited/divided.ts. */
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
  /** Whether the steps are those that web_lines.ts knows. */
  isWebLog!: u32;
}

const MOST_ROWS: u32 = 1024;
/** The line ends found, with room for those of one more step. */
const LINE_ENDS = memory.data((MOST_ROWS + 65) * 4, 16);
/** For each new row, the slice of its line that the steps so far have left. A bad row's is `SPENT`. */
export const RESTS = memory.data(MOST_ROWS * 8, 16);
export const SPENT: u64 = 1;

export function stepOf(grammar: Grammar, index: u32): Step {
  return changetype<Step>(grammar.steps + index * offsetof<Step>());
}

function isEscaped(fieldStart: usize, at: usize): bool {
  let first = at;
  while (load<u8>(first - 1) == BACKSLASH && first > fieldStart) first--;
  return ((at - first) & 1) != 0;
}

/** Where the field that starts at `start` ends, or -1 if the line does not fit the step. */
export function fieldEnd(step: Step, start: usize, end: usize): isize {
  const length = step.separatorLength;
  if (step.width >= 0) {
    const after = start + step.width;
    return after + length <= end && sameBytes(after, step.separator, length) ? after : -1;
  }
  if (length == 0) return end;
  if (length > end - start) return -1;
  let found = findPattern(step.separator, length, start, end);
  while (step.escapes && found >= 0 && isEscaped(start, found)) {
    found = findPattern(step.separator, length, found + 1, end);
  }
  return found;
}

/** Whether one line fits all the steps. */
function fits(grammar: Grammar, start: usize, end: usize): bool {
  for (let index: u32 = 0; index < grammar.stepCount; index++) {
    const step = stepOf(grammar, index);
    const stop = fieldEnd(step, start, end);
    if (stop < 0) return false;
    start = stop + step.separatorLength;
  }
  return !grammar.refusesExtra || start == end;
}

/** Lists up to `wanted` line ends before `end`, or a few more, and returns the end of the list. */
function listLineEnds(newline: u32, from: usize, end: usize, wanted: u32): usize {
  const sought = i8x16.splat(newline as i8);
  let out = LINE_ENDS;
  for (let at = from; at < end && out < LINE_ENDS + wanted * 4; at += 64) {
    let hits = maskOf(at, sought);
    // Writing one entry, wanted or not, spares a branch that cannot be predicted.
    store<u32>(out, at + u32(ctz(hits)));
    out += u32(hits != 0) * 4;
    for (hits &= hits - 1; hits != 0; hits &= hits - 1, out += 4) {
      store<u32>(out, at + u32(ctz(hits)));
    }
  }
  return out;
}

/**
 * Notes the lines from `from` on, whose ends are listed from `entry` to `listEnd`, while they plainly
 * hold a record. Returns how many it took.
 */
function addPlainLines(
  from: usize,
  entry: usize,
  listEnd: usize,
  directive: i32,
  starts: usize,
  rest: usize,
): u32 {
  const first = entry;
  for (; entry < listEnd; entry += 4, starts += 4, rest += 8) {
    const initial = load<u8>(from);
    if (initial <= SPACE) break;
    if (i32(initial) == directive) break;
    const lineEnd = load<u32>(entry);
    if (lineEnd == from) break;
    const textEnd = lineEnd - u32(load<u8>(lineEnd - 1) == CARRIAGE_RETURN);
    if (load<u8>(textEnd - 1) == CARRIAGE_RETURN) break;
    store<u32>(starts, from);
    store<u64>(rest, sliceOf(from, textEnd));
    from = lineEnd + 1;
  }
  return u32(entry - first) >> 2;
}

/**
 * Starts a row for each line that is a record, and returns the address after them. It stops before a
 * line that starts with the byte `directive`, and after `most` lines.
 */
export function addLines(
  grammar: Grammar,
  batch: Batch,
  from: usize,
  stop: usize,
  end: usize,
  directive: i32 = -1,
  most: u32 = MOST_ROWS,
): usize {
  const room = min(batch.capacity - batch.count, most);
  let listEnd = min(listLineEnds(grammar.newline, from, end, room), LINE_ENDS + room * 4);
  while (listEnd > LINE_ENDS && load<u32>(listEnd - 4) >= end) listEnd -= 4;
  while (listEnd > LINE_ENDS + 4 && load<u32>(listEnd - 8) + 1 >= stop) listEnd -= 4;
  const starts = batch.starts + batch.count * 4;
  let added: u32 = 0;
  let entry = LINE_ENDS;
  for (; entry < listEnd && from < stop; entry += 4) {
    const plain = addPlainLines(
      from,
      entry,
      listEnd,
      directive,
      starts + added * 4,
      RESTS + added * 8,
    );
    added += plain;
    entry += plain * 4;
    if (plain > 0) from = load<u32>(entry - 4) + 1;
    if (entry == listEnd) break;
    const start = from;
    if (i32(load<u8>(start)) == directive) break;
    from = load<u32>(entry) + 1;
    const textEnd = withoutReturns(start, from - 1);
    if (textEnd == start && !grammar.keepsBlankLines) continue;
    if (isBlankText(start, textEnd) && !fits(grammar, start, textEnd)) continue;
    store<u32>(starts + added * 4, start);
    setSlice(RESTS + added++ * 8, start, textEnd);
  }
  batch.count += added;
  countLines(batch, u32(entry - LINE_ENDS) >> 2);
  return from;
}

/**
 * Applies a step to the line remainders from `rest` on, while its separator lies within 32 bytes.
 * Returns the remainder that it stopped at. The separator has 1 to 3 bytes.
 */
function takeNearFields(
  step: Step,
  rest: usize,
  restsEnd: usize,
  cell: usize,
  stride: usize,
): usize {
  const length = step.separatorLength;
  const head = v128.load8_splat(step.separator);
  const middle = load<u8>(step.separator + (length >> 1));
  const tail = v128.load8_splat(step.separator + length - 1);
  const escape = step.escapes ? i32(BACKSLASH) : -1;
  for (; rest < restsEnd; rest += 8, cell += stride) {
    const start = load<u32>(rest);
    const last = start + length - 1;
    const near = v128.and(i8x16.eq(v128.load(start), head), i8x16.eq(v128.load(last), tail));
    const far = v128.and(i8x16.eq(v128.load(start, 16), head), i8x16.eq(v128.load(last, 16), tail));
    const hits = i8x16.bitmask(near) | (i8x16.bitmask(far) << 16);
    const found = start + ctz(hits);
    if (hits == 0 || found + length > load<u32>(rest, 4)) break;
    if (load<u8>(found + (length >> 1)) != middle || i32(load<u8>(found - 1)) == escape) break;
    store<u64>(cell, sliceOf(start, found));
    store<u32>(rest, found + length);
  }
  return rest;
}

/** Where the fields go that no column wants. */
const UNWANTED = memory.data(8, 8);

/** Takes one step on the rows from `firstRow` on. */
export function takeStep(grammar: Grammar, index: u32, batch: Batch, firstRow: u32): void {
  const step = stepOf(grammar, index);
  const cells = step.cell < 0 ? UNWANTED : batch.cells + firstRow * batch.stride + step.cell;
  const stride = step.cell < 0 ? 0 : batch.stride;
  const count = batch.count - firstRow;
  const mayBeNear = step.width < 0 && step.separatorLength - 1 < 3;
  for (let row: u32 = 0; row < count; row++) {
    if (mayBeNear) {
      row = u32(
        takeNearFields(step, RESTS + row * 8, RESTS + count * 8, cells + row * stride, stride) -
          RESTS,
      ) >> 3;
      if (row == count) break;
    }
    const rest = RESTS + row * 8;
    if (load<u64>(rest) == SPENT) continue;
    const stop = fieldEnd(step, load<u32>(rest), load<u32>(rest, 4));
    if (stop < 0) {
      rejectEarlierRow(batch, firstRow + row, index);
      store<u64>(rest, SPENT);
    } else {
      setSlice(cells + row * stride, load<u32>(rest), stop);
      store<u32>(rest, stop + step.separatorLength);
    }
  }
}

/** Takes every step on the rows from `firstRow` on. A fault's number is that of the step that failed. */
export function takeSteps(grammar: Grammar, batch: Batch, firstRow: u32): void {
  for (let index: u32 = 0; index < grammar.stepCount; index++) {
    const step = stepOf(grammar, index);
    const isIdle = step.width < 0 && step.separatorLength == 0 && step.cell < 0;
    if (!isIdle || grammar.refusesExtra) takeStep(grammar, index, batch, firstRow);
  }
  for (let row = firstRow; row < batch.count && grammar.refusesExtra; row++) {
    const rest = RESTS + (row - firstRow) * 8;
    if (load<u32>(rest) < load<u32>(rest, 4)) rejectEarlierRow(batch, row, grammar.stepCount);
  }
}
