/** Counts and sums. Integers are summed exactly, and floats with compensation, by Knuth's TwoSum. */
import { grown } from "../keys/mod.ts";
import { doubles, words } from "../memory/mod.ts";
import { Exit, ToolError } from "../messages/mod.ts";
import {
  cellOf,
  type Column,
  loadUnsigned,
  type Rows,
  setSlice,
  storeInteger,
  storeMissing,
} from "../values/mod.ts";
import { type Accumulator, type Aggregate, widened } from "./_aggregate.ts";

const WORD = 2 ** 32;

class Count implements Accumulator<Float64Array> {
  state = new Float64Array(0);

  reserve(count: number): void {
    this.state = grown(this.state, count);
  }

  add(groups: Int32Array, { count }: Rows): void {
    const { state } = this;
    for (let row = 0; row < count; row++) state[groups[row]]++;
  }

  merge(groups: Int32Array, other: Float64Array): void {
    for (let index = 0; index < groups.length; index++) this.state[groups[index]] += other[index];
  }

  mergeReports(groups: Int32Array, _: Float64Array, figures: Rows): void {
    for (let row = 0; row < figures.count; row++) {
      this.state[groups[row]] += Number(loadUnsigned(cellOf(figures, row, 0)));
    }
  }

  report(groups: Int32Array, figures: Rows): void {
    groups.forEach((group, row) => storeInteger(cellOf(figures, row, 0), this.state[group]));
  }
}

/** A sum is two doubles: so many times 2^32 and the rest, or a float and what rounding lost. */
const MAJOR = 0;
const MINOR = 1;
const HAS_VALUE = 2;
const FIELDS = 3;

abstract class Sum implements Accumulator<Float64Array> {
  state = new Float64Array(0);

  reserve(count: number): void {
    this.state = grown(this.state, count * FIELDS);
  }

  abstract add(groups: Int32Array, values: Rows): void;
  protected abstract addParts(at: number, major: number, minor: number): void;
  protected abstract store(cell: number, major: number, minor: number): void;

  merge(groups: Int32Array, other: Float64Array): void {
    for (let index = 0, from = 0; index < groups.length; index++, from += FIELDS) {
      if (other[from + HAS_VALUE] === 0) continue;
      this.addParts(groups[index] * FIELDS, other[from + MAJOR], other[from + MINOR]);
    }
  }

  report(groups: Int32Array, figures: Rows): void {
    const { state } = this;
    for (let row = 0; row < groups.length; row++) {
      const at = groups[row] * FIELDS;
      const cell = cellOf(figures, row, 0);
      if (state[at + HAS_VALUE] === 0) storeMissing(cell);
      else this.store(cell, state[at + MAJOR], state[at + MINOR]);
    }
  }
}

/** Below this, the minor parts of two sums add up exactly. */
const CARRY_FROM = 2 ** 52;

class IntegerSum extends Sum {
  private readonly isSigned: boolean;

  constructor(private readonly column: Column) {
    super();
    this.isSigned = widened(column.type) === "LS";
  }

  add(groups: Int32Array, { start, stride, count }: Rows): void {
    const { isSigned } = this;
    for (let row = 0, word = start >> 2; row < count; row++, word += stride >> 2) {
      const high = isSigned ? words[word + 1] : words[word + 1] >>> 0;
      this.addParts(groups[row] * FIELDS, high, words[word] >>> 0);
    }
  }

  protected addParts(at: number, major: number, minor: number): void {
    const { state } = this;
    state[at + HAS_VALUE] = 1;
    state[at + MAJOR] += major;
    state[at + MINOR] += minor;
    if (state[at + MINOR] < CARRY_FROM) return;
    state[at + MINOR] -= CARRY_FROM;
    state[at + MAJOR] += CARRY_FROM / WORD;
  }

  protected store(cell: number, major: number, minor: number): void {
    const high = major + Math.floor(minor / WORD);
    if (high !== (this.isSigned ? high | 0 : high >>> 0)) {
      const { name } = this.column;
      throw new ToolError(
        Exit.inputProcessing,
        `a sum of ${name} does not fit in 64 bits; STATS:${name} sums it as a float`,
      );
    }
    setSlice(cell, minor | 0, high | 0);
  }
}

function addFloat(state: Float64Array, at: number, value: number): void {
  const before = state[at + MAJOR];
  const sum = state[at + MAJOR] = before + value;
  const taken = sum - before;
  state[at + MINOR] += (before - (sum - taken)) + (value - taken);
  state[at + HAS_VALUE] = 1;
}

class FloatSum extends Sum {
  add(groups: Int32Array, { start, stride, count }: Rows): void {
    const { state } = this;
    for (let row = 0, cell = start >> 3; row < count; row++, cell += stride >> 3) {
      addFloat(state, Math.imul(groups[row], FIELDS), doubles[cell]);
    }
  }

  protected addParts(at: number, major: number, minor: number): void {
    addFloat(this.state, at, major);
    this.state[at + MINOR] += minor;
  }

  protected store(cell: number, major: number, minor: number): void {
    doubles[cell >> 3] = Number.isFinite(major) ? major + minor : major;
  }
}

export const COUNT: Aggregate = {
  syntax: "COUNT:Column",
  help: "The number of values that are not missing.",
  figures: ["count"],
  typeFor: () => "L",
  needsNumbers: false,
  start: () => new Count(),
};

export const SUM: Aggregate = {
  syntax: "SUM:Column",
  help: "The sum, which is exact for integers.",
  figures: ["sum"],
  typeFor: widened,
  needsNumbers: true,
  start: (column) => column.type === "F" ? new FloatSum() : new IntegerSum(column),
};
