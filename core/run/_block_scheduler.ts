/**
 * How threads share a regular file. Each takes the number of the next block, and parses it from a
 * guessed start: a newline may lie inside quotes. It then waits for the boundary, which tells where
 * the block before really ended, and at which line and record. Only then do its rules run.
 */
import type { Place } from "../formats/mod.ts";

/** Where the first record not yet parsed starts. */
export interface Boundary extends Place {
  readonly offset: number;
}

const NEXT_BLOCK = 0;
const TURN = 1;
const DELIVERED = 2;
const STOPPED = 3;
const HALTED = 4;
const COUNTERS = 6;

/** A wait is looked at again this often, so that a stop cannot slip between check and sleep. */
const RECHECK_MILLISECONDS = 50;

export class BlockScheduler {
  private readonly counters: Int32Array;
  private readonly boundary: Float64Array;

  constructor(readonly buffer: SharedArrayBuffer) {
    this.counters = new Int32Array(buffer, 0, COUNTERS);
    this.boundary = new Float64Array(buffer, COUNTERS * 4, 3);
  }

  static create(start: Boundary): BlockScheduler {
    const scheduler = new BlockScheduler(new SharedArrayBuffer(COUNTERS * 4 + 3 * 8));
    scheduler.passBoundary(-1, start);
    return scheduler;
  }

  takeBlock(): number {
    return Atomics.add(this.counters, NEXT_BLOCK, 1);
  }

  /** How many blocks have been taken whose results are not yet written. */
  get backlog(): number {
    return Atomics.load(this.counters, NEXT_BLOCK) - Atomics.load(this.counters, DELIVERED);
  }

  /** Waits until the backlog is below `limit`, so that a slow output holds back the reading. */
  awaitBacklog(limit: number): void {
    this.waitUntil(DELIVERED, () => this.backlog < limit);
  }

  noteDelivery(): void {
    Atomics.add(this.counters, DELIVERED, 1);
    Atomics.notify(this.counters, DELIVERED);
  }

  /** The boundary, if it is the turn of `block` now. */
  peekBoundary(block: number): Boundary | undefined {
    if (Atomics.load(this.counters, TURN) !== block) return undefined;
    const [offset, line, record] = this.boundary;
    return { offset, line, record };
  }

  /** Waits for the turn of `block`. Gives nothing if the run has been stopped. */
  awaitBoundary(block: number): Boundary | undefined {
    const isHeld = () => Atomics.load(this.counters, TURN) === block;

    this.waitUntil(TURN, isHeld);
    return this.peekBoundary(block);
  }

  passBoundary(block: number, { offset, line, record }: Boundary): void {
    this.boundary.set([offset, line, record]);
    Atomics.store(this.counters, TURN, block + 1);
    Atomics.notify(this.counters, TURN);
  }

  /** Whether a block has met a record that it cannot finish. Later blocks only pass the boundary on. */
  get halted(): boolean {
    return Atomics.load(this.counters, HALTED) === 1;
  }

  halt(): void {
    Atomics.store(this.counters, HALTED, 1);
  }

  get stopped(): boolean {
    return Atomics.load(this.counters, STOPPED) === 1;
  }

  /** Ends every wait, when a thread has failed or the run is over. */
  stop(): void {
    Atomics.store(this.counters, STOPPED, 1);
    for (const counter of [TURN, DELIVERED]) Atomics.notify(this.counters, counter);
  }

  private waitUntil(counter: number, isDone: () => boolean): void {
    for (;;) {
      const seen = Atomics.load(this.counters, counter);
      if (isDone() || this.stopped) return;
      Atomics.wait(this.counters, counter, seen, RECHECK_MILLISECONDS);
    }
  }
}
