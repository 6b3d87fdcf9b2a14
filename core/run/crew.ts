/** The workers of one run, and the results that come back from them out of order. */
import { Exit, ToolError } from "../cli/errors.ts";
import { startWorker } from "../cli/executable.ts";
import { warnOnce } from "../cli/messages.ts";
import type { Column } from "../values/types.ts";
import type { BlockResult } from "./block_runner.ts";
import { buffersIn, type Order, type Reply } from "./messages.ts";

/** A worker holds this many blocks at most: one in work and one to go on with. */
const MOST_BLOCKS_EACH = 2;

interface Member {
  readonly worker: Worker;
  /** The numbers of the blocks that it has been sent and has not answered. */
  readonly blocks: Set<number>;
  ready: boolean;
}

export class Crew {
  /** The results that have not been written yet, by the number of their block. */
  readonly results = new Map<number, BlockResult>();
  private readonly members: Member[] = [];
  private readonly summaries: unknown[] = [];
  /** Workers count their replies here, so that the main thread yields only when one is waiting. */
  private readonly replies = new Int32Array(new SharedArrayBuffer(4));
  private received = 0;
  private failure?: ToolError;
  private wake?: () => void;
  private inputOrder?: Order;

  constructor(
    private readonly task: string,
    private readonly plan: unknown,
    private readonly columns: readonly Column[],
  ) {}

  get size(): number {
    return this.members.length;
  }

  hire(): Worker {
    const member: Member = { worker: startWorker(), blocks: new Set(), ready: false };
    member.worker.onmessage = ({ data }: MessageEvent<Reply>) => this.receive(member, data);
    member.worker.onerror = (event) => {
      event.preventDefault();
      this.receive(member, {
        kind: "failure",
        exitCode: Exit.system,
        message: `a worker failed: ${event.message}`,
      });
    };
    const { task, plan, columns, replies } = this;
    member.worker.postMessage({ kind: "start", task, plan, columns, replies } satisfies Order);
    if (this.inputOrder !== undefined) member.worker.postMessage(this.inputOrder);
    this.members.push(member);
    return member.worker;
  }

  tellAll(order: Order): void {
    if (order.kind === "input") this.inputOrder = order;
    for (const { worker } of this.members) worker.postMessage(order);
  }

  private get leastBusy(): Member | undefined {
    const free = this.members.filter(({ ready, blocks }) =>
      ready && blocks.size < MOST_BLOCKS_EACH
    );
    return free.sort((first, second) => first.blocks.size - second.blocks.size)[0];
  }

  get hasRoom(): boolean {
    return this.leastBusy !== undefined;
  }

  /** Gives a block to a worker. There must be room. */
  assign(order: Extract<Order, { kind: "block" }>): void {
    const member = this.leastBusy!;
    member.blocks.add(order.sequence);
    member.worker.postMessage(order, buffersIn(order));
  }

  /** Waits for the next reply from any worker, and throws if one has failed. */
  async nextReply(): Promise<void> {
    if (this.failure === undefined) await new Promise<void>((resolve) => this.wake = resolve);
    if (this.failure !== undefined) throw this.failure;
  }

  /** Whether a reply has been sent and not yet taken in. */
  get hasMail(): boolean {
    return this.received < Atomics.load(this.replies, 0);
  }

  /** Takes in the replies that have been sent already. */
  async catchUp(): Promise<void> {
    while (this.failure !== undefined || this.hasMail) await this.nextReply();
  }

  async finish(): Promise<unknown[]> {
    this.tellAll({ kind: "finish" });
    while (this.summaries.length < this.members.length) await this.nextReply();
    return this.summaries;
  }

  dismiss(): void {
    for (const { worker } of this.members) worker.terminate();
  }

  private receive(member: Member, reply: Reply): void {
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
