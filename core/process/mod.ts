/**
 * This process: how it was started, how it starts threads and copies of itself, and its signals.
 */
export * from "./_debugger.ts";
export * from "./_executable.ts";
export * from "./_hang_up.ts";
export * from "./_signals.ts";
export * from "./_version.ts";
