/**
 * Software prefetching. Work that looks at large arrays in random order waits for one cache miss at a time.
 * A plain loop that reads the same places first lets the misses overlap.
 */

/** Takes the values read, so that the compiler does not remove the reads as dead code. */
export const warmed = new Int32Array(1);
