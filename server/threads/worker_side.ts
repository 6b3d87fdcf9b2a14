/** The life of a server's worker thread. */
import { finish, free } from "../../core/keys/mod.ts";
import { clearScratch } from "../../core/memory/mod.ts";
import { asToolError } from "../../core/messages/mod.ts";
import { ANSWER_KEYS } from "../questions/task.ts";
import { SCAN_KEYS } from "../scan/parallel.ts";
import { REWRITE_JOBS } from "../table/rewrite.ts";
import { SORT_RUNS } from "../table/sort_runs.ts";
import type { Job, Task, WorkerReply, WorkerRequest } from "./job.ts";

const JOBS: readonly Job<never, never, unknown>[] = [
  ...REWRITE_JOBS,
  SORT_RUNS,
  SCAN_KEYS,
  ANSWER_KEYS,
];

interface Port {
  onmessage: ((event: MessageEvent<WorkerRequest>) => void) | null;
  postMessage(reply: WorkerReply): void;
}

/** A task starts with its first part, which is then the one to report any failure. */
interface Entry {
  start(): Task<never, unknown>;
  task?: Task<never, unknown>;
}

export function serveJobs(): void {
  const port = self as unknown as Port;
  const entries = new Map<number, Entry>();
  const answer = (entry: Entry, part: unknown) => {
    try {
      const task = entry.task ??= entry.start();
      const result = finish(task.run(part as never));
      // Handing buffers over would detach them, which core/keys/_buffers.ts says is to be avoided.
      port.postMessage({ result });
      task.arraysIn?.(result).forEach(free);
    } catch (error) {
      const { exitCode, message } = asToolError(error);
      port.postMessage({ exitCode, message });
    }
  };
  port.onmessage = ({ data: request }) => {
    clearScratch();
    if (request.kind === "start") {
      const job = JOBS.find(({ name }) => name === request.name)!;
      entries.set(request.id, { start: () => job.start(request.input as never) });
    } else if (request.kind === "part") {
      answer(entries.get(request.id)!, request.part);
    } else {
      entries.get(request.id)!.task?.dispose?.();
      entries.delete(request.id);
    }
  };
  port.postMessage({});
}
