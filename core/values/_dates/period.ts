/** A stretch of time in which a zone's clocks are not changed. */
export interface Period {
  /** Seconds east of Greenwich. */
  readonly offset: number;
  readonly abbreviation: string;
  /** The first time after the period. The next period may well have the same offset. */
  readonly until: number;
}

/** A zone's definition: gives the period that holds a time. Too slow for every row. */
export type ZoneRules = (time: number) => Period;

export function fixedRules(offset: number, abbreviation: string): ZoneRules {
  const always = { offset, abbreviation, until: Infinity };
  return () => always;
}
