/**
 * The rules `-cmb`, `-sub` and `-grep`. `merge_feeder.ts` is the thread that reads a merge's
 * files.
 */
export * from "./_attributes.ts";
export * from "./_rules.ts";
