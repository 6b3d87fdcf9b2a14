// The scanner for logs whose lines fit one of several templates. The first template is taken a step
// at a time on all lines, as in divided.ts. The lines that it refuses try each template in turn.
import { COMMA, QUOTE, SPACE } from "./ascii";
import { Batch, rejectEarlierRow, setSlice, withoutReturns } from "./batch";
import { fieldEnd, Grammar, RESTS, SPENT, Step, stepOf, takeStep } from "./divided";
import { findByte, findEither } from "./search";

/** What a field gives where it is a list with commas. */
export const enum ListPart {
  None,
  Whole,
  First,
}

/** What the field of a step must look like. Written by core/formats/_logs/template_splitter.ts. */
@unmanaged
export class Guard {
  /** The least value of each of the field's first 16 bytes, and then the greatest; or 0. */
  ranges!: usize;
  /** A byte that may not come before the separator, or -1. */
  forbidden!: i32;
  list!: ListPart;
  /** How many bytes of the separator belong to the field. */
  kept!: u32;
}

@unmanaged
export class Template {
  grammar!: usize;
  guards!: usize;
}

function guardOf(template: Template, index: u32): Guard {
  return changetype<Guard>(template.guards + index * offsetof<Guard>());
}

function isInRanges(ranges: usize, at: usize): bool {
  const text = v128.load(at);
  const clamped = i8x16.min_u(i8x16.max_u(text, v128.load(ranges)), v128.load(ranges, 16));
  return i8x16.all_true(i8x16.eq(text, clamped));
}

/** The first byte of a step's separator, or else `byte`. */
function closerOf(step: Step, byte: u32): u32 {
  return step.separatorLength > 0 ? u32(load<u8>(step.separator)) : byte;
}

/** Whether `byte` comes before `closer` in a range. */
function holds(byte: u32, closer: u32, start: usize, end: usize): bool {
  const found = inline.always(findEither(byte, closer, start, end));
  return found < end && u32(load<u8>(found)) == byte;
}

/** The first line remainder from `rest` on that does not start within `ranges`. */
function findOutOfRanges(ranges: usize, rest: usize, restsEnd: usize): usize {
  const least = v128.load(ranges);
  const greatest = v128.load(ranges, 16);
  for (; rest < restsEnd; rest += 8) {
    const text = v128.load(load<u32>(rest));
    if (v128.any_true(v128.or(i8x16.sub_sat_u(least, text), i8x16.sub_sat_u(text, greatest)))) {
      break;
    }
  }
  return rest;
}

/** The first line remainder from `rest` on whose first 16 bytes do not show `closer` before `byte`. */
function findUnclosed(byte: u32, closer: u32, rest: usize, restsEnd: usize): usize {
  const forbidden = i8x16.splat(byte as i8);
  const closing = i8x16.splat(closer as i8);
  for (; rest < restsEnd; rest += 8) {
    const start = load<u32>(rest);
    const text = v128.load(start);
    const closed = min(
      u32(ctz(i8x16.bitmask(i8x16.eq(text, closing)))),
      load<u32>(rest, 4) - start,
    );
    if (closed > u32(ctz(i8x16.bitmask(i8x16.eq(text, forbidden)) | 0x10000))) break;
    if (byte == closer && start + closed < load<u32>(rest, 4)) break;
  }
  return rest;
}

function refuse(rest: usize, batch: Batch, firstRow: u32, fault: u32): void {
  if (load<u64>(rest) == SPENT) return;
  rejectEarlierRow(batch, firstRow + (u32(rest - RESTS) >> 3), fault);
  store<u64>(rest, SPENT);
}

/** Refuses the rows whose next field does not pass its guard, or is a list. */
function applyGuard(guard: Guard, step: Step, batch: Batch, firstRow: u32, fault: u32): void {
  const restsEnd = RESTS + (batch.count - firstRow) * 8;
  for (let rest = RESTS; guard.ranges != 0 && rest < restsEnd; rest += 8) {
    rest = findOutOfRanges(guard.ranges, rest, restsEnd);
    if (rest < restsEnd) refuse(rest, batch, firstRow, fault);
  }
  const forbidden = guard.list != ListPart.None ? i32(COMMA) : guard.forbidden;
  const closer = closerOf(step, forbidden);
  for (let rest = RESTS; forbidden >= 0 && rest < restsEnd; rest += 8) {
    rest = findUnclosed(forbidden, closer, rest, restsEnd);
    if (rest < restsEnd && holds(forbidden, closer, load<u32>(rest), load<u32>(rest, 4))) {
      refuse(rest, batch, firstRow, fault);
    }
  }
}

/** Like `fieldEnd`, but passes over a separator that is inside a list or before the wrong text. */
function guardedEnd(step: Step, guard: Guard, nextRanges: usize, start: usize, end: usize): isize {
  const length = step.separatorLength;
  let stop = fieldEnd(step, start, end);
  while (stop >= 0 && length > 0 && step.width < 0) {
    const isInList = guard.list != ListPart.None && load<u8>(stop) == SPACE &&
      load<u8>(stop - 1) == COMMA;
    const isEarly = length > 1 && nextRanges != 0 && guard.forbidden < 0 &&
      load<u8>(stop) != QUOTE &&
      !isInRanges(nextRanges, stop + length);
    if (!isInList && !isEarly) break;
    stop = fieldEnd(step, stop + 1, end);
  }
  return stop;
}

/** Fills a row from one line. Returns the address after the template's text, or -1. */
function match(template: Template, cells: usize, start: usize, end: usize): isize {
  const grammar = changetype<Grammar>(template.grammar);
  for (let index: u32 = 0; index < grammar.stepCount; index++) {
    const step = stepOf(grammar, index);
    const guard = guardOf(template, index);
    if (guard.ranges != 0 && !isInRanges(guard.ranges, start)) return -1;
    const forbidden = guard.forbidden;
    if (forbidden >= 0 && holds(forbidden, closerOf(step, forbidden), start, end)) return -1;
    const nextRanges = index + 1 < grammar.stepCount ? guardOf(template, index + 1).ranges : 0;
    const stop = guardedEnd(step, guard, nextRanges, start, end);
    if (stop < 0) return -1;
    const valueEnd = guard.list == ListPart.First ? findByte(COMMA, start, stop) : usize(stop);
    if (step.cell >= 0) setSlice(cells + step.cell, start, valueEnd + guard.kept);
    start = stop + step.separatorLength;
  }
  return grammar.refusesExtra && start < end ? -1 : start;
}

/** Tries every template on the refused rows, and keeps the faults of those that none fits. */
function retry(
  templates: usize,
  count: u32,
  batch: Batch,
  firstRow: u32,
  firstFault: u32,
  end: usize,
): void {
  const newline = changetype<Grammar>(changetype<Template>(templates).grammar).newline;
  const faultsEnd = batch.faults + batch.faultCount * 8;
  batch.faultCount = firstFault;
  for (let fault = batch.faults + firstFault * 8; fault < faultsEnd; fault += 8) {
    const row = load<u32>(fault);
    const cells = batch.cells + row * batch.stride;
    const start = load<u32>(batch.starts + row * 4);
    const lineEnd = withoutReturns(start, findByte(newline, start, end));
    let after: isize = -1;
    for (let index: u32 = 0; index < count && after < 0; index++) {
      for (let offset: usize = 0; offset < batch.stride; offset += 8) store<u64>(cells + offset, 0);
      const template = changetype<Template>(templates + index * offsetof<Template>());
      after = match(template, cells, start, lineEnd);
    }
    if (after < 0) rejectEarlierRow(batch, row, load<u32>(fault, 4));
    else setSlice(RESTS + (row - firstRow) * 8, after, lineEnd);
  }
}

/** For each row of the last scan, the slice of its line that its template left. */
export function lineRests(): usize {
  return RESTS;
}

/**
 * Like `takeSteps`, for `count` templates. A fault's number is the index of the first template's step
 * that failed, inverted if its guard did.
 */
export function fitTemplates(
  templates: usize,
  count: u32,
  batch: Batch,
  firstRow: u32,
  end: usize,
): void {
  const template = changetype<Template>(templates);
  const grammar = changetype<Grammar>(template.grammar);
  const firstFault = batch.faultCount;
  for (let index: u32 = 0; index < grammar.stepCount; index++) {
    const step = stepOf(grammar, index);
    const guard = guardOf(template, index);
    applyGuard(guard, step, batch, firstRow, ~index);
    takeStep(grammar, index, batch, firstRow);
    for (let row = firstRow; row < batch.count && guard.kept > 0 && step.cell >= 0; row++) {
      const cell = batch.cells + row * batch.stride + step.cell;
      store<u32>(cell, load<u32>(cell, 4) + guard.kept, 4);
    }
  }
  for (let row = firstRow; row < batch.count && grammar.refusesExtra; row++) {
    const rest = RESTS + (row - firstRow) * 8;
    if (load<u32>(rest) < load<u32>(rest, 4)) rejectEarlierRow(batch, row, grammar.stepCount);
  }
  retry(templates, count, batch, firstRow, firstFault, end);
}
