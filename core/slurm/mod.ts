/** Slurm jobs, and tasks that run commands on their nodes. `node.ts` is a node's side. */
export * from "./_exec.ts";
export * from "./_job.ts";
export * from "./_protocol.ts";
export * from "./_signals.ts";
export * from "./_stream.ts";
export * from "./_tasks.ts";
