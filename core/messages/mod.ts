/**
 * What a tool tells a person: errors with their exit codes, warnings, and suggestions. A
 * `ToolError` ends a run, and a `RecordError` costs one record. `progress.ts` draws the status
 * line.
 */
export * from "./_errors.ts";
export * from "./_failure.ts";
export * from "./_magnitude.ts";
export * from "./_messages.ts";
export * from "./_quoting.ts";
export * from "./_suggest.ts";
