import { RecordError } from "../messages/mod.ts";

const MOST_BYTES = 256 * 1024 * 1024;
const SHORTEST_ROW = 64;
const NO_ROW: Uint8Array = new Uint8Array(0);
/** What a pair on the trail counts for. */
const TRAIL_BYTES = 16;

/** The error for a match that needs more than the backtracker may hold. */
export function outOfRoom(): RecordError {
  return new RecordError(
    "the regular expression needs over 256 MB for this value; simplify it, or shorten the value",
  );
}

/** The pairs of an instruction and an offset that one search has tried, as a bit for each. */
export class Visited {
  private readonly rows: Uint8Array[];
  private used: number[] = [];
  private size = 0;
  /** The pairs marked within the open trials. */
  private trail: number[] = [];
  private trials: number[] = [];

  constructor(instructionCount: number) {
    this.rows = Array.from({ length: instructionCount }, () => NO_ROW);
  }

  clear(): void {
    for (const id of this.used) this.rows[id] = NO_ROW;
    this.used = [];
    this.trail = [];
    this.trials = [];
    this.size = 0;
  }

  /** Marks the pair, and tells whether it is new. A negative offset always is. */
  add(id: number, offset: number): boolean {
    if (offset < 0) return true;
    const index = offset >> 3;
    const bit = 1 << (offset & 7);
    const row = index < this.rows[id].length ? this.rows[id] : this.lengthen(id, index);
    if ((row[index] & bit) !== 0) return false;
    row[index] |= bit;
    if (this.trials.length > 0 && this.trail.push(id, offset) > 2 * MOST_BYTES / TRAIL_BYTES) {
      throw outOfRoom();
    }
    return true;
  }

  /** Begins the body of a look-around or of an atomic group. */
  openTrial(): void {
    this.trials.push(this.trail.length);
  }

  /** A mark means "this fails", so those of a trial that succeeded are taken back. */
  closeTrial(succeeded: boolean): void {
    const { trail, rows } = this;
    const base = this.trials.pop()!;
    for (let index = base; succeeded && index < trail.length; index += 2) {
      const offset = trail[index + 1];
      rows[trail[index]][offset >> 3] &= ~(1 << (offset & 7));
    }
    trail.length = base;
  }

  private lengthen(id: number, index: number): Uint8Array {
    const row = this.rows[id];
    const length = Math.max(2 * index, SHORTEST_ROW);
    this.size += length - row.length;
    if (this.size > MOST_BYTES) throw outOfRoom();
    if (row === NO_ROW) this.used.push(id);
    const longer = new Uint8Array(length);
    longer.set(row);
    return this.rows[id] = longer;
  }
}
