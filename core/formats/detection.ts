/** Finding the dialect and the columns of an input from a sample. */
export * from "./_detect/column_types.ts";
export * from "./_detect/dialect.ts";
export * from "./_detect/late_keys.ts";
export { LATE_KEY } from "./_advice/retry.ts";
export * from "./_detect/sample.ts";
export * from "./_detect/source.ts";
