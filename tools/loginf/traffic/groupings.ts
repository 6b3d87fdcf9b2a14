/** What the traffic report counts, in the words of `aq_cnt -by`. */
import { groupedNames } from "../../../core/aggregates/mod.ts";
import type { Clause } from "../../../core/cli/mod.ts";
import type { Input } from "../../../core/formats/mod.ts";
import { indexOfName, isNumeric } from "../../../core/values/mod.ts";

const BYTES = "SUM:bytes";
const VISITORS = "UNIQ:ip";
const BOTS = "SUM:bot";

/** A log may lack any column. It then goes without the groupings by it, and its aggregates. */
const GROUPINGS = {
  total: { keys: [], aggregates: [BYTES, BOTS] },
  hours: { keys: ["hour"], aggregates: [BYTES, VISITORS, BOTS] },
  days: { keys: ["day"], aggregates: [BYTES, VISITORS, BOTS] },
  statuses: { keys: ["status"], aggregates: [] },
  paths: { keys: ["path"], aggregates: [BYTES] },
  responses: { keys: ["path", "status"], aggregates: [BYTES] },
  referrers: { keys: ["referrer"], aggregates: [] },
  clients: { keys: ["ip"], aggregates: [BYTES] },
  agents: { keys: ["agent"], aggregates: [] },
} as const;

export type Grouping = keyof typeof GROUPINGS;
export type Plan = ReadonlyMap<Grouping, Clause>;

export function planGroupings(found: Input): Plan {
  const all = Object.values(GROUPINGS).flatMap(({ keys, aggregates }) => [...keys, ...aggregates]);
  const input = found.deriving(groupedNames(all));
  const isThere = (word: string) => {
    const place = indexOfName(input.columns, groupedNames([word])[0]);
    if (place < 0 || !word.startsWith("SUM:")) return place >= 0;
    return isNumeric(input.columns[place].type) || input.alternativeOf(place) !== undefined;
  };
  const plan = new Map<Grouping, Clause>();
  for (const [grouping, { keys, aggregates }] of Object.entries(GROUPINGS)) {
    if (!keys.every(isThere)) continue;
    const args = [...keys, ...aggregates.filter(isThere)];
    plan.set(grouping as Grouping, { name: "-by", attributes: [], args });
  }
  if (plan.has("responses")) plan.delete("paths");
  return plan;
}
