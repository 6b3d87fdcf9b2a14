/** Every aggregate. */
import { sameName } from "../values/mod.ts";
import type { Aggregate } from "./_aggregate.ts";
import { UNIQ } from "./_distinct.ts";
import { FIRST, LAST } from "./_ends.ts";
import { MAX, MIN } from "./_extremes.ts";
import { MEDIAN, percentile } from "./_percentiles.ts";
import { AVG, STATS, STDDEV } from "./_statistics.ts";
import { COUNT, SUM } from "./_sums.ts";

/** P95 stands for all the percentiles. */
export const AGGREGATES: readonly Aggregate[] = [
  COUNT,
  SUM,
  AVG,
  MIN,
  MAX,
  STDDEV,
  percentile(95),
  MEDIAN,
  UNIQ,
  FIRST,
  LAST,
  STATS,
];

export function aggregateName({ syntax }: Aggregate): string {
  return syntax.split(":")[0];
}

export function findAggregate(name: string): Aggregate | undefined {
  if (/^p[1-9]\d?(\.\d{1,6})?$/i.test(name)) return percentile(Number(name.slice(1)));
  return AGGREGATES.find((aggregate) =>
    [aggregateName(aggregate), ...aggregate.aliases ?? []].some((own) => sameName(own, name))
  );
}
