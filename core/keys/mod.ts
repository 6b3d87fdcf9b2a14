/**
 * The hash table and sorting, and the large typed arrays under them. `key_codec.ts` makes one
 * string of several columns, `hashes.ts` has the hashes that never change, `merge.ts` merges
 * sorted rows, and `sessions.ts` finds sessions.
 */
export * from "./_arrays.ts";
export * from "./_buckets.ts";
export * from "./_key_table.ts";
export * from "./_pages.ts";
export * from "./_sort.ts";
export * from "./_warm.ts";
export * from "./_work.ts";
