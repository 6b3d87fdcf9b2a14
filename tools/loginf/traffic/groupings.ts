/** What the traffic report counts, in the words of `aq_cnt -by`, and the groups that come of it. */
import { groupedNames, orderGroups } from "../../../core/aggregates/mod.ts";
import type { Clause } from "../../../core/cli/mod.ts";
import { scratch, textOf, words } from "../../../core/memory/mod.ts";
import {
  cellOf,
  type Column,
  type ColumnType,
  indexOfName,
  isMissing,
  LONGEST_ADDRESS,
  printAddress,
  readCell,
  type Rows,
} from "../../../core/values/mod.ts";
import type { Key } from "../../aq_cnt/plan.ts";
import type { Counting } from "../../aq_cnt/task.ts";

const BYTES = "SUM:bytes";
const VISITORS = "UNIQ:ip";
const BOTS = "SUM:bot";

/** A log may lack any column. It then goes without the groupings by it, and its aggregates. */
const GROUPINGS = {
  total: { keys: [], aggregates: [BYTES, BOTS] },
  hours: { keys: ["hour"], aggregates: [BYTES, VISITORS, BOTS] },
  days: { keys: ["day"], aggregates: [BYTES, VISITORS, BOTS] },
  paths: { keys: ["path"], aggregates: [BYTES] },
  statuses: { keys: ["status"], aggregates: [] },
  responses: { keys: ["status", "path"], aggregates: [] },
  referrers: { keys: ["referrer"], aggregates: [] },
  clients: { keys: ["ip"], aggregates: [BYTES] },
  countries: { keys: ["country"], aggregates: [VISITORS] },
  agents: { keys: ["bot", "browser", "os", "device"], aggregates: [] },
} as const;

export type Grouping = keyof typeof GROUPINGS;
export type Plan = ReadonlyMap<Grouping, Clause>;

/** The columns that the report can use. */
export const COLUMNS = Object.values(GROUPINGS)
  .flatMap(({ keys, aggregates }) => groupedNames([...keys, ...aggregates]));

export function planGroupings(columns: readonly Column[]): Plan {
  const isThere = (word: string) => indexOfName(columns, groupedNames([word])[0]) >= 0;
  const plan = new Map<Grouping, Clause>();
  for (const [grouping, { keys, aggregates }] of Object.entries(GROUPINGS)) {
    if (!keys.every(isThere)) continue;
    const args = [...keys, ...aggregates.filter(isThere)];
    plan.set(grouping as Grouping, { name: "-by", attributes: [], args });
  }
  return plan;
}

/** A figure is left out if the log has no column for it. */
export interface Group {
  readonly keys: readonly string[];
  readonly hits: number;
  readonly bytes?: number;
  readonly visitors?: number;
  readonly bots?: number;
}

function textAt(type: ColumnType, cell: number): string {
  const [start, end] = [words[cell >> 2], words[(cell >> 2) + 1]];
  if (type === "S") return textOf(start, end);
  if (type !== "IP") return isMissing(cell) ? "" : String(readCell(type, cell));
  const out = scratch.reserve(LONGEST_ADDRESS);
  return textOf(out, printAddress(start, end, out));
}

export class Groups {
  constructor(
    private readonly plan: Plan,
    private readonly keys: readonly Key[],
    private readonly counting: Counting,
  ) {}

  has(grouping: Grouping): boolean {
    return this.plan.has(grouping);
  }

  /** The number of groups. */
  size(grouping: Grouping): number | undefined {
    return this.counting.counters[this.placeOf(grouping)]?.size;
  }

  /** The groups as first seen. There are none where the log lacks a key. */
  *all(grouping: Grouping): Generator<Group> {
    if (!this.has(grouping)) return;
    yield* this.read(grouping, this.counting.counters[this.placeOf(grouping)].report());
  }

  /** The groups with the most hits first. */
  *busiest(grouping: Grouping): Generator<Group> {
    if (!this.has(grouping)) return;
    const place = this.placeOf(grouping);
    const { counters } = this.counting;
    const order = { top: counters[place].size };
    yield* this.read(
      grouping,
      orderGroups(counters[place].report(), this.keys[place].output, order),
    );
  }

  private placeOf(grouping: Grouping): number {
    return [...this.plan.keys()].indexOf(grouping);
  }

  private *read(grouping: Grouping, batches: Iterable<Rows>): Generator<Group> {
    const { output } = this.keys[this.placeOf(grouping)];
    const { keys } = GROUPINGS[grouping];
    const { args } = this.plan.get(grouping)!;
    // In a row, the count stands between the keys and the aggregates.
    const [bytes, visitors, bots] = [BYTES, VISITORS, BOTS].map((word) =>
      args.includes(word) ? args.indexOf(word) + 1 : undefined
    );
    for (const rows of batches) {
      for (let row = 0; row < rows.count; row++) {
        const numberAt = (place: number) => {
          const cell = cellOf(rows, row, place);
          return isMissing(cell) ? 0 : Number(readCell(output[place].type, cell));
        };
        yield {
          keys: keys.map((_, place) => textAt(output[place].type, cellOf(rows, row, place))),
          hits: numberAt(keys.length),
          bytes: bytes && numberAt(bytes),
          visitors: visitors && numberAt(visitors),
          bots: bots && numberAt(bots),
        };
      }
    }
  }
}
