/** What q's typing of a column does to its values, as far as the sample and the load have shown. */
import { MISSING_MARKERS } from "../values/mod.ts";

type Type = "int" | "real" | "text";

/** A backslash has been dropped from `\N` by the time that it is seen here. */
const MARKERS = new Set([...MISSING_MARKERS, "-", "N"]);
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** With separators of thousands, a decimal comma, a currency, a percent sign or an invisible mark. */
const DECORATED = new RegExp(
  String.raw`^[\p{Sc}\p{Cf} +-]*(\d{1,3}([,' \u00a0]\d{3})+|\d{1,3}(\.\d{3})+(?=,)|\d+)([.,]\d+)?` +
    String.raw`[\p{Sc}\p{Cf} %]*$`,
  "u",
);
/** A postcode or the like, which is rightly compared as text. */
const CODE = /^0\d/;
const LONG_INTEGER = /^[+-]?\d{16,}$/;
const LONGEST_NUMBER = 400;
/** The share of its values that must be numbers for a column of text to be meant as numbers. */
const LEAST_NUMERIC_SHARE = 2 / 3;

function seemsNumber(value: string): boolean {
  if (value.length > LONGEST_NUMBER || CODE.test(value)) return false;
  return NUMBER.test(value) || DECORATED.test(value);
}

function losesDigits(value: string, type: Type): boolean {
  // Every integer of up to 18 digits fits in 64 bits.
  if ((type === "int" && value.length <= 18) || !LONG_INTEGER.test(value)) return false;
  if (type === "real") return !Number.isSafeInteger(Number(value));
  return value.length > LONGEST_NUMBER || BigInt.asIntN(64, BigInt(value)) !== BigInt(value);
}

export class ColumnFacts {
  /** A value that SQLite holds as text, in a column that is meant as numbers. */
  strayText?: string;
  /** An integer that SQLite holds as a real, without its last digits. */
  longId?: string;
  /** Whether the column is text only because no value has been seen. */
  private isUntold = false;

  constructor(private readonly type: Type, sample: readonly string[]) {
    const filled = sample.map((value) => value.trim()).filter((value) => value !== "");
    if (type !== "text") {
      for (const value of filled) this.note(value);
      return;
    }
    const present = filled.filter((value) => !MARKERS.has(value));
    const numbers = present.filter(seemsNumber);
    this.isUntold = present.length === 0;
    if (this.isUntold || numbers.length < present.length * LEAST_NUMERIC_SHARE) return;
    const isStray = (value: string) => !NUMBER.test(value);
    this.strayText = numbers.find(isStray) ?? filled.find(isStray) ?? numbers[0];
  }

  /** Whether a further value could add a fact. */
  get isOpen(): boolean {
    if (this.type === "text") return this.isUntold;
    return this.strayText === undefined || this.longId === undefined;
  }

  /** Takes a value that reaches SQLite as text. Those that reach it as numbers tell nothing. */
  note(text: string): void {
    const value = text.trim();
    if (value === "") return;
    if (this.type === "text") {
      if (!this.isUntold || MARKERS.has(value)) return;
      this.isUntold = false;
      if (seemsNumber(value)) this.strayText = value;
    } else if (!NUMBER.test(value)) {
      this.strayText ??= value;
    } else if (this.longId === undefined && losesDigits(value, this.type)) {
      this.longId = value;
    }
  }
}

/** Adds to the facts of some columns, from the values of whole rows of them, one row after another. */
export function noteRows(
  facts: readonly (ColumnFacts | undefined)[],
  values: readonly unknown[],
): void {
  facts.forEach((own, column) => {
    if (!own?.isOpen) return;
    for (let at = column; at < values.length; at += facts.length) {
      const value = values[at];
      if (typeof value === "string") own.note(value);
    }
  });
}
