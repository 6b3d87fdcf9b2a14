/**
 * Reading ahead. Work that looks at large arrays in random order waits for one cache miss at a time.
 * A plain loop that reads the same places first lets the misses overlap.
 */

/** Receives such reads, so that the compiler keeps them. */
export const warmed = new Int32Array(1);

/** Reads the values, of `wordsEach` words, of a range of `rows`. */
export function warmEach(
  values: Int32Array,
  wordsEach: number,
  rows: Int32Array,
  from: number,
  to: number,
): void {
  let sum = 0;
  for (let at = from; at < to; at++) sum |= values[rows[at] * wordsEach];
  warmed[0] = sum;
}
