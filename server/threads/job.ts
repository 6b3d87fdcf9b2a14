/** Work that a server's threads can share. Its input, parts and results are plain data. */
import type { Work } from "../../core/keys/mod.ts";

/** One thread's side of one run of a job. */
export interface Task<Part, Result> {
  run(part: Part): Work<Result>;
  /** The large arrays in a result, which a worker frees once it has sent them. */
  arraysIn?(result: Result): (Uint8Array | Float64Array)[];
  dispose?(): void;
}

/** Every job is listed in worker_side.ts, where a worker finds it by its name. */
export interface Job<Input, Part, Result> {
  readonly name: string;
  start(input: Input): Task<Part, Result>;
}

/** A job that only changes shared arrays. */
export function simpleJob<Input, Part>(
  name: string,
  run: (input: Input, part: Part) => Work,
): Job<Input, Part, void> {
  return { name, start: (input) => ({ run: (part) => run(input, part) }) };
}

/** A worker answers each `part` in turn. `id` tells the runs of jobs apart. */
export type WorkerRequest =
  | { readonly kind: "start"; readonly id: number; readonly name: string; readonly input: unknown }
  | { readonly kind: "part"; readonly id: number; readonly part: unknown }
  | { readonly kind: "end"; readonly id: number };

/** A worker's first reply, which has no result, says that it is ready. */
export type WorkerReply =
  | { readonly result?: unknown }
  | { readonly exitCode: number; readonly message: string };
