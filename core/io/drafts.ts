/** Files that replace others only once they are whole. */
export * from "./_draft.ts";
export * from "./_replacement.ts";
