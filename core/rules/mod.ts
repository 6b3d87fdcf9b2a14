/**
 * A `Program` binds a chain of rules and compiles it into one function. `builtin.ts` has the rules
 * themselves, and `chain.ts` the `-if` groups.
 */
export * from "./_emit_chain.ts";
export * from "./_expression_steps.ts";
export * from "./_local_variable.ts";
export * from "./_program.ts";
export * from "./_row_scope.ts";
export * from "./_rule.ts";
