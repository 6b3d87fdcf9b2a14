/** The tokens and the outline of a query. */
export * from "./_column_uses.ts";
export * from "./_query_form.ts";
export * from "./_tokens.ts";
export * from "./_derived_names.ts";
