/** The functions of aq_sql. They load the expression language, which q does without. */
import type { Database } from "./_database.ts";
import { DATE_FUNCTIONS } from "./_functions/dates.ts";
import { defineFunctions, type SqlFunction } from "./_functions/define.ts";
import { MATH_FUNCTIONS, POWER_FUNCTIONS } from "./_functions/math.ts";
import { PATH_FUNCTIONS } from "./_functions/paths.ts";
import { PATTERN_FUNCTIONS } from "./_functions/patterns.ts";
import { STATISTICS_FUNCTIONS } from "./_functions/statistics.ts";
import { URL_FUNCTIONS } from "./_functions/urls.ts";

/** The families, under their titles in the help. */
export const LOG_FUNCTION_FAMILIES: Readonly<Record<string, readonly SqlFunction[]>> = {
  "Aggregates": STATISTICS_FUNCTIONS,
  "Date functions": DATE_FUNCTIONS,
  "URL functions": URL_FUNCTIONS,
  "Pattern functions": PATTERN_FUNCTIONS,
  "Path functions": PATH_FUNCTIONS,
  "Math functions": [...POWER_FUNCTIONS, ...MATH_FUNCTIONS],
};

/** All of them, as `EngineOptions.functions` takes them. */
export const LOG_FUNCTIONS: readonly SqlFunction[] = Object.values(LOG_FUNCTION_FAMILIES).flat();

/** Registers all of them. `fail` hears of each failure, since the runtime loses some. */
export function defineLogFunctions(
  database: Database,
  fail: (problem: string) => void,
): Promise<void> {
  return defineFunctions(database, LOG_FUNCTIONS, fail);
}
