/**
 * HyperLogLog, with Ertl's estimator, which is unbiased at every size. The first `SKETCH_BITS` of a
 * value's hash pick a register, which keeps the longest run of zeros seen in the rest, plus one.
 * The standard error is 0.41%.
 */
import { SKETCH_BITS } from "../memory/mod.ts";

export const SKETCH_SIZE = 2 ** SKETCH_BITS;
const REST_BITS = 64 - SKETCH_BITS;
const HIGHEST_RANK = REST_BITS + 1;

export function addToSketch(sketch: Uint8Array, hash: bigint): void {
  const register = Number(hash >> BigInt(REST_BITS));
  const rest = BigInt.asUintN(REST_BITS, hash);
  const rank = HIGHEST_RANK - (rest === 0n ? 0 : rest.toString(2).length);
  sketch[register] = Math.max(sketch[register], rank);
}

export function mergeSketch(sketch: Uint8Array, other: Uint8Array): void {
  for (let register = 0; register < SKETCH_SIZE; register++) {
    if (other[register] > sketch[register]) sketch[register] = other[register];
  }
}

/** What the registers that are still zero add to the sum, given their share of all. */
function emptyTerm(share: number): number {
  let sum = share;
  for (let weight = 1, before = -1; sum !== before; weight *= 2) {
    before = sum;
    share *= share;
    sum += share * weight;
  }
  return sum;
}

/** The number of distinct values in a sketch that is not empty. */
export function estimateOf(sketch: Uint8Array): number {
  const counts = new Uint32Array(HIGHEST_RANK + 1);
  for (let register = 0; register < SKETCH_SIZE; register++) counts[sketch[register]]++;
  let sum = 0;
  for (let rank = HIGHEST_RANK; rank > 0; rank--) sum = (sum + counts[rank]) / 2;
  sum += SKETCH_SIZE * emptyTerm(counts[0] / SKETCH_SIZE);
  return Math.round(SKETCH_SIZE ** 2 / (2 * Math.LN2 * sum));
}
