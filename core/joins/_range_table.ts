/** Loads files of networks or ranges into memory that all threads share. */
import { allocate, OutputBuffer, shown, view, words } from "../memory/mod.ts";
import type { Halt } from "../run/mod.ts";
import { Packer } from "../store/mod.ts";
import { CELL_SIZE, cellOf, IPV4_SIZE, IPV6_SIZE, type Rows } from "../values/mod.ts";
import {
  checkedRange,
  LAST_OFFSET,
  NO_RANGE,
  NOT_A_NETWORK,
  parseNetwork,
  putBound,
  RANGE_ROOM,
} from "../values/networks.ts";
import { NOWHERE } from "./_key_index.ts";
import { checkSize, FIRST_PLACE, sharedRows } from "./_lookup_table.ts";
import type { JoinPlan } from "./_plan.ts";
import type { RangeIndex } from "./_range_index.ts";
import { readFiles } from "./_read_files.ts";

export interface RangeTable {
  /** The values of the rows, packed, in the order of the files. */
  readonly rows: Int32Array;
  readonly ipv4: RangeIndex;
  readonly ipv6: RangeIndex;
}

const WORD_SIZE = 4;

function sharedWords(count: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(count * WORD_SIZE));
}

/** The ranges of one size of address, while they are read. */
class Ranges {
  /** For each range, its first address and the one after its last. */
  private readonly bounds: bigint[] = [];
  private readonly places: number[] = [];

  constructor(private readonly size: number) {}

  add(range: number, place: number): void {
    this.bounds.push(this.addressAt(range), this.addressAt(range + LAST_OFFSET) + 1n);
    this.places.push(place);
  }

  index(takesAll: boolean): RangeIndex {
    const { bounds, places } = this;
    const { starts, segments } = this.cut();
    const count = starts.length;
    const sizes = places.map((_, id) => bounds[id * 2 + 1] - bounds[id * 2]);
    const best = new Int32Array(count * 2).fill(-1);
    const offer = (node: number, id: number) => {
      const held = best[node];
      const wins = held < 0 || sizes[id] < sizes[held] || (sizes[id] === sizes[held] && id < held);
      if (wins) best[node] = id;
    };
    const heads = sharedWords(takesAll ? count * 2 : 0);
    const listed = [NOWHERE];
    const cover = (node: number, id: number) => {
      offer(node, id);
      if (takesAll) heads[node] = listed.push(places[id], heads[node]) - 2;
    };
    for (let id = 0; id < places.length; id++) {
      let low = count + segments[id * 2];
      for (let high = count + segments[id * 2 + 1]; low < high; low >>= 1, high >>= 1) {
        if (low & 1) cover(low++, id);
        if (high & 1) cover(--high, id);
      }
    }
    for (let node = 2; node < best.length; node++) {
      if (best[node >> 1] >= 0) offer(node, best[node >> 1]);
    }
    const narrowest = sharedWords(count);
    narrowest.set(best.subarray(count).map((id) => id < 0 ? NOWHERE : places[id]));
    const entries = sharedWords(listed.length);
    entries.set(listed);
    return {
      width: this.size / WORD_SIZE,
      starts: this.asWords(starts),
      narrowest,
      heads,
      entries,
    };
  }

  private addressAt(address: number): bigint {
    if (this.size === IPV4_SIZE) return BigInt(view.getUint32(address));
    return view.getBigUint64(address) << 64n | view.getBigUint64(address + 8);
  }

  /** The first address of each segment, and for each bound the segment that it starts. */
  private cut(): { starts: bigint[]; segments: Int32Array } {
    const { bounds } = this;
    const order = Array.from(bounds.keys()).sort((first, second) =>
      bounds[first] < bounds[second] ? -1 : bounds[first] > bounds[second] ? 1 : 0
    );
    const starts = [0n];
    const segments = new Int32Array(bounds.length);
    for (const index of order) {
      if (bounds[index] !== starts.at(-1)) starts.push(bounds[index]);
      segments[index] = starts.length - 1;
    }
    // A range may end with the last address there is.
    if (starts.at(-1) === 1n << BigInt(this.size * 8)) starts.pop();
    return { starts, segments };
  }

  private asWords(addresses: readonly bigint[]): Uint32Array {
    const width = this.size / WORD_SIZE;
    const result = new Uint32Array(sharedWords(addresses.length * width).buffer);
    addresses.forEach((address, index) => {
      for (let word = width - 1; word >= 0; word--, address >>= 32n) {
        result[index * width + word] = Number(BigInt.asUintN(32, address));
      }
    });
    return result;
  }
}

class TableBuilder {
  private readonly ipv4 = new Ranges(IPV4_SIZE);
  private readonly ipv6 = new Ranges(IPV6_SIZE);
  private readonly range = allocate(RANGE_ROOM).start;
  private readonly packer: Packer;
  private readonly buffer = new OutputBuffer();
  private nextPlace = FIRST_PLACE;

  constructor(private readonly plan: JoinPlan) {
    this.packer = new Packer(plan.types, plan.values);
  }

  addRows(rows: Rows): Halt | undefined {
    for (let row = 0; row < rows.count; row++) {
      const cells = cellOf(rows, row, 0);
      const size = this.readRange(cells);
      if (size === NO_RANGE) return { row, problem: this.problemOf(cells) };
      (size === IPV4_SIZE ? this.ipv4 : this.ipv6).add(this.range, this.nextPlace);
      this.nextPlace += this.packer.append(cells, this.buffer) / WORD_SIZE;
      checkSize(this.plan, this.nextPlace);
    }
    return undefined;
  }

  finish(): RangeTable {
    const { takesAll } = this.plan;
    const rows = sharedRows(this.buffer, this.nextPlace);
    return { rows, ipv4: this.ipv4.index(takesAll), ipv6: this.ipv6.index(takesAll) };
  }

  private readRange(cells: number): number {
    const { range, plan: { keys } } = this;
    const first = (cells + keys[0] * CELL_SIZE) >> 2;
    if (keys.length === 1) return parseNetwork(words[first], words[first + 1], range);
    const last = (cells + keys[1] * CELL_SIZE) >> 2;
    const firstSize = putBound(words[first], words[first + 1], range);
    const lastSize = putBound(words[last], words[last + 1], range + LAST_OFFSET);
    return checkedRange(range, firstSize, lastSize);
  }

  private problemOf(cells: number): string {
    const { keys } = this.plan;
    if (keys.length > 1) {
      return "the range ends before it starts, or mixes IPv4 and IPv6; check the fields from and to";
    }
    const word = (cells + keys[0] * CELL_SIZE) >> 2;
    return `${shown(words[word], words[word + 1])} ${NOT_A_NETWORK}`;
  }
}

export async function loadRanges(plan: JoinPlan): Promise<RangeTable> {
  const builder = new TableBuilder(plan);
  await readFiles(plan, (rows) => builder.addRows(rows));
  return builder.finish();
}
