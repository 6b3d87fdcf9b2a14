/**
 * Gives each key of a large count to one thread, by its hash, so that the threads' tables do not all
 * grow to hold every key. Only speed and memory depend on it: any thread may count any row, and does
 * so while the table is small or the owner's inbox is full. The final merge joins such keys.
 */
import { KeyCodec } from "../keys/key_codec.ts";
import { hashOf, sign } from "../keys/mod.ts";
import { Arena, doubles, scratch } from "../memory/mod.ts";
import { debugging } from "../messages/mod.ts";
import { packedSize, Packer } from "../store/mod.ts";
import { cellOf, type Column, copyCells, MOST_ROWS, RowBuffer, type Rows } from "../values/mod.ts";
import { recordOf, type Records } from "./_aggregate.ts";
import { Inboxes } from "./_inboxes.ts";
import type { KeyCounter } from "./_key_counter.ts";
import type { KeyPlan } from "./_plan.ts";

/** A smaller table stays in the cache, and merges quickly. */
const LEAST_KEYS = debugging("parts") ? 16 : 128 * 1024;
/** With fewer, passing the rows on costs more than merging whole tables does. */
const LEAST_THREADS = debugging("parts") ? 2 : 4;
/** An inbox is left alone until it has about a batch of rows. */
const LEAST_COLLECTED = 32 * 1024;
/** The same on every thread, unlike a table's. */
const SEED = 1;
/** In an inbox, each packed row comes after its record number. */
const RECORD_SIZE = 8;

const owners = new Int32Array(MOST_ROWS);
const listed = new Int32Array(MOST_ROWS);
const sizes = new Int32Array(MOST_ROWS);
const records = new Float64Array(MOST_ROWS);

/** Fills `listed`, with no branch to mispredict, and returns its length. */
function listRowsOf(thread: number, count: number): number {
  let length = 0;
  for (let row = 0; row < count; row++) {
    listed[length] = row;
    length += Math.clz32(owners[row] ^ thread) >> 5;
  }
  return length;
}

export class Partition {
  private readonly inboxes: Inboxes;
  private readonly codec: KeyCodec;
  private readonly packer: Packer;
  private readonly rows: RowBuffer;
  private readonly arena = new Arena();

  /** No two rows may have the same record number, since only that restores their order. */
  constructor(
    private readonly counter: KeyCounter,
    private readonly plan: KeyPlan,
    columns: readonly Column[],
    shared: SharedArrayBuffer,
  ) {
    const types = columns.map(({ type }) => type);
    const used = new Set([...plan.columns, ...plan.aggregates.map(({ column }) => column)]);
    this.inboxes = new Inboxes(shared);
    this.codec = new KeyCodec(plan.columns.map((column) => types[column]));
    this.packer = new Packer(types, [...used]);
    this.rows = new RowBuffer(columns.length);
  }

  /** The shared memory for each of some keys, unless the threads are too few to divide them. */
  static buffersFor(keys: readonly KeyPlan[], threads: number): SharedArrayBuffer[] | undefined {
    return threads < LEAST_THREADS ? undefined : keys.map(() => Inboxes.bufferFor(threads));
  }

  /** Counts rows or passes them on. It uses the scratch area. */
  add(rows: Rows, numbers: Records): void {
    const { inboxes, inboxes: { count: threads } } = this;
    if (threads < LEAST_THREADS || this.counter.size < LEAST_KEYS) {
      this.counter.add(rows, numbers);
    } else {
      const keys = this.codec.encode(rows, this.plan.columns);
      sign(keys.start, keys.stride, rows.count, SEED);
      for (let row = 0; row < rows.count; row++) {
        owners[row] = Math.imul(hashOf(row) >>> 16, threads) >>> 16;
      }
      this.distribute(rows, numbers, threads);
    }
    if (inboxes.waiting >= LEAST_COLLECTED) this.collect();
  }

  /** Counts the rows that other threads have sent. The last call must come after their last `add`. */
  collect(): void {
    const { arena } = this;
    const start = this.inboxes.collect((content) => arena.add(content));
    this.countPacked(start, arena.top);
    arena.reset();
  }

  private distribute(rows: Rows, numbers: Records, threads: number): void {
    const { arena, inboxes } = this;
    for (let thread = 0; thread < threads; thread++) {
      const count = listRowsOf(thread, rows.count);
      if (thread === inboxes.own) {
        this.countOwn(rows, numbers, count);
        continue;
      }
      const start = this.pack(rows, numbers, count);
      if (!inboxes.post(thread, start, arena.top)) this.countPacked(start, arena.top);
      arena.reset();
    }
  }

  private countOwn(rows: Rows, numbers: Records, count: number): void {
    const own = this.rows;
    for (let index = 0; index < count; index++) {
      copyCells(cellOf(rows, listed[index], 0), cellOf(own, own.count, 0), own.stride);
      records[own.count++] = recordOf(numbers, listed[index]);
      if (own.count === own.capacity) this.countRows();
    }
    this.countRows();
  }

  /** Packs the listed rows into the arena, and returns their start. */
  private pack(rows: Rows, numbers: Records, count: number): number {
    const { arena, packer } = this;
    let total = 0;
    for (let index = 0; index < count; index++) {
      total += RECORD_SIZE + (sizes[index] = packer.measure(cellOf(rows, listed[index], 0)));
    }
    const start = arena.reserveCells(total >> 3);
    for (let index = 0, out = start; index < count; out += RECORD_SIZE + sizes[index++]) {
      doubles[out >> 3] = recordOf(numbers, listed[index]);
      packer.pack(cellOf(rows, listed[index], 0), sizes[index], out + RECORD_SIZE);
    }
    return start;
  }

  private countPacked(start: number, end: number): void {
    const { rows, packer } = this;
    for (let at = start; at < end; at += RECORD_SIZE + packedSize(at + RECORD_SIZE)) {
      packer.unpack(at + RECORD_SIZE, cellOf(rows, rows.count, 0));
      records[rows.count++] = doubles[at >> 3];
      if (rows.count === rows.capacity) this.countRows();
    }
    this.countRows();
  }

  private countRows(): void {
    if (this.rows.count === 0) return;
    const mark = scratch.mark();
    this.counter.allowAnyOrder();
    this.counter.add(this.rows, records);
    scratch.release(mark);
    this.rows.count = 0;
  }
}
