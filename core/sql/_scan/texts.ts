/** SQLite's operations on text, for a batch at a time. All text here is valid UTF-8, on the heap. */
import {
  bytes,
  compareText,
  equalText,
  findByte,
  LOWER,
  placeBytes,
  scratch,
  translate,
} from "../../memory/mod.ts";
import { NULL_TEXT_BYTE } from "../../values/mod.ts";
import type { Numbers } from "./numbers.ts";
import { Outcome } from "./plan.ts";

/** The start and the end of each row's string. */
export type Texts = Int32Array;

/** No valid text is like it, so it is a key of its own. */
export const NULL_TEXT = placeBytes(Uint8Array.of(NULL_TEXT_BYTE)).start;

const ANY_TEXT = "%".charCodeAt(0);
const ANY_CHARACTER = "_".charCodeAt(0);

export function setText(texts: Texts, row: number, start: number, end: number): void {
  texts[2 * row] = start;
  texts[2 * row + 1] = end;
}

function afterCharacter(at: number, end: number): number {
  for (at++; at < end && (bytes[at] & 0xc0) === 0x80;) at++;
  return at;
}

function afterCharacters(count: number, at: number, end: number): number {
  for (; count > 0 && at < end; count--) at = afterCharacter(at, end);
  return at;
}

/** To most of SQLite's functions, text ends at a zero byte. */
function endOf(texts: Texts, row: number): number {
  return findByte(0, texts[2 * row], texts[2 * row + 1]);
}

export function compareTexts(
  count: number,
  out: Numbers,
  first: Texts,
  second: Texts,
  outcomes: number,
): void {
  const needsOrder = Boolean(outcomes & Outcome.less) !== Boolean(outcomes & Outcome.greater);
  for (let row = 0, at = 0; row < count; row++, at += 2) {
    const order = needsOrder
      ? Math.sign(compareText(first[at], first[at + 1], second[at], second[at + 1]))
      : +!equalText(first[at], first[at + 1], second[at], second[at + 1]);
    const isNull = first[at] === NULL_TEXT || second[at] === NULL_TEXT;
    out[row] = isNull ? NaN : outcomes >> (1 + order) & 1;
  }
}

export function findNulls(count: number, out: Numbers, texts: Texts): void {
  for (let row = 0; row < count; row++) out[row] = +(texts[2 * row] === NULL_TEXT);
}

export function chooseTexts(
  count: number,
  out: Texts,
  test: Numbers,
  first: Texts,
  second: Texts,
): void {
  for (let row = 0; row < count; row++) {
    const chosen = test[row] ? first : second;
    setText(out, row, chosen[2 * row], chosen[2 * row + 1]);
  }
}

/** After a mismatch, the last `%` takes one more character. */
function isLike(pattern: Uint8Array, at: number, end: number): boolean {
  let next = 0;
  for (let afterAny = -1, resume = 0; at < end;) {
    const wanted = next < pattern.length ? pattern[next++] : -1;
    if (wanted === ANY_TEXT) {
      if (next === pattern.length) return true;
      afterAny = next;
      resume = at;
    } else if (wanted === ANY_CHARACTER) {
      at = afterCharacter(at, end);
    } else if (wanted === LOWER[bytes[at]]) {
      at++;
    } else {
      if (afterAny < 0) return false;
      next = afterAny;
      at = resume = afterCharacter(resume, end);
    }
  }
  while (next < pattern.length && pattern[next] === ANY_TEXT) next++;
  return next === pattern.length;
}

/** `pattern` is in lower case. */
export function matchLike(count: number, out: Numbers, texts: Texts, pattern: Uint8Array): void {
  for (let row = 0; row < count; row++) {
    const start = texts[2 * row];
    out[row] = start === NULL_TEXT ? NaN : +isLike(pattern, start, endOf(texts, row));
  }
}

export function countCharacters(count: number, out: Numbers, texts: Texts): void {
  for (let row = 0; row < count; row++) {
    let length = 0;
    for (let at = texts[2 * row]; at < texts[2 * row + 1] && bytes[at] !== 0; at++) {
      length += +((bytes[at] & 0xc0) !== 0x80);
    }
    out[row] = texts[2 * row] === NULL_TEXT ? NaN : length;
  }
}

export function translateTexts(count: number, out: Texts, texts: Texts, table: Uint8Array): void {
  out.set(texts.subarray(0, 2 * count));
  for (let row = 0; row < count; row++) {
    const start = texts[2 * row];
    if (start === NULL_TEXT) continue;
    const copy = scratch.reserve(texts[2 * row + 1] - start);
    setText(out, row, copy, scratch.top = translate(table, start, texts[2 * row + 1], copy));
  }
}

export function cutTexts(
  count: number,
  out: Texts,
  texts: Texts,
  [skipped, length = Infinity]: readonly number[],
): void {
  out.set(texts.subarray(0, 2 * count));
  for (let row = 0; row < count; row++) {
    if (texts[2 * row] === NULL_TEXT) continue;
    const end = endOf(texts, row);
    const start = afterCharacters(skipped, texts[2 * row], end);
    setText(out, row, start, afterCharacters(length, start, end));
  }
}
