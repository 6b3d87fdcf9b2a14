/** A server's worker threads. They start with the first large job, and then stay. */
import { Exit, ToolError } from "../../core/messages/mod.ts";
import { startWorker } from "../../core/process/mod.ts";
import type { WorkerReply, WorkerRequest } from "./job.ts";

export class PoolWorker {
  /** Resolves once it has started, or has failed to. */
  readonly started: Promise<unknown>;
  failure?: ToolError;
  private readonly awaited: PromiseWithResolvers<unknown>[] = [];
  private worker?: Worker;

  constructor(private readonly log: (message: string) => void) {
    this.started = this.nextReply().catch(() => {});
    try {
      this.worker = startWorker("udb");
    } catch (error) {
      this.fail(String(error));
      return;
    }
    this.worker.onmessage = ({ data }: MessageEvent<WorkerReply>) => {
      const { resolve, reject } = this.awaited.shift()!;
      if ("exitCode" in data) reject(new ToolError(data.exitCode, data.message));
      else resolve(data.result);
    };
    this.worker.onerror = (event) => {
      event.preventDefault();
      this.fail(event.message);
    };
  }

  /** How many parts it has yet to answer. */
  get backlog(): number {
    return this.awaited.length;
  }

  send(request: WorkerRequest): void {
    if (this.failure === undefined) this.worker!.postMessage(request);
  }

  ask(request: WorkerRequest): Promise<unknown> {
    if (this.failure !== undefined) return Promise.reject(this.failure);
    this.send(request);
    return this.nextReply();
  }

  private nextReply(): Promise<unknown> {
    this.awaited.push(Promise.withResolvers());
    return this.awaited.at(-1)!.promise;
  }

  private fail(cause: string): void {
    this.failure = new ToolError(Exit.system, `a thread has failed: ${cause.split("\n", 1)[0]}`);
    this.log(`${this.failure.message}; the server goes on without it`);
    this.worker?.terminate();
    for (const { reject } of this.awaited.splice(0)) reject(this.failure);
  }
}

export class WorkerPool {
  private readonly workers: PoolWorker[] = [];

  constructor(private readonly log: (message: string) => void) {}

  /** Starts workers until there are `count`, and gives those of them that work. */
  async take(count: number): Promise<PoolWorker[]> {
    while (this.workers.length < count) this.workers.push(new PoolWorker(this.log));
    const workers = this.workers.slice(0, count);
    await Promise.all(workers.map(({ started }) => started));
    return workers.filter(({ failure }) => failure === undefined);
  }
}
