/** Every aggregate. */
import { sameName } from "../values/spec.ts";
import type { Aggregate } from "./aggregate.ts";
import { STATS } from "./statistics.ts";

export const AGGREGATES: readonly Aggregate[] = [STATS];

export function aggregateName({ syntax }: Aggregate): string {
  return syntax.split(":")[0];
}

export function findAggregate(name: string): Aggregate | undefined {
  return AGGREGATES.find((aggregate) =>
    [aggregateName(aggregate), ...aggregate.aliases ?? []].some((own) => sameName(own, name))
  );
}
