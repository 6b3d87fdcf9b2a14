/**
 * The grammar of the aq tools. A command line is split into clauses with attributes, by the same
 * entries that make its help. `flags.ts` reads GNU-style flags, and `layout.ts` aligns columns.
 */
export * from "./_attributes.ts";
export * from "./_clauses.ts";
export * from "./_command.ts";
export * from "./_duration.ts";
export * from "./_pasted.ts";
export * from "./_settings.ts";
