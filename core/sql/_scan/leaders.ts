/** Keeps the rows that sort first, for `ORDER BY ... LIMIT`. Of rows that tie, the earliest win. */
import { allocate, bytes, compareText, type Region, release } from "../../memory/mod.ts";
import { MOST_ROWS } from "../../values/mod.ts";
import type { SqlValue } from "../_table.ts";
import type { Evaluator } from "./evaluator.ts";
import type { Numbers } from "./numbers.ts";
import type { SortTerm } from "./plan.ts";
import { NULL_TEXT, type Texts } from "./texts.ts";

/** The place, after the rows of a batch, of the keys that a row must beat. */
const BAR = MOST_ROWS;

/** A row with its sort keys. A key is a number, text in UTF-8, or NULL. */
interface Leader {
  readonly keys: readonly (number | Uint8Array | null)[];
  readonly values: readonly SqlValue[];
}

function compareBytes(first: Uint8Array, second: Uint8Array): number {
  const differing = first.findIndex((byte, at) => byte !== second[at]);
  if (differing < 0 || differing === second.length) return first.length - second.length;
  return first[differing] - second[differing];
}

/** One sort key of a batch. */
class SortKey {
  private readonly values: Numbers | Texts;
  private readonly sign: number;
  private readonly nullSign: number;
  private bar: Region = allocate(0);

  constructor({ term, isDescending, hasNullsFirst }: SortTerm, evaluator: Evaluator) {
    this.values = evaluator.values(term);
    this.sign = isDescending ? -1 : 1;
    this.nullSign = hasNullsFirst ? -1 : 1;
  }

  compareRows(first: number, second: number): number {
    const { values } = this;
    if (values instanceof Float64Array) return this.compareNumbers(values[first], values[second]);
    const [one, other] = [values[2 * first], values[2 * second]];
    if (one === NULL_TEXT || other === NULL_TEXT) {
      return this.nullSign * (+(one === NULL_TEXT) - +(other === NULL_TEXT));
    }
    return this.sign * compareText(one, values[2 * first + 1], other, values[2 * second + 1]);
  }

  compareKept(first: Leader["keys"][0], second: Leader["keys"][0]): number {
    if (first === null || second === null) {
      return this.nullSign * (+(first === null) - +(second === null));
    }
    if (typeof first === "number") return this.compareNumbers(first, second as number);
    return this.sign * compareBytes(first, second as Uint8Array);
  }

  keep(row: number): Leader["keys"][0] {
    const { values } = this;
    if (values instanceof Float64Array) return Number.isNaN(values[row]) ? null : values[row];
    return values[2 * row] === NULL_TEXT ? null : bytes.slice(values[2 * row], values[2 * row + 1]);
  }

  setBar(key: Leader["keys"][0]): void {
    const { values } = this;
    if (values instanceof Float64Array) return void (values[BAR] = key as number | null ?? NaN);
    release(this.bar);
    const content = key as Uint8Array | null;
    const { start } = this.bar = allocate(content?.length ?? 0);
    bytes.set(content ?? [], start);
    values.set(
      content === null ? [NULL_TEXT, NULL_TEXT + 1] : [start, start + content.length],
      2 * BAR,
    );
  }

  private compareNumbers(first: number, second: number): number {
    if (first < second) return -this.sign;
    if (first > second) return this.sign;
    return this.nullSign * (+Number.isNaN(first) - +Number.isNaN(second));
  }
}

export class Leaders {
  private readonly keys: readonly SortKey[];
  private leaders: Leader[] = [];
  private hasBar = false;

  constructor(order: readonly SortTerm[], private readonly limit: number, evaluator: Evaluator) {
    this.keys = order.map((term) => new SortKey(term, evaluator));
  }

  /** `valuesOf` gives the values of some rows of the batch. */
  add(listed: Int32Array, valuesOf: (rows: Int32Array) => SqlValue[][]): void {
    const rivals: number[] = [];
    for (let at = 0; at < listed.length; at++) {
      if (!this.hasBar || this.compareRows(listed[at], BAR) < 0) rivals.push(listed[at]);
    }
    if (rivals.length === 0) return;
    // In a log that is sorted already every row is a rival, and this sort takes one pass.
    const best = rivals.sort((first, second) => this.compareRows(first, second)).slice(
      0,
      this.limit,
    );
    valuesOf(Int32Array.from(best)).forEach((values, at) =>
      this.leaders.push({ keys: this.keys.map((key) => key.keep(best[at])), values })
    );
    if (this.leaders.length >= 2 * this.limit) this.cut();
  }

  summarize(): (readonly SqlValue[])[] {
    return this.leaders.map(({ values }) => values);
  }

  private cut(): void {
    const { keys, limit } = this;
    this.leaders = this.leaders.sort((first, second) =>
      keys.reduce((order, key, at) => order || key.compareKept(first.keys[at], second.keys[at]), 0)
    ).slice(0, limit);
    keys.forEach((key, at) => key.setBar(this.leaders[limit - 1].keys[at]));
    this.hasBar = true;
  }

  private compareRows(first: number, second: number): number {
    const { keys } = this;
    let order = 0;
    for (let at = 0; order === 0 && at < keys.length; at++) {
      order = keys[at].compareRows(first, second);
    }
    return order;
  }
}
