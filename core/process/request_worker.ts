/** A thread that answers each request with one reply, in the order asked. */
import { Exit, ToolError } from "../messages/mod.ts";
import { startWorker } from "./_executable.ts";

export class RequestWorker<Request, Reply> {
  private readonly worker: Worker;
  private readonly waiting: PromiseWithResolvers<Reply>[] = [];
  private failure?: ToolError;

  /** `name` tells worker.ts the thread's work. */
  constructor(name: string) {
    this.worker = startWorker(name);
    this.worker.onmessage = ({ data }) => this.waiting.shift()?.resolve(data);
    this.worker.onerror = (event) => {
      event.preventDefault();
      this.failure = new ToolError(Exit.system, `a worker failed: ${event.message}`);
      for (const { reject } of this.waiting.splice(0)) reject(this.failure);
    };
  }

  /** The requests that it has not answered yet. */
  get load(): number {
    return this.waiting.length;
  }

  ask(request: Request, transfer: Transferable[]): Promise<Reply> {
    if (this.failure !== undefined) throw this.failure;
    const reply = Promise.withResolvers<Reply>();
    // A failure is reported in the reply's turn, which may never come.
    reply.promise.catch(() => {});
    this.waiting.push(reply);
    this.worker.postMessage(request, transfer);
    return reply.promise;
  }

  terminate(): void {
    this.worker.terminate();
  }
}
