import type { SqlValue } from "../_table.ts";
import type { Aggregate } from "./define.ts";

/**
 * A standard deviation by Welford's method, or NULL for under `fewest` values. `correction` is taken
 * from the count before the division.
 */
export function deviation(
  correction: number,
  numberOf: (value: SqlValue) => number,
  fewest: number,
): Aggregate {
  let [count, mean, squares] = [0, 0, 0];
  return {
    add(given) {
      if (given === null) return;
      const value = numberOf(given);
      const distance = value - mean;
      mean += distance / ++count;
      squares += distance * (value - mean);
    },
    result: () => count < fewest ? null : Math.sqrt(squares / (count - correction)),
  };
}
