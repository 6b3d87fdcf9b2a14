/**
 * Tests of a position between two bytes, such as `^` and `\b`. Each depends only on the kind of
 * thing on either side, so it is a truth table, held as the bits of a number.
 */
import { bytes, LINE_FEED } from "../memory/mod.ts";
import { includes, WORD_CHARACTERS } from "./_ranges.ts";

/** The start or the end of the subject. */
export const EDGE = 0;
const NEWLINE = 1;
/** A newline that is the subject's last byte. Only the side after a position can be one. */
export const LAST_NEWLINE = 2;
const WORD = 3;
const OTHER = 4;
export const SIDES = [EDGE, NEWLINE, LAST_NEWLINE, WORD, OTHER];
const SIDE_COUNT = 5;

export const SIDE_OF_BYTE = new Uint8Array(256).map((_, byte) => {
  if (byte === LINE_FEED) return NEWLINE;
  return includes(WORD_CHARACTERS, byte) ? WORD : OTHER;
});

export type Boundary = number;

function boundaryWhere(test: (before: number, after: number) => boolean): Boundary {
  let table = 0;
  for (const before of SIDES) {
    for (const after of SIDES) {
      if (test(before, after)) table |= 1 << (before * SIDE_COUNT + after);
    }
  }
  return table;
}

export function holds(boundary: Boundary, before: number, after: number): boolean {
  return (boundary & (1 << (before * SIDE_COUNT + after))) !== 0;
}

export function sideBefore(at: number, start: number): number {
  return at === start ? EDGE : SIDE_OF_BYTE[bytes[at - 1]];
}

export function sideAfter(at: number, end: number): number {
  if (at === end) return EDGE;
  const side = SIDE_OF_BYTE[bytes[at]];
  return side === NEWLINE && at === end - 1 ? LAST_NEWLINE : side;
}

export const TEXT_START = boundaryWhere((before) => before === EDGE);
export const TEXT_END = boundaryWhere((_, after) => after === EDGE);
export const AFTER_NEWLINE = boundaryWhere((before) => before === NEWLINE);
export const BEFORE_LAST_NEWLINE = boundaryWhere((_, after) => after === LAST_NEWLINE);
export const BEFORE_NEWLINE = BEFORE_LAST_NEWLINE | boundaryWhere((_, after) => after === NEWLINE);
export const WORD_START = boundaryWhere((before, after) => before !== WORD && after === WORD);
export const WORD_END = boundaryWhere((before, after) => before === WORD && after !== WORD);
export const WORD_EDGE = WORD_START | WORD_END;
export const NOT_WORD_EDGE = boundaryWhere(() => true) & ~WORD_EDGE;
