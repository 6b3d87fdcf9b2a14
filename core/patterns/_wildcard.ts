/** Wildcard patterns: `*` is any bytes, `?` is one byte, and `\` makes the next byte literal. */
import { BACKSLASH, bytes, kernel, LOWER, QUESTION_MARK, STAR, UPPER } from "../memory/mod.ts";
import { ANY_BYTE_MASK, EITHER_CASE_MASK, literals } from "./_literals.ts";

/** The text between two stars. */
interface Piece {
  readonly text: number;
  readonly length: number;
}

/** Compiles a test of whether a whole heap string matches the pattern. */
export function compileWildcard(
  pattern: Uint8Array,
  ignoreCase: boolean,
): (start: number, end: number) => boolean {
  const toMask = pattern.length;
  const pieces = storePieces(pattern, ignoreCase);
  const { text: head, length: headLength } = pieces[0];
  if (pieces.length === 1) {
    return (start, end) => end - start === headLength && fits(head, headLength, toMask, start);
  }
  const { text: tail, length: tailLength } = pieces[pieces.length - 1];
  const middle = pieces.slice(1, -1).filter((piece) => piece.length > 0);
  return (start, end) => {
    let at = start + headLength;
    const tailStart = end - tailLength;
    if (at > tailStart || !fits(head, headLength, toMask, start)) return false;
    if (!fits(tail, tailLength, toMask, tailStart)) return false;
    // The first place where a piece fits leaves the most room for the rest, so none is tried twice.
    for (let index = 0; index < middle.length; index++) {
      const { text, length } = middle[index];
      const found = kernel.findMasked(text, text + toMask, length, at, tailStart);
      if (found < 0) return false;
      at = found + length;
    }
    return true;
  };
}

/** Whether the pattern has a `*` or `?` that is not escaped. */
export function hasWildcard(pattern: Uint8Array): boolean {
  for (let index = 0; index < pattern.length; index++) {
    if (isEscape(pattern, index)) index++;
    else if (pattern[index] === STAR || pattern[index] === QUESTION_MARK) return true;
  }
  return false;
}

/** The pattern's text with its escapes removed. It is `pattern` itself if there are none. */
export function wildcardLiteral(pattern: Uint8Array): Uint8Array {
  if (!pattern.includes(BACKSLASH)) return pattern;
  const text = new Uint8Array(pattern.length);
  let length = 0;
  for (let index = 0; index < pattern.length; index++) {
    if (isEscape(pattern, index)) index++;
    text[length++] = pattern[index];
  }
  return text.slice(0, length);
}

/** A backslash at the very end stands for itself. */
function isEscape(pattern: Uint8Array, index: number): boolean {
  return pattern[index] === BACKSLASH && index + 1 < pattern.length;
}

/** Puts the pieces on the heap, each byte with its mask `pattern.length` bytes further on. */
function storePieces(pattern: Uint8Array, ignoreCase: boolean): Piece[] {
  const pieces: Piece[] = [];
  let text = literals.arena.reserve(2 * pattern.length);
  literals.arena.top += 2 * pattern.length;
  let out = text;
  for (let index = 0; index < pattern.length; index++) {
    if (pattern[index] === STAR) {
      pieces.push({ text, length: out - text });
      text = out;
      continue;
    }
    let mask = pattern[index] === QUESTION_MARK ? ANY_BYTE_MASK : 0;
    if (isEscape(pattern, index)) index++;
    const byte = pattern[index];
    if (ignoreCase && LOWER[byte] !== UPPER[byte]) mask = EITHER_CASE_MASK;
    bytes[out + pattern.length] = mask;
    bytes[out++] = byte | mask;
  }
  pieces.push({ text, length: out - text });
  return pieces;
}

function fits(text: number, length: number, toMask: number, at: number): boolean {
  for (const end = text + length; text < end; text++, at++) {
    if ((bytes[at] | bytes[text + toMask]) !== bytes[text]) return false;
  }
  return true;
}
