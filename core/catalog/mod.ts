/**
 * The files of ess: datastores, categories of dated files, and commands run over them. `probe.ts`
 * finds a category's columns.
 */
export * from "./_catalog.ts";
export * from "./_command_outputs.ts";
export * from "./_datastore.ts";
export * from "./_dating.ts";
export * from "./_document.ts";
export * from "./_file_progress.ts";
export * from "./_glob.ts";
export * from "./_held_output.ts";
export * from "./_listing.ts";
export * from "./_open_datastore.ts";
export * from "./_parts.ts";
export * from "./_reader.ts";
export * from "./_retries.ts";
export * from "./_s3_access.ts";
export * from "./_s3_datastore.ts";
export * from "./_selection.ts";
export * from "./_shell/children.ts";
export * from "./_shell/feeding.ts";
export * from "./_shell/line_merger.ts";
export * from "./_shell/script.ts";
export * from "./_stream.ts";
