/**
 * Streams files on the nodes. A node asks before it starts each file, and no file is granted twice.
 * So whatever becomes of a node, a file that was not granted is known to be untouched.
 */
import { FileProgress, LineMerger, type StreamPlan, writeOutput } from "../catalog/mod.ts";
import { counted, sizeText } from "../cli/layout.ts";
import { Exit, warn } from "../messages/mod.ts";
import type { Cluster, ClusterNode } from "./_job.ts";
import { OrderedOutput } from "./_ordered_output.ts";
import { shareBySize } from "./_shares.ts";
import { type Task, withTasks } from "./_tasks.ts";

type FileStatus = "not processed" | "cut off" | "failed" | "done";

const STATUS_TEXTS: Record<Exclude<FileStatus, "done">, string> = {
  "failed": "failed",
  "cut off": "cut off, so any part of it may have been processed",
  "not processed": "not processed",
};

class SharedRun implements Disposable {
  /** Each file's status, as it is reported if its node sends nothing more. */
  private readonly statuses: FileStatus[];
  private readonly lines = new LineMerger(writeOutput);
  /** Set where one machine would print the files' outputs in order. */
  private readonly ordered?: OrderedOutput;
  private readonly progress: FileProgress;
  private exitCode: number = Exit.ok;

  constructor(private readonly plan: StreamPlan) {
    this.statuses = plan.files.map(() => "not processed");
    this.progress = new FileProgress(plan.files, plan.showsProgress);
    if (plan.place.threadCount === 1 && !plan.isBulk) {
      this.ordered = new OrderedOutput(plan.files.length, writeOutput);
    }
  }

  async all(tasks: readonly Task[], nodeCount: number, shares: number[][]): Promise<number> {
    const { plan } = this;
    await Promise.all(tasks.map((task, index) => {
      const files = shares[index].map((at) => plan.files[at]);
      const place = { ...plan.place, nodeId: index + 1, nodeCount };
      const bytes = files.reduce((sum, { size }) => sum + size, 0);
      if (plan.isVerbose) {
        warn(`${task.node.name}: ${counted(files.length, "file")}, ${sizeText(bytes)}`);
      }
      task.send({ type: "stream", plan: { ...plan, files, place, showsProgress: false } });
      return this.lines.copy(this.follow(task, shares[index]));
    })).finally(() => this.progress.finish());
    if (this.exitCode !== Exit.ok) this.nameUnfinished();
    return this.exitCode;
  }

  [Symbol.dispose](): void {
    this.ordered?.[Symbol.dispose]();
  }

  /** Answers a task until it ends, and yields the output that has no order. */
  private async *follow(task: Task, share: readonly number[]): AsyncGenerator<Uint8Array> {
    let granted = 0;
    for (;;) {
      const report = await task.next();
      if (report === undefined) {
        const { exitCode, message } = await task.failure();
        if (!task.isCancelled) warn(message);
        this.exitCode ||= exitCode;
        break;
      }
      const { message, content } = report;
      if (message.type === "request") {
        const isStopped = task.isCancelled || this.plan.quitsOnError && this.exitCode !== Exit.ok;
        const mayStart = granted < share.length && !isStopped;
        if (mayStart) this.statuses[share[granted++]] = "cut off";
        task.send(mayStart);
      } else if (message.type === "settled") {
        this.settle(share[message.index], message.exitCode);
      } else if (message.type === "ended") {
        this.exitCode ||= message.exitCode;
        break;
      } else if (this.ordered !== undefined) this.ordered.add(share[granted - 1], content);
      else yield content;
    }
    for (const index of share) {
      if (this.statuses[index] === "cut off") this.ordered?.close(index, "cut");
      if (this.statuses[index] === "not processed") this.ordered?.close(index, "whole");
    }
  }

  private settle(index: number, exitCode: number): void {
    this.statuses[index] = exitCode === Exit.ok ? "done" : "failed";
    this.exitCode ||= exitCode;
    this.ordered?.close(index, "whole");
    this.progress.add(this.plan.files[index]);
  }

  private nameUnfinished(): void {
    const { statuses, plan: { files } } = this;
    for (const [status, words] of Object.entries(STATUS_TEXTS)) {
      for (const { path } of files.filter((_, index) => statuses[index] === status)) {
        warn(`${path}: ${words}`);
      }
    }
    const done = statuses.filter((status) => status === "done").length;
    warn(`${done} of ${counted(files.length, "file")} done; none is run again`);
  }
}

export async function streamOnNodes(
  cluster: Cluster,
  nodes: ClusterNode[],
  plan: StreamPlan,
): Promise<number> {
  const shares = shareBySize(plan.files, nodes.length);
  using run = new SharedRun(plan);
  const busy = nodes.filter((_, index) => shares[index].length > 0);
  return await withTasks(cluster, busy, "stream", (tasks) => run.all(tasks, nodes.length, shares));
}
