/** A short cut for the times of a web log, most of which lie in the hour of the one before. */
import { bytes, COLON, MINUS, PLUS, SPACE, view } from "../memory/mod.ts";

/** The places in `17/May/2015:10:05:03 +0000`. */
const LENGTH = 26;
const HOUR = 12;
const MINUTE = 15;
const SECOND = 18;
const ZONE = 21;
/** These words cover all but the minute, the second and the colon between them. */
const WORD_PLACES = new Int32Array([0, 4, 8, MINUTE - 4, ZONE - 1, LENGTH - 4]);
const ZERO = 0x30;

/** The two digits at an address, or -1 unless they are from 00 to 59. */
function sixtieths(at: number): number {
  const tens = bytes[at] - ZERO;
  const ones = bytes[at + 1] - ZERO;
  return tens >>> 0 < 6 && ones >>> 0 < 10 ? tens * 10 + ones : -1;
}

/** Whether the text has a zone of its own, so that no change of the clocks falls within its hour. */
function hasFixedHour(start: number): boolean {
  const sign = bytes[start + ZONE];
  return bytes[start + HOUR - 1] === COLON && bytes[start + MINUTE - 1] === COLON &&
    bytes[start + ZONE - 1] === SPACE && (sign === PLUS || sign === MINUS);
}

/** Gives what `parse` gives, but asks it only once for a run of times in one hour. */
export function rememberingHour(parse: (start: number, end: number) => number): typeof parse {
  const known = new Int32Array(WORD_PLACES.length);
  const hourStart = new Float64Array([NaN]);
  return (start, end) => {
    if (end - start !== LENGTH || bytes[start + SECOND - 1] !== COLON) return parse(start, end);
    const minute = sixtieths(start + MINUTE);
    const second = sixtieths(start + SECOND);
    if (minute < 0 || second < 0) return parse(start, end);
    let difference = 0;
    for (let index = 0; index < known.length; index++) {
      difference |= known[index] ^ view.getInt32(start + WORD_PLACES[index], true);
    }
    if (difference === 0 && !Number.isNaN(hourStart[0])) return hourStart[0] + minute * 60 + second;
    const time = parse(start, end);
    if (!hasFixedHour(start)) return time;
    hourStart[0] = time - minute * 60 - second;
    WORD_PLACES.forEach((place, index) => known[index] = view.getInt32(start + place, true));
    return time;
  };
}
