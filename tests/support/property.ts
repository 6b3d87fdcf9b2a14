import * as fc from "fast-check";

export { fc };

/** The same cases run every time, unless AQ_TEST_SEED asks for others. */
export const seed = Number(Deno.env.get("AQ_TEST_SEED") ?? 1);

/** Checks a property, plain or asynchronous, on `runs` seeded cases. */
export function check(property, runs = 300) {
  return fc.assert(property, { seed, numRuns: runs });
}
