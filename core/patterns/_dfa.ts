/**
 * Tells whether a program matches anywhere, with one table look-up per byte. A state is a set of
 * instructions, and is built when a subject first reaches it.
 */
import { bytes, kernel, LINE_FEED } from "../memory/mod.ts";
import { EDGE, holds, LAST_NEWLINE, SIDE_OF_BYTE, sideBefore, SIDES } from "./_boundaries.ts";
import { NO_SEARCH } from "./_byte_set.ts";
import { type Instruction, Op, type Program } from "./_instruction.ts";

/** A state is the index of its row in the table. These lie below every row. */
const UNKNOWN = 0;
const MATCHED = -1;
const FAILED = -2;
/** No match is under way, and the kernel can find where the next might begin. */
const IDLE = -3;

/** When the states hold this many numbers, they are dropped and built anew. */
const MOST_CELLS = 1 << 21;
/** What the objects of one state count for. */
const STATE_OVERHEAD = 64;

interface State {
  /** The instructions that wait for the next byte. */
  readonly waiting: readonly Instruction[];
  /** The side that the last byte makes. */
  readonly before: number;
}

export class Dfa {
  /** Bytes that the program cannot tell apart share a column. */
  private readonly columnOf: Uint8Array;
  private readonly lastNewlineColumn: number;
  private readonly endColumn: number;
  private readonly width: number;
  private readonly hasBoundaries: boolean;

  private table = new Int32Array(0);
  private readonly states = new Map<number, State>();
  private readonly statesByKey = new Map<string, number>();
  /** The first state, for each side before the search. */
  private readonly firstStates = new Int32Array(SIDES.length);
  private cells = 0;

  /** The program may hold only bytes, splits and boundaries. */
  constructor(private readonly program: Program, private readonly anchored: boolean) {
    const tables = new Set(program.instructions.map(({ takes }) => takes));
    this.hasBoundaries = program.instructions.some(({ op }) => op === Op.boundary);
    if (this.hasBoundaries) tables.add(SIDE_OF_BYTE);
    this.columnOf = groupBytes([...tables]);
    this.lastNewlineColumn = Math.max(...this.columnOf) + 1;
    this.endColumn = this.lastNewlineColumn + 1;
    this.width = this.endColumn + 1;
  }

  /** Whether a match begins at or after `from`, in the subject from `start` to `end`. */
  matches(start: number, end: number, from: number): boolean {
    let state = this.firstState(from, start);
    const stop = from < end && bytes[end - 1] === LINE_FEED ? end - 1 : end;
    const columnOf = this.columnOf;
    let table = this.table;
    for (let at = from; at < stop; at++) {
      const column = columnOf[bytes[at]];
      let next = table[state + column];
      // While the state stays, no look-up waits for the one before it.
      if (next === state) continue;
      if (next <= UNKNOWN) {
        if (next === UNKNOWN) next = this.learn(state, column, bytes[at], SIDE_OF_BYTE[bytes[at]]);
        if (next === IDLE) {
          const resume = kernel.findInSet(this.program.starts, at + 1, stop);
          next = this.firstState(resume, start);
          at = resume - 1;
        }
        if (next < UNKNOWN) return next === MATCHED;
        table = this.table;
      }
      state = next;
    }
    if (stop < end) {
      state = table[state + this.lastNewlineColumn] ||
        this.learn(state, this.lastNewlineColumn, LINE_FEED, LAST_NEWLINE);
      if (state === IDLE) state = this.firstState(end, start);
      if (state < UNKNOWN) return state === MATCHED;
    }
    const last = this.table[state + this.endColumn] || this.learn(state, this.endColumn, 0, EDGE);
    return last === MATCHED;
  }

  private firstState(at: number, start: number): number {
    const before = sideBefore(at, start);
    return this.firstStates[before] ||= this.stateOf([this.program.entry], before);
  }

  /** Fills in one cell of the table, and returns it. */
  private learn(state: number, column: number, byte: number, after: number): number {
    const current = this.states.get(state)!;
    if (this.cells > MOST_CELLS) {
      this.forget();
      state = this.stateOf(current.waiting, current.before);
    }
    const next = this.successor(current, byte, after);
    return this.table[state + column] = next;
  }

  private successor({ waiting, before }: State, byte: number, after: number): number {
    const following = new Set<Instruction>();
    // A set's iterator also visits what is added on the way.
    const reached = new Set(waiting);
    for (const { op, next, other, value, takes, guard } of reached) {
      if (op === Op.match) return MATCHED;
      if (after !== EDGE && guard[byte] === 0) continue;
      if (op === Op.split) reached.add(next).add(other);
      else if (op === Op.boundary && holds(value, before, after)) reached.add(next);
      else if (op === Op.byte && takes[byte] === 1) following.add(next);
    }
    if (after === EDGE || (this.anchored && following.size === 0)) return FAILED;
    if (following.size === 0 && this.program.starts !== NO_SEARCH) return IDLE;
    if (!this.anchored) following.add(this.program.entry);
    const sorted = [...following].sort((first, second) => first.id - second.id);
    return this.stateOf(sorted, this.hasBoundaries ? SIDE_OF_BYTE[byte] : EDGE);
  }

  private stateOf(waiting: readonly Instruction[], before: number): number {
    const key = `${before}:${waiting.map(({ id }) => id).join()}`;
    const known = this.statesByKey.get(key);
    if (known !== undefined) return known;
    const state = (this.states.size + 1) * this.width;
    if (state + this.width > this.table.length) {
      const larger = new Int32Array(2 * (state + this.width));
      larger.set(this.table);
      this.table = larger;
    }
    this.states.set(state, { waiting, before });
    this.statesByKey.set(key, state);
    this.cells += this.width + waiting.length + STATE_OVERHEAD;
    return state;
  }

  private forget(): void {
    this.states.clear();
    this.statesByKey.clear();
    this.firstStates.fill(UNKNOWN);
    this.table.fill(UNKNOWN);
    this.cells = 0;
  }
}

/** Numbers the bytes so that two share a number only if every table agrees on them. */
function groupBytes(tables: readonly Uint8Array[]): Uint8Array {
  const numbers = new Map<string, number>();
  return new Uint8Array(256).map((_, byte) =>
    numbers.getOrInsert(tables.map((table) => table[byte]).join(""), numbers.size)
  );
}
