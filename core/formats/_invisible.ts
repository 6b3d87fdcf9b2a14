/** The characters that cannot be seen, and that text copied from a page often has at its ends. */
import { bytes, isBlank } from "../memory/mod.ts";

/** The no-break space and the soft hyphen, in UTF-8. */
const PAIRS = [0xc2a0, 0xc2ad];

/** Spaces of any width, joiners, marks of direction and the byte-order mark, in UTF-8. */
function isInvisibleTriple(code: number): boolean {
  return (code >= 0xe28080 && code <= 0xe2808f) || (code >= 0xe280aa && code <= 0xe280af) ||
    code === 0xe281a0 || code === 0xefbbbf;
}

/** Whether the `size` bytes at `at` are one blank or invisible character. */
function isInvisible(at: number, size: number): boolean {
  if (size === 1) return isBlank(bytes[at]);
  const pair = (bytes[at] << 8) | bytes[at + 1];
  return size === 2 ? PAIRS.includes(pair) : isInvisibleTriple((pair << 8) | bytes[at + 2]);
}

/** A string without the blanks and invisible characters at its ends. */
export function visiblePart(start: number, end: number): [start: number, end: number] {
  for (let size = 1; size <= 3 && size <= end - start; size++) {
    if (isInvisible(start, size)) start += size;
    else if (isInvisible(end - size, size)) end -= size;
    else continue;
    size = 0;
  }
  return [start, end];
}
