/** The workers of one run, and the results that come back from them out of order. */
import { Exit, ToolError, warnOnce } from "../messages/mod.ts";
import { startWorker } from "../process/mod.ts";
import type { Column } from "../values/mod.ts";
import type { BlockResult } from "./block_runner.ts";
import { buffersIn, type WorkerReply, type WorkerRequest } from "./_messages.ts";

/** A worker holds this many blocks at most: one in work and one to go on with. */
const MOST_BLOCKS_EACH = 2;

interface WorkerState {
  readonly worker: Worker;
  /** The numbers of the blocks that it has been sent and has not answered. */
  readonly blocks: Set<number>;
  ready: boolean;
}

export class WorkerPool {
  /** The results that have not been written yet, by the number of their block. */
  readonly results = new Map<number, BlockResult>();
  private readonly workers: WorkerState[] = [];
  private readonly summaries: unknown[] = [];
  /** Workers count their replies here, so that the main thread yields only when one is waiting. */
  private readonly replies = new Int32Array(new SharedArrayBuffer(4));
  private received = 0;
  private failure?: ToolError;
  private wake?: () => void;
  private inputRequest?: WorkerRequest;

  constructor(
    private readonly task: string,
    private readonly plan: unknown,
    private readonly columns: readonly Column[],
  ) {}

  get size(): number {
    return this.workers.length;
  }

  addWorker(): Worker {
    const member: WorkerState = { worker: startWorker(), blocks: new Set(), ready: false };
    member.worker.onmessage = ({ data }: MessageEvent<WorkerReply>) => this.receive(member, data);
    member.worker.onerror = (event) => {
      event.preventDefault();
      this.receive(member, {
        kind: "failure",
        exitCode: Exit.system,
        message: `a worker failed: ${event.message}`,
      });
    };
    const { task, plan, columns, replies } = this;
    member.worker.postMessage(
      { kind: "start", task, plan, columns, replies } satisfies WorkerRequest,
    );
    if (this.inputRequest !== undefined) member.worker.postMessage(this.inputRequest);
    this.workers.push(member);
    return member.worker;
  }

  broadcast(request: WorkerRequest): void {
    if (request.kind === "input") this.inputRequest = request;
    for (const { worker } of this.workers) worker.postMessage(request);
  }

  private get leastBusy(): WorkerState | undefined {
    const free = this.workers.filter(({ ready, blocks }) =>
      ready && blocks.size < MOST_BLOCKS_EACH
    );
    return free.sort((first, second) => first.blocks.size - second.blocks.size)[0];
  }

  get hasRoom(): boolean {
    return this.leastBusy !== undefined;
  }

  /** Gives a block or a file to a worker. There must be room. */
  assign(request: Extract<WorkerRequest, { kind: "block" | "file" }>): void {
    const member = this.leastBusy!;
    member.blocks.add(request.sequence);
    member.worker.postMessage(request, buffersIn(request));
  }

  /** Waits for the next reply from any worker, and throws if one has failed. */
  async nextReply(): Promise<void> {
    if (this.failure === undefined) await new Promise<void>((resolve) => this.wake = resolve);
    if (this.failure !== undefined) throw this.failure;
  }

  /** Whether a reply has been sent and not yet taken in. */
  get hasReplies(): boolean {
    return this.received < Atomics.load(this.replies, 0);
  }

  /** Takes in the replies that have been sent already. */
  async receivePending(): Promise<void> {
    while (this.failure !== undefined || this.hasReplies) await this.nextReply();
  }

  async finish(): Promise<unknown[]> {
    this.broadcast({ kind: "finish" });
    while (this.summaries.length < this.workers.length) await this.nextReply();
    return this.summaries;
  }

  terminate(): void {
    for (const { worker } of this.workers) worker.terminate();
  }

  private receive(member: WorkerState, reply: WorkerReply): void {
    this.received++;
    if (reply.kind === "ready") {
      member.ready = true;
    } else if (reply.kind === "results") {
      for (const [sequence, result] of reply.results) {
        member.blocks.delete(sequence);
        this.results.set(sequence, result);
      }
    } else if (reply.kind === "warning") {
      warnOnce(reply.text);
    } else if (reply.kind === "summary") {
      this.summaries.push(reply.summary);
    } else {
      this.failure ??= new ToolError(reply.exitCode, reply.message);
    }
    this.wake?.();
  }
}
