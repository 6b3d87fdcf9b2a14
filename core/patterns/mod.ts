/**
 * Wildcards, and regular expressions in POSIX and Perl syntax, over bytes on the heap.
 * `pattern_set.ts` tries many wildcards at once, and `defaults_option.ts` is the help for `-rx`.
 */
export * from "./_attributes.ts";
export * from "./_basic_doubt.ts";
export * from "./_boundaries.ts";
export * from "./_literals.ts";
export * from "./_ranges.ts";
export * from "./regex.ts";
export * from "./_tree.ts";
export * from "./_unicode.ts";
export * from "./_wildcard.ts";
