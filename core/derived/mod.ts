/**
 * Columns such as `ts` and `path`, which are computed from those that a log has. `derive` finds how
 * from the columns' names, `compileRecipe` gives the function for one row, and a `Deriver` fills
 * batches.
 */
export * from "./_deriver.ts";
export * from "./_recipes.ts";
export { host, path, query } from "./_request.ts";
export * from "./_table.ts";
