/** Every aggregate. */
import { sameName } from "../values/mod.ts";
import type { Aggregate } from "./_aggregate.ts";
import { STATS } from "./_statistics.ts";

export const AGGREGATES: readonly Aggregate[] = [STATS];

export function aggregateName({ syntax }: Aggregate): string {
  return syntax.split(":")[0];
}

export function findAggregate(name: string): Aggregate | undefined {
  return AGGREGATES.find((aggregate) =>
    [aggregateName(aggregate), ...aggregate.aliases ?? []].some((own) => sameName(own, name))
  );
}
