import * as fc from "fast-check";

export { fc };

/** The same cases run every time, unless AQ_TEST_SEED asks for others. */
export const seed = Number(Deno.env.get("AQ_TEST_SEED") ?? 1);

/** The long form: AQ_TEST_SCALE=N gives each property N times its cases. */
export const scale = Number(Deno.env.get("AQ_TEST_SCALE") ?? 1);

/** Checks a property, plain or asynchronous, on `runs` seeded cases. */
export function check(property, runs = 300) {
  return fc.assert(property, { seed, numRuns: Math.ceil(runs * scale) });
}
