/** The plans of the questions about each key, as a client sends them. Durations are in seconds. */
import type { Clause } from "../cli/mod.ts";

export const PERIODS = ["day", "week", "month"] as const;
export const MOST_STEPS = 32;

/** A retention's groups are by one number: the cohort's period times this, plus the periods since. */
export const COHORT_UNIT = 2 ** 24;

export interface Groups {
  readonly kind: "groups";
  readonly by: readonly string[];
}

export interface Visits {
  readonly kind: "visits";
  readonly gap: number;
  readonly aggregates: readonly string[];
  readonly by?: readonly string[];
}

export interface Funnel {
  readonly kind: "funnel";
  readonly steps: readonly string[];
  readonly within?: number;
  readonly by: readonly string[];
}

export interface Retention {
  readonly kind: "retain";
  readonly every: typeof PERIODS[number];
  readonly first?: string;
  readonly again?: string;
  /** The client's value of TZ. */
  readonly timeZone?: string;
}

export interface Paths {
  readonly kind: "paths";
  readonly column: string;
  readonly depth: number;
  readonly gap: number;
}

export interface QuestionPlan {
  readonly table: string;
  /** `-filt` and `-rx`. */
  readonly rules: readonly Clause[];
  readonly time?: string;
  readonly question: Groups | Visits | Funnel | Retention | Paths;
}
