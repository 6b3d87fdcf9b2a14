/** Reads the hybrid of repeated and bit-packed runs, in which a page keeps small integers. */
import { allocate, kernel, release, RUNS, writeStruct } from "../../memory/mod.ts";
import { MOST_ROWS } from "../../values/mod.ts";
import { damaged } from "./faults.ts";
import type { Range } from "./pages.ts";

export function tooFewValues() {
  return damaged("a page has fewer values than its header says");
}

export class Runs {
  private readonly state = allocate(RUNS.sizeof);
  private readonly output = allocate(MOST_ROWS * 4);

  /** `width` is the number of bits in each value. */
  start({ start, end }: Range, width: number): void {
    writeStruct(RUNS, this.state.start, { next: start, end, width, left: 0, packed: 0, value: 0 });
  }

  /** Reads up to `most` single bits that have no header. */
  startBits({ start, end }: Range, most: number): void {
    const left = Math.min((end - start) * 8, most);
    writeStruct(RUNS, this.state.start, {
      next: end,
      end,
      width: 1,
      left,
      packed: start,
      value: 0,
    });
  }

  /** The address of the next values, 32 bits each, until the next call. At most a batch of them. */
  read(count: number): number {
    if (!kernel.readRuns(this.state.start, count, this.output.start)) throw tooFewValues();
    return this.output.start;
  }

  /** Moves past the next values, if it is plain at once that they all are `value`. */
  skipRepeats(count: number, value: number): boolean {
    return kernel.skipRepeats(this.state.start, count, value) !== 0;
  }

  dispose(): void {
    release(this.state);
    release(this.output);
  }
}
