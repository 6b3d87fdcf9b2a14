/** Remembers what an expression gives for each distinct value of one column, by the value's id. */
import { type Code, hasEnd, type Operand, type ValueType } from "../../core/expr/mod.ts";
import { free, newArray } from "../../core/keys/mod.ts";
import { Arena, copyText, give, returned } from "../../core/memory/mod.ts";
import { RecordError } from "../../core/messages/mod.ts";
import type { Integer } from "../../core/values/mod.ts";

/** The expression. It gives a string by the convention of `give`. */
export type Compute = (id: number) => boolean | Integer;

const State = { unknown: 0, isFalse: 1, isKnown: 2 } as const;
/** A test of this few values is worked out for all at once, so that the scan has no slow path. */
const MOST_AT_ONCE = 256;
/** Its results for this many are the bits of one number. */
const WORD_BITS = 32;
/** Further strings are worked out each time. */
const MOST_TEXT = 64 * 1024 * 1024;

export class ValueCache {
  /** For a test of very few values: the results, with one bit for each id. */
  readonly bits?: number;
  private readonly isComplete: boolean;
  private readonly states: Uint8Array;
  private readonly numbers: Float64Array;
  /** For each value, the start and the end of its string. */
  private readonly slices: Int32Array;
  private readonly text = new Arena();

  constructor(private readonly type: ValueType, size: number, private readonly compute: Compute) {
    this.states = newArray(Uint8Array, size);
    this.numbers = newArray(Float64Array, type === "integer" || type === "float" ? size : 0);
    this.slices = newArray(Int32Array, hasEnd(type) ? size * 2 : 0);
    this.isComplete = type === "boolean" && this.learnAll();
    if (this.isComplete && size <= WORD_BITS) {
      this.bits = this.states.reduce(
        (bits, state, id) => bits | +(state === State.isKnown) << id,
        0,
      );
    }
  }

  /** Writes the code for the result that goes with the id in the variable `id`. */
  emit(code: Code, id: string): Operand {
    const self = code.constant(this);
    if (hasEnd(this.type)) return code.keepSlice(`${self}.string(${id})`);
    if (this.bits !== undefined) {
      return { value: code.keep(`(${code.constant(this.bits)} >> ${id} & 1) !== 0`) };
    }
    const state = code.keep(`${code.constant(this.states)}[${id}]`);
    const known = this.type === "boolean"
      ? `${state} === ${State.isKnown}`
      : `${code.constant(this.numbers)}[${id}]`;
    if (this.isComplete) return { value: code.keep(known) };
    return { value: code.keep(`${state} === ${State.unknown} ? ${self}.learn(${id}) : ${known}`) };
  }

  learn(id: number): boolean | Integer {
    const result = this.compute(id);
    if (typeof result === "number" && this.type !== "boolean") this.numbers[id] = result;
    if (typeof result !== "bigint") {
      this.states[id] = this.type === "boolean" && !result ? State.isFalse : State.isKnown;
    }
    return result;
  }

  string(id: number): number {
    const { states, slices, text } = this;
    if (states[id] === State.unknown) {
      const start = this.compute(id) as number;
      if (text.overflow > MOST_TEXT) return start;
      slices[id * 2] = text.reserve(returned.end - start);
      slices[id * 2 + 1] = text.top = copyText(start, returned.end, text.top);
      states[id] = State.isKnown;
    }
    return give(slices[id * 2], slices[id * 2 + 1]);
  }

  dispose(): void {
    for (const array of [this.states, this.numbers, this.slices]) free(array);
    this.text.reset();
  }

  /** A value that the expression fails on must fail the scan only if a row with it is reached. */
  private learnAll(): boolean {
    if (this.states.length > MOST_AT_ONCE) return false;
    try {
      for (const id of this.states.keys()) this.learn(id);
      return true;
    } catch (error) {
      if (error instanceof RecordError) return false;
      throw error;
    }
  }
}
