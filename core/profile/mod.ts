/** loginf's statistics of each column, and their raw results. `profiler.ts` is a worker's part. */
export * from "./_distribution.ts";
export * from "./_excerpt.ts";
export * from "./_open_input.ts";
export * from "./_profile.ts";
export * from "./_profile_input.ts";
export * from "./_raw.ts";
export * from "./_spec.ts";
export * from "./_statistics.ts";
export * from "./_summary.ts";
