/**
 * The column types, rows of cells, and the parsing and printing of numbers and addresses.
 * `dates.ts` has dates and time zones.
 */
export * from "./_address.ts";
export * from "./_convert.ts";
export * from "./_dictionaries.ts";
export * from "./_float_text.ts";
export * from "./integer.ts";
export * from "./_missing.ts";
export * from "./_names.ts";
export * from "./_parse.ts";
export * from "./_print.ts";
export * from "./_print_format.ts";
export * from "./_rejection.ts";
export * from "./_rows.ts";
export * from "./_spec.ts";
export * from "./_types.ts";
