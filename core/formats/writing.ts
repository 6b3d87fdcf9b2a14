/** Records out: `-o` and `-c` as plans, and the writers and files for them. */
export * from "./_output.ts";
export * from "./_output_names.ts";
export * from "./_output_plan.ts";
export * from "./_output_sets.ts";
export * from "./_selection.ts";
export * from "./_terminal.ts";
