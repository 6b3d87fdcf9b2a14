/**
 * Queries on SQLite, over files and other providers of rows. `syntax.ts` reads a query without
 * running it, `log_functions.ts` has the functions of aq_sql, and `scanner.ts` is a worker's part.
 */
export * from "./_charsets.ts";
export * from "./_csv_writer.ts";
export * from "./_engine.ts";
export * from "./_failures.ts";
export * from "./_file_tables.ts";
export * from "./_functions/q.ts";
export { sqlColumns } from "./_loader.ts";
export * from "./_query.ts";
export * from "./_results.ts";
export * from "./_scan/plan.ts";
export * from "./_stored.ts";
export * from "./_table.ts";
export * from "./_value_text.ts";
