/**
 * Reading ahead. Work that looks at large arrays in random order waits for one cache miss at a time.
 * A plain loop that reads the same places first lets the misses overlap.
 */

/** Receives such reads, so that the compiler keeps them. */
export const warmed = new Int32Array(1);
