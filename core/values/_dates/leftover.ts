/** Tells when the text after a date's last part shows that the format has missed something. */
import { bytes, COLON, COMMA, DOT, isDigit, isLetter, SPACE, textOf } from "../../memory/mod.ts";
import { Part, type Step } from "./parse_format.ts";
import { MISMATCH, readHalfOfDay, readOffset } from "./parse_readers.ts";

const LONGEST_ZONE_NAME = 4;

const parts = new Int32Array(Object.keys(Part).length);

/** Skips the smaller parts of a time that a format may well leave out, and the spaces after them. */
function skipRestOfTime(at: number, end: number): number {
  const isMark = (byte: number) => byte === COLON || byte === DOT || byte === COMMA;
  while (at < end && (isDigit(bytes[at]) || isMark(bytes[at]))) at++;
  while (at < end && bytes[at] === SPACE) at++;
  return at;
}

/** Whether some text starts with a zone that may not be the one of `offset` seconds. */
function isOtherZone(at: number, end: number, offset: number): boolean {
  const offsetEnd = readOffset(-1, at, end, parts);
  if (offsetEnd !== MISMATCH && !isDigit(bytes[at])) {
    return (offsetEnd === end || !isLetter(bytes[offsetEnd])) && parts[Part.offset] !== offset;
  }
  if (end - at > LONGEST_ZONE_NAME || !isLetter(bytes[at])) return false;
  const name = textOf(at, end);
  return name === "UTC" || name === "GMT" ? offset !== 0 : /^[A-Z]{2,3}T$/.test(name);
}

/**
 * Makes a function of the text that a format has left, and of the offset that the date was read
 * with. It says what is being ignored and how to mend that, if the time is likely to be wrong.
 */
export function compileLeftoverCheck(
  steps: readonly Step[],
): (at: number, end: number, offset: number) => string | undefined {
  const has = (part: number) => steps.some((step) => step.part === part);
  const { kind } = steps.at(-1)!;
  const endsInNumber = kind === "number" || kind === "shortYear";
  const [hasHour, hasHalfOfDay, hasOffset] = [Part.hour, Part.halfOfDay, Part.offset].map(has);
  return (at, end, offset) => {
    if (endsInNumber && isDigit(bytes[at])) {
      return kind === "shortYear"
        ? "more digits after the year; write %Y for a year of four digits"
        : "more digits after its last number; add their codes, or a dot for each that is to be skipped";
    }
    if (!hasHour) return undefined;
    at = skipRestOfTime(at, end);
    const wordEnd = readHalfOfDay(at, end, parts);
    if (wordEnd !== MISMATCH && (wordEnd === end || !isLetter(bytes[wordEnd]))) {
      return hasHalfOfDay ? undefined : "AM or PM after the time; add %p";
    }
    return !hasOffset && at < end && isOtherZone(at, end, offset)
      ? "a zone after the time; add %z for an offset, or set TZ to the zone that is named"
      : undefined;
  };
}
