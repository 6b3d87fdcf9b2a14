/** Groups of rows, and aggregates of each that merge over threads and earlier runs. */
export * from "./_aggregate.ts";
export * from "./_key_counter.ts";
export * from "./_table.ts";
