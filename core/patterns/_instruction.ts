import { type ByteSet, NO_BYTES, NO_SEARCH } from "./_byte_set.ts";
import type { Ranges } from "./_ranges.ts";

/** What an instruction does before it goes on to `next`. A slot holds one end of a group. */
export const enum Op {
  /** Takes a byte of `set`. */
  byte,
  /** Takes `min` to `max` bytes of `set`, the most first. With none, goes on to `other`. */
  run,
  /** Tries `next`, and then `other`. */
  split,
  /** Puts the position in slot `value`. */
  save,
  /** Requires the boundary `value`. */
  boundary,
  /** Ends the pattern. */
  match,
  /** Ends the `body` of another instruction. */
  succeed,
  /** Takes a UTF-8 character of `ranges`. */
  character,
  /** Takes the first match of `body`. If that is empty, goes on to `other`. */
  atomic,
  /** Requires that `body` matches here. */
  look,
  lookNot,
  /** Moves back by `value`. */
  bytesBack,
  charactersBack,
  /** Takes the text of the group at slot `value`. If that is empty, goes on to `other`. */
  reference,
  foldedReference,
  /** Requires that slot `value` is set. */
  isSet,
  /** Copies slot `source` to slot `value`. */
  copy,
  /** Requires the position where the search began. */
  searchStart,
}

const NO_TABLE: Uint8Array = new Uint8Array(256);
const NO_RANGES: Ranges = [];

/** Every instruction has every field, so that the matchers see objects of a single shape. */
export class Instruction {
  /** A `max` that no subject reaches. */
  static readonly UNBOUNDED = 2 ** 31 - 1;

  next: Instruction = this;
  other: Instruction = this;
  body: Instruction = this;
  value = 0;
  source = 0;
  min = 0;
  max = 0;
  set: ByteSet = NO_BYTES;
  ranges = NO_RANGES;
  /** `set` as a table. */
  takes = NO_TABLE;
  /** The bytes in front of which it might lead to a match. */
  guard = NO_TABLE;
  /** For a run: whether taking fewer bytes than it can might ever help. */
  givesBack = false;
  /** For a run, the search for where it ends. For a lazy loop, for where it might. */
  stops = NO_SEARCH;

  constructor(readonly id: number, readonly op: Op) {}
}

export interface Program {
  readonly entry: Instruction;
  /** Indexed by `id`. */
  readonly instructions: readonly Instruction[];
  readonly slotCount: number;
  /** The search for a byte that can begin a match. */
  readonly starts: number;
}
