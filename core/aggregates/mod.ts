/**
 * Groups of rows, and aggregates of each that merge over threads, servers and earlier runs.
 * `planGrouping` reads the user's words, a `KeyCounter` counts, and `orderGroups` sorts its report.
 */
export * from "./_aggregate.ts";
export * from "./_key_counter.ts";
export * from "./_key_memo.ts";
export * from "./_order.ts";
export * from "./_partition.ts";
export { percentileOf } from "./_percentiles.ts";
export * from "./_plan.ts";
export * from "./_reports.ts";
export * from "./_table.ts";
export * from "./_terms.ts";
