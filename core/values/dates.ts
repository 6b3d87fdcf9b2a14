/** Dates as text and as seconds since 1970, in any time zone. */
export * from "./_dates/calendar.ts";
export * from "./_dates/parse.ts";
export * from "./_dates/parse_standard.ts";
export * from "./_dates/period_counter.ts";
export * from "./_dates/print.ts";
export * from "./_dates/remembering.ts";
export * from "./_dates/zone.ts";
