/** Groups events, which come in time order, into the sessions of each key. */
import { scratch, words } from "../memory/mod.ts";
import {
  CELL_SIZE,
  cellOf,
  type Column,
  isMissing,
  MOST_ROWS,
  RowCollector,
  type Rows,
  storeInteger,
} from "../values/mod.ts";
import { free, grown } from "./_arrays.ts";
import { KeyCodec } from "./key_codec.ts";
import { KeyTable } from "./_key_table.ts";
import { finish } from "./_work.ts";

export interface SessionPlan {
  readonly keys: readonly number[];
  /** The column of times, which is of an integer type. */
  readonly time: number;
  /** A longer gap between two events ends a session. */
  readonly timeout: number;
  /** How far an event may lie before the latest one. */
  readonly tolerance: number;
  /** Whether to drop the sessions that may reach beyond either end of the input. */
  readonly trims: boolean;
}

/** The numbers kept for each key. One with no open session has no events. */
const BEGIN = 0;
const END = 1;
const EVENTS = 2;
/** The open sessions form a list in the order of their last events. These are its neighbours' ids. */
const OLDER = 3;
const NEWER = 4;
const STATE_SIZE = 5;
const NONE = -1;

/** The table is rebuilt once it has this many more keys of closed sessions than of open ones. */
const LEAST_GARBAGE = 64 * 1024;

const MISSING_TIME = "the time is missing; drop such events with aq_pp -filt and !IsNull()";

const ids = new Int32Array(MOST_ROWS);

/** The columns of a session. */
export function sessionColumns({ keys, time }: SessionPlan, columns: readonly Column[]): Column[] {
  const { type } = columns[time];
  return [
    ...keys.map((key) => columns[key]),
    { name: "TBeg", type },
    { name: "TEnd", type },
    { name: "DT", type: type === "I" || type === "IS" ? "I" : "L" },
    { name: "PV", type: "L" },
  ];
}

export class Sessions {
  /** How many sessions have been delivered. */
  delivered = 0;
  private readonly codec: KeyCodec;
  private readonly closed: RowCollector;
  private readonly hasUnsignedTimes: boolean;
  private table = new KeyTable();
  private states = new Float64Array(0);
  private mark = 0;
  private open = 0;
  private oldest = NONE;
  private newest = NONE;
  private firstTime = Infinity;
  private latestTime = -Infinity;

  /** `deliver` gets the sessions in the order of their last events. */
  constructor(
    private readonly plan: SessionPlan,
    columns: readonly Column[],
    deliver: (rows: Rows) => void,
  ) {
    this.codec = new KeyCodec(plan.keys.map((key) => columns[key].type));
    this.closed = new RowCollector(sessionColumns(plan, columns).length, deliver);
    this.hasUnsignedTimes = columns[plan.time].type === "L";
  }

  /** Takes events up to the first one with a time that cannot be taken, and tells of that one. */
  add(rows: Rows): { row: number; problem: string } | undefined {
    this.mark = scratch.mark();
    const keys = this.codec.encode(rows, this.plan.keys);
    this.table.intern(keys.start, keys.stride, keys.count, ids);
    this.states = grown(this.states, this.table.size * STATE_SIZE);
    let row = 0;
    let problem: string | undefined;
    for (; row < rows.count; row++) {
      const word = cellOf(rows, row, this.plan.time) >> 2;
      const high = this.hasUnsignedTimes ? words[word + 1] >>> 0 : words[word + 1];
      const time = high * 2 ** 32 + (words[word] >>> 0);
      problem = isMissing(word * 4) ? MISSING_TIME : this.problemWith(time);
      if (problem !== undefined) break;
      this.addEvent(ids[row], Math.max(time, this.latestTime));
    }
    this.settle();
    if (this.table.size > this.open * 2 + LEAST_GARBAGE) this.dropClosedKeys();
    return problem === undefined ? undefined : { row, problem };
  }

  /** Closes the sessions that are open at the end of the input. */
  end(): void {
    this.mark = scratch.mark();
    while (this.oldest !== NONE && !this.plan.trims) this.closeOldest();
    this.settle();
  }

  private problemWith(time: number): string | undefined {
    if (Math.abs(time) > Number.MAX_SAFE_INTEGER) {
      return "the time is beyond 2^53; divide it into a coarser unit with aq_pp";
    }
    const lateness = this.latestTime - time;
    if (lateness <= this.plan.tolerance) return undefined;
    return `time ${time} comes after ${this.latestTime}; ` +
      `sort the events with aq_ord, or allow this with -ttol ${lateness}`;
  }

  private addEvent(id: number, time: number): void {
    const { states, plan: { timeout } } = this;
    this.firstTime = Math.min(this.firstTime, time);
    this.latestTime = time;
    while (this.oldest !== NONE && time - states[this.oldest * STATE_SIZE + END] > timeout) {
      this.closeOldest();
    }
    const state = id * STATE_SIZE;
    if (states[state + EVENTS]++ === 0) states[state + BEGIN] = time;
    else this.unlink(id);
    states[state + END] = time;
    this.append(id);
  }

  private append(id: number): void {
    const { states, newest } = this;
    states[id * STATE_SIZE + OLDER] = newest;
    states[id * STATE_SIZE + NEWER] = NONE;
    if (newest === NONE) this.oldest = id;
    else states[newest * STATE_SIZE + NEWER] = id;
    this.newest = id;
    this.open++;
  }

  private unlink(id: number): void {
    const { states } = this;
    const older = states[id * STATE_SIZE + OLDER] | 0;
    const newer = states[id * STATE_SIZE + NEWER] | 0;
    if (older === NONE) this.oldest = newer;
    else states[older * STATE_SIZE + NEWER] = newer;
    if (newer === NONE) this.newest = older;
    else states[newer * STATE_SIZE + OLDER] = older;
    this.open--;
  }

  private closeOldest(): void {
    const { states, oldest: id, plan, closed } = this;
    const begin = states[id * STATE_SIZE + BEGIN];
    const end = states[id * STATE_SIZE + END];
    const events = states[id * STATE_SIZE + EVENTS];
    states[id * STATE_SIZE + EVENTS] = 0;
    this.unlink(id);
    if (plan.trims && begin - this.firstTime <= plan.timeout) return;

    if (closed.count === closed.capacity) this.settle();
    const row = closed.next();
    this.codec.decode(this.table.load(id), scratch.top, row);
    const figures = row + plan.keys.length * CELL_SIZE;
    storeInteger(figures, begin);
    storeInteger(figures + CELL_SIZE, end);
    storeInteger(figures + 2 * CELL_SIZE, end - begin);
    storeInteger(figures + 3 * CELL_SIZE, events);
    this.delivered++;
  }

  /** Delivers the closed sessions, whose keys are in the scratch area. */
  private settle(): void {
    this.closed.flush();
    scratch.release(this.mark);
  }

  /** Keeps only the keys of open sessions, with new ids. */
  private dropClosedKeys(): void {
    const { table, states } = this;
    const kept = new Int32Array(this.open);
    for (let index = 0, id = this.oldest; id !== NONE; id = states[id * STATE_SIZE + NEWER] | 0) {
      kept[index++] = id;
    }
    this.table = finish(table.select(kept));
    this.states = new Float64Array(kept.length * STATE_SIZE);
    this.oldest = this.newest = NONE;
    this.open = 0;
    kept.forEach((oldId, id) => {
      for (let part = 0; part < STATE_SIZE; part++) {
        this.states[id * STATE_SIZE + part] = states[oldId * STATE_SIZE + part];
      }
      this.append(id);
    });
    table.free();
    free(states);
    free(kept);
  }
}
