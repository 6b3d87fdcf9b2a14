/** One thread's search for the networks or ranges that hold an address. */
import { allocate, words } from "../memory/mod.ts";
import { IPV4_SIZE, IPV6_SIZE } from "../values/mod.ts";
import { putBound } from "../values/networks.ts";
import { NOWHERE } from "./_key_index.ts";
import { type Matcher, NO_MATCH } from "./_matcher.ts";
import type { JoinPlan } from "./_plan.ts";
import { placesOver, segmentOf } from "./_range_index.ts";
import type { RangeTable } from "./_range_table.ts";
import { TableRows } from "./_table_rows.ts";

export class RangeLookup implements Matcher {
  private table!: RangeTable;
  private rows!: TableRows;
  private readonly address = allocate(IPV6_SIZE).start;
  /** The places of the matches to come, last to first. */
  private waiting: number[] = [];

  constructor(private readonly plan: JoinPlan) {}

  use(table: RangeTable): void {
    this.table = table;
    this.rows = new TableRows(table.rows);
  }

  first(cells: number): number {
    const size = putBound(words[cells >> 2], words[(cells >> 2) + 1], this.address);
    const index = size === IPV4_SIZE ? this.table.ipv4 : this.table.ipv6;
    const segment = segmentOf(index, this.address);
    if (!this.plan.takesAll) return this.fetch(index.narrowest[segment]);
    this.waiting = placesOver(index, segment);
    return this.next();
  }

  next(): number {
    return this.fetch(this.waiting.pop() ?? NOWHERE);
  }

  private fetch(place: number): number {
    return place === NOWHERE ? NO_MATCH : this.rows.fetch(place);
  }
}
