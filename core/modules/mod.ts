/**
 * Loading users' modules, and lending them columns. `api.ts` is what a module sees, `spec.ts` how
 * a command names one, and `pipeline_rule.ts` is `-pmod`.
 */
export * from "./_column.ts";
export * from "./_lent_variables.ts";
export * from "./_module.ts";
