/** Dates as text and as seconds since 1970, in any time zone. */
export * from "./_dates/calendar.ts";
export * from "./_dates/parse.ts";
export * from "./_dates/print.ts";
export * from "./_dates/zone.ts";
