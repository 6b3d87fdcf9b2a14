/** How heavy a run's blocks are, by the clock. Light ones must be many to repay a worker's start. */
import { BLOCK_SIZE, USUAL_BLOCK_SIZE } from "../formats/mod.ts";

/** A block that takes this long has the full weight of 1. */
const HEAVY_BLOCK_MS = 5;
const LEAST_WEIGHT = 0.2;
/** The first blocks run before their code is optimised, and so say little. */
const WARM_UP_MS = 50;

export class Pace {
  private quickestMs = Infinity;
  private totalMs = 0;

  /** Does the work of one block, and notes its time. */
  time<Result>(work: () => Result): Result {
    const start = performance.now();
    const result = work();
    const elapsedMs = performance.now() - start;
    this.totalMs += elapsedMs;
    this.quickestMs = Math.min(this.quickestMs, elapsedMs);
    return result;
  }

  /** Where tests shrink the blocks, workers start whatever the clock says. */
  get weight(): number {
    if (BLOCK_SIZE < USUAL_BLOCK_SIZE) return 1;
    if (this.totalMs < WARM_UP_MS) return LEAST_WEIGHT;
    return Math.min(Math.max(this.quickestMs / HEAVY_BLOCK_MS, LEAST_WEIGHT), 1);
  }
}
