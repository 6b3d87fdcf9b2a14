/** What the parsers share: a place in the pattern, its errors and limits, and common syntax. */
import { decode } from "../memory/mod.ts";
import { suggestion, usageError } from "../messages/mod.ts";
import { NAMED_CLASSES, type Ranges } from "./_ranges.ts";

const LONGEST_PATTERN = 100_000;
const DEEPEST_NESTING = 100;
const LARGEST_COUNT = 65535;

export interface Counts {
  readonly min: number;
  readonly max: number;
}

/** The counts of the one-character quantifiers. */
export const QUANTIFIERS: Readonly<Record<string, Counts>> = {
  "*": { min: 0, max: Infinity },
  "+": { min: 1, max: Infinity },
  "?": { min: 0, max: 1 },
};

export class Cursor {
  at = 0;
  /** The pattern, with one character for each byte. */
  private readonly text: string;

  constructor(readonly pattern: Uint8Array) {
    if (pattern.length > LONGEST_PATTERN) {
      throw usageError(`the regular expression is over ${LONGEST_PATTERN} bytes long; split it`);
    }
    this.text = Array.from(pattern, (byte) => String.fromCharCode(byte)).join("");
  }

  get done(): boolean {
    return this.at >= this.text.length;
  }

  sees(token: string): boolean {
    return this.text.startsWith(token, this.at);
  }

  take(token: string): boolean {
    if (!this.sees(token)) return false;
    this.at += token.length;
    return true;
  }

  /** Takes what the sticky expression matches here, if anything. */
  match(token: RegExp): RegExpExecArray | undefined {
    token.lastIndex = this.at;
    const found = token.exec(this.text) ?? undefined;
    this.at += found?.[0].length ?? 0;
    return found;
  }

  takeByte(): number {
    return this.pattern[this.at++];
  }

  /** Refuses what was read since `start`. The complaint follows that text in the message. */
  refuse(start: number, complaint: string): never {
    const text = decode(this.pattern.subarray(start, this.at));
    throw usageError(`regular expression, byte ${start + 1}: "${text}" ${complaint}`);
  }

  /** Refuses the `opener` at `start`, which lacks its `closer`. */
  refuseUnclosed(start: number, opener: string, closer: string, literal: string): never {
    this.at = start + opener.length;
    this.refuse(start, `is never closed; add "${closer}", or write "${literal}" for the character`);
  }

  checkDepth(start: number, depth: number): void {
    if (depth <= DEEPEST_NESTING) return;
    this.at = Math.max(this.at, start + 1);
    this.refuse(start, `is nested more than ${DEEPEST_NESTING} deep; simplify the pattern`);
  }

  /** The counts of the braces just read, from the text inside them: "2", "2,", ",5" or "2,5". */
  counts(start: number, inside: string): Counts {
    const [low, high = low] = inside.split(",");
    const min = Number(low);
    const max = high === "" ? Infinity : Number(high);
    if (Math.max(min, Number(high)) > LARGEST_COUNT) {
      this.refuse(start, `counts past the limit of ${LARGEST_COUNT}; use "*" or a lower count`);
    }
    if (min > max) this.refuse(start, "has its counts reversed; put the smaller first");
    return { min, max };
  }

  /** The range just read. */
  range(start: number, low: number | Ranges, high: number | Ranges): Ranges {
    if (typeof low !== "number" || typeof high !== "number") {
      this.refuse(start, 'has a class as one end of a range; put a literal "-" last');
    }
    if (low > high) this.refuse(start, 'is a reversed range; swap its ends, or put the "-" last');
    return [[low, high]];
  }

  /** The class `[:name:]` just read. */
  namedClass(start: number, name: string): Ranges {
    return NAMED_CLASSES.get(name) ??
      this.refuse(start, `is not a class${suggestion(name, NAMED_CLASSES.keys())}`);
  }

  /** Refuses `[:name:]` written without the brackets of a set around it. */
  refuseBareClass(): void {
    const start = this.at;
    const bare = this.match(/\[:[a-z]+:\]/y);
    if (bare) this.refuse(start, `works only inside brackets; write "[${bare[0]}]"`);
  }
}
