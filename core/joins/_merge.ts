/** The search for matches in files that are sorted as the input is. It holds one key's rows at a time. */
import { checkInput } from "../io/mod.ts";
import { allocate, bytes, copyText, enlarge, scratch } from "../memory/mod.ts";
import { Exit, RecordError, ToolError } from "../messages/mod.ts";
import { startWorker } from "../process/mod.ts";
import { HEADER_SIZE, packedSize, Packer } from "../store/mod.ts";
import { CELL_SIZE } from "../values/mod.ts";
import { KeyOrder } from "./_key_order.ts";
import { Mailbox } from "./_mailbox.ts";
import { type Matcher, NO_MATCH } from "./_matcher.ts";
import type { FeederRequest } from "./merge_feeder.ts";
import type { JoinPlan } from "./_plan.ts";

/** Packed rows on the heap, which are added at one end and read from the other. */
class Queue {
  private region = allocate(0);
  /** Offsets in the region: of the next row to read, and of the end. */
  position = 0;
  length = 0;

  /** The address of the next row, if all of it is there. */
  get head(): number {
    const left = this.length - this.position;
    const row = this.region.start + this.position;
    return left >= HEADER_SIZE && left >= packedSize(row) ? row : NO_MATCH;
  }

  /** Adds room for `size` bytes, and returns its address. */
  extend(size: number): number {
    this.region = enlarge(this.region, this.length + size, this.length);
    this.length += size;
    return this.region.start + this.length - size;
  }

  dropRead(): void {
    const { start } = this.region;
    if (this.position > 0) bytes.copyWithin(start, start + this.position, start + this.length);
    this.length -= this.position;
    this.position = 0;
  }
}

export class Merge implements Matcher {
  private readonly mailbox = new Mailbox();
  private readonly order: KeyOrder;
  /** What has arrived from the files, and those of their rows that have the current key. */
  private readonly arrived = new Queue();
  private readonly group = new Queue();
  /** Unpacks a row of the files into `cells`, with its keys first. */
  private readonly packer: Packer;
  private readonly cells: number;

  constructor(private readonly plan: JoinPlan) {
    const types = [...plan.keys, ...plan.values].map((column) => plan.types[column]);
    const places = [...types.keys()];
    const keys = places.slice(0, plan.keys.length);
    this.order = new KeyOrder(plan, types, keys);
    this.packer = new Packer(types, [...places.slice(keys.length), ...keys]);
    this.cells = allocate(types.length * CELL_SIZE).start;
  }

  /** Starts the thread that reads the files. */
  start(): Promise<void> {
    for (const { path } of this.plan.sources) checkInput(path);
    const feeder = startWorker("merge");
    feeder.postMessage({ plan: this.plan, mailbox: this.mailbox.buffer } satisfies FeederRequest);
    return new Promise((resolve, reject) => {
      feeder.onmessage = () => resolve();
      feeder.onerror = (event) => {
        event.preventDefault();
        reject(new ToolError(Exit.system, `a worker failed: ${event.message}`));
      };
    });
  }

  first(cells: number): number {
    const step = this.order.advance(cells);
    if (step < 0) throw new RecordError(this.order.complaint(cells), true);
    if (step > 0) this.gather(cells);
    this.group.position = 0;
    return this.next();
  }

  next(): number {
    const row = this.group.head;
    if (row === NO_MATCH) return NO_MATCH;
    const size = packedSize(row);
    const copy = scratch.reserveCells(size / CELL_SIZE);
    copyText(row, row + size, copy);
    this.group.position += size;
    return copy;
  }

  /** Reads the files to their end, where a row that is out of order may be a match that was missed. */
  finish(): void {
    while (this.mailbox.receive(() => {}));
  }

  /** Passes the rows before a key, and makes those that have it the group. */
  private gather(key: number): void {
    const { arrived, group, cells } = this;
    group.length = 0;
    for (let row = this.peek(); row !== NO_MATCH; row = this.peek()) {
      this.packer.unpack(row, cells);
      const order = this.order.compare(cells, key);
      if (order > 0) return;
      const size = packedSize(row);
      arrived.position += size;
      if (order < 0) continue;
      copyText(row, row + size, group.extend(size));
      if (!this.plan.takesAll) return;
    }
  }

  /** The next row of the files, once it has arrived. */
  private peek(): number {
    const { arrived } = this;
    while (arrived.head === NO_MATCH) {
      arrived.dropRead();
      if (!this.mailbox.receive(this.store)) break;
    }
    return arrived.head;
  }

  private readonly store = (content: Uint8Array): void => {
    bytes.set(content, this.arrived.extend(content.length));
  };
}
