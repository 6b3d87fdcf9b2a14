/**
 * Running a `Consumer` over an input on all cores, with its output in input order.
 * `worker_side.ts` is the life of a worker, and `head_start.ts` starts the first one early.
 */
export * from "./_run.ts";
export * from "./_side_by_side.ts";
export * from "./_task.ts";
export * from "./_tool.ts";
