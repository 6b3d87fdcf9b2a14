/** The least and the greatest number of each group, in the column's own type. */
import { grown } from "../keys/mod.ts";
import { doubles, words } from "../memory/mod.ts";
import { cellOf, type ColumnType, type Rows, setSlice, storeMissing } from "../values/mod.ts";
import { type Accumulator, type Aggregate, widened } from "./_aggregate.ts";

/** A number is two doubles that compare in turn: the words of an integer, or a float and 0. */
const MAJOR = 0;
const MINOR = 1;
const HAS_VALUE = 2;
const FIELDS = 3;

class Extreme implements Accumulator<Float64Array> {
  state = new Float64Array(0);

  /** It keeps the least of the values times `sign`. */
  constructor(private readonly type: ColumnType, private readonly sign: 1 | -1) {}

  reserve(count: number): void {
    this.state = grown(this.state, count * FIELDS);
  }

  add(groups: Int32Array, { start, stride, count }: Rows): void {
    const { sign } = this;
    const isFloat = this.type === "F";
    const isUnsigned = this.type === "L";
    for (let row = 0, cell = start; row < count; row++, cell += stride) {
      const at = groups[row] * FIELDS;
      if (isFloat) {
        this.offer(at, sign * doubles[cell >> 3], 0);
      } else {
        const high = words[(cell >> 2) + 1];
        this.offer(at, sign * (isUnsigned ? high >>> 0 : high), sign * (words[cell >> 2] >>> 0));
      }
    }
  }

  merge(groups: Int32Array, other: Float64Array): void {
    for (let index = 0, from = 0; index < groups.length; index++, from += FIELDS) {
      if (other[from + HAS_VALUE] === 0) continue;
      this.offer(groups[index] * FIELDS, other[from + MAJOR], other[from + MINOR]);
    }
  }

  report(groups: Int32Array, figures: Rows): void {
    const { state, sign } = this;
    for (let row = 0; row < groups.length; row++) {
      const at = groups[row] * FIELDS;
      const cell = cellOf(figures, row, 0);
      if (state[at + HAS_VALUE] === 0) storeMissing(cell);
      else if (this.type === "F") doubles[cell >> 3] = sign * state[at + MAJOR] + 0;
      else setSlice(cell, sign * state[at + MINOR], sign * state[at + MAJOR]);
    }
  }

  private offer(at: number, major: number, minor: number): void {
    const { state } = this;
    const least = state[at + MAJOR];
    const isLess = major < least || (major === least && minor < state[at + MINOR]);
    // A nan wins, and nothing is less than it.
    if (!isLess && state[at + HAS_VALUE] === 1 && major === major) return;
    state[at + MAJOR] = major;
    state[at + MINOR] = minor;
    state[at + HAS_VALUE] = 1;
  }
}

export const MIN: Aggregate = {
  syntax: "MIN:Column",
  help: "The least number.",
  figures: ["min"],
  typeFor: widened,
  needsNumbers: true,
  start: ({ type }) => new Extreme(type, 1),
};

export const MAX: Aggregate = {
  syntax: "MAX:Column",
  help: "The greatest number.",
  figures: ["max"],
  typeFor: widened,
  needsNumbers: true,
  start: ({ type }) => new Extreme(type, -1),
};
