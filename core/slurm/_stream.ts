/**
 * Streams files on the nodes. A node asks before it starts each file, and each attempt is granted once.
 * So whatever becomes of a node, a file that was not granted is known to be untouched.
 */
import {
  FileProgress,
  HeldOutput,
  LineMerger,
  pauseAfter,
  retryText,
  type StreamPlan,
  writeOutput,
} from "../catalog/mod.ts";
import { counted, sizeText } from "../cli/layout.ts";
import { Exit, warn } from "../messages/mod.ts";
import { type Cluster, type ClusterNode, liveNodes } from "./_job.ts";
import { OrderedOutput } from "./_ordered_output.ts";
import { shareBySize } from "./_shares.ts";
import { deferringSignals } from "./_signals.ts";
import { type Task, withTasks } from "./_tasks.ts";

type FileStatus = "not processed" | "cut off" | "failed" | "done";

const STATUS_TEXTS: Record<Exclude<FileStatus, "done">, string> = {
  "failed": "failed",
  "cut off": "cut off, so any part of it may have been processed",
  "not processed": "not processed",
};

interface FileState {
  /** As it is reported if its node sends nothing more. */
  status: FileStatus;
  /** The node of each attempt so far. */
  readonly nodes: ClusterNode[];
  readonly doneTags: string[];
  /** Whether it has succeeded, or has had its last attempt. */
  isOver: boolean;
}

/** A run goes in rounds. Each shares out the files that are left, and starts a task for each share. */
class SharedRun implements Disposable {
  private readonly states: FileState[];
  private readonly lines = new LineMerger(writeOutput);
  /** Set where one machine would print the files' outputs in order. */
  private readonly ordered?: OrderedOutput;
  private readonly progress: FileProgress;
  /** The nodes on which a task did not get as far as its first file. */
  private readonly unfit = new Set<ClusterNode>();
  private exitCode: number = Exit.ok;
  /** That of the first failure, even if another attempt has made up for it. */
  private setbackCode: number = Exit.ok;

  constructor(
    private readonly cluster: Cluster,
    private readonly nodes: readonly ClusterNode[],
    private readonly plan: StreamPlan,
    private readonly interruption: AbortSignal,
  ) {
    this.states = plan.files.map(() => (
      { status: "not processed", nodes: [], doneTags: [], isOver: false }
    ));
    this.progress = new FileProgress(plan.files, plan.showsProgress);
    if (plan.place.threadCount === 1 && !plan.isBulk) {
      this.ordered = new OrderedOutput(plan.files.length, writeOutput);
    }
  }

  async all(): Promise<number> {
    try {
      await this.round(this.nodes, true);
      if (this.plan.retries > 0) await this.retry();
    } finally {
      this.progress.finish();
    }
    for (const index of this.left) this.ordered?.close(index, "whole");
    if (this.states.some(({ status }) => status !== "done")) {
      this.exitCode ||= this.setbackCode || Exit.system;
    }
    if (this.exitCode !== Exit.ok) this.nameUnfinished();
    return this.exitCode;
  }

  [Symbol.dispose](): void {
    this.ordered?.[Symbol.dispose]();
  }

  private get left(): number[] {
    return [...this.states.keys()].filter((index) => !this.states[index].isOver);
  }

  private get isStopped(): boolean {
    return this.interruption.aborted || this.plan.quitsOnError && this.exitCode !== Exit.ok;
  }

  /** This ends, since each round uses up an attempt or finds a node unfit. */
  private async retry(): Promise<void> {
    for (let count = 1; this.left.length > 0 && !this.isStopped; count++) {
      await pauseAfter(Math.min(count, this.plan.retries), this.interruption);
      if (this.isStopped) return;
      const live = liveNodes(this.cluster);
      const nodes = this.nodes.filter((node) => live.includes(node) && !this.unfit.has(node));
      if (nodes.length === 0) return warn("no node is left to run the other files");
      await this.round(nodes, false);
    }
  }

  private async round(nodes: readonly ClusterNode[], isFirst: boolean): Promise<void> {
    const { left, states, plan: { files } } = this;
    // A file goes where it has not been, or else where it has not been for longest.
    const mayTake = (node: number, file: number) => {
      const tried = states[left[file]].nodes;
      const turn = tried.lastIndexOf(nodes[node]);
      return turn < 0 || nodes.every((other) => tried.lastIndexOf(other) >= turn);
    };
    const shares = shareBySize(left.map((index) => files[index]), nodes.length, mayTake)
      .map((share) => share.map((at) => left[at]));
    const busy = nodes.filter((_, index) => shares[index].length > 0);
    for (const node of busy) this.unfit.add(node);
    const work = (tasks: Task[]) =>
      Promise.all(tasks.map((task) => this.assign(task, shares[nodes.indexOf(task.node)])));
    await withTasks(this.cluster, busy, "stream", work, { needsAll: isFirst });
  }

  private assign(task: Task, share: readonly number[]): Promise<void> {
    const { plan, nodes } = this;
    const files = share.map((index) => plan.files[index]);
    const bytes = files.reduce((sum, { size }) => sum + size, 0);
    if (plan.isVerbose) {
      warn(`${task.node.name}: ${counted(files.length, "file")}, ${sizeText(bytes)}`);
    }
    const own = {
      files,
      place: { ...plan.place, nodeId: nodes.indexOf(task.node) + 1, nodeCount: nodes.length },
      doneTags: share.flatMap((index) => this.states[index].doneTags),
      // A node does not know which failure is a file's last.
      quitsOnError: plan.quitsOnError && plan.retries === 0,
      showsProgress: false,
    };
    task.send({ type: "stream", plan: { ...plan, ...own } });
    return this.lines.copy(this.follow(task, share));
  }

  /** Answers a task until it ends, and yields the output that has no order and is not held. */
  private async *follow(task: Task, share: readonly number[]): AsyncGenerator<Uint8Array> {
    const running = new Set<number>();
    let granted = 0;
    let exitCode: number | undefined;
    // A task may die while it sends what it has held, so that is held here too.
    let held = new HeldOutput();
    using _ = { [Symbol.dispose]: () => held[Symbol.dispose]() };
    while (exitCode === undefined) {
      const report = await task.next();
      if (report === undefined) {
        const failure = await task.failure();
        if (!task.isCancelled) warn(failure.message);
        exitCode = failure.exitCode;
        break;
      }
      const { message, content } = report;
      if (message.type === "request") {
        const mayStart = granted < share.length && !task.isCancelled && !this.isStopped;
        if (mayStart) {
          running.add(share[granted]);
          this.start(share[granted++], task.node);
        }
        task.send(mayStart);
      } else if (message.type === "confirmed") {
        using whole = held;
        held = new HeldOutput();
        this.confirm(share[message.index], message.tag, whole);
      } else if (message.type === "settled") {
        running.delete(share[message.index]);
        this.settle(share[message.index], message.exitCode);
      } else if (message.type === "ended") exitCode = message.exitCode;
      else if (this.plan.retries > 0) held.add(content);
      else if (this.ordered !== undefined) this.ordered.add(share[granted - 1], content);
      else yield content;
    }
    this.setbackCode ||= exitCode;
    for (const index of running) this.endAttempt(index, exitCode);
    if (this.plan.retries > 0) return;
    this.exitCode ||= exitCode;
    for (const index of share.slice(granted)) this.ordered?.close(index, "whole");
  }

  private start(index: number, node: ClusterNode): void {
    const { files, retries } = this.plan;
    const state = this.states[index];
    if (state.nodes.length > 0) {
      warn(`${retryText(files[index].path, state.nodes.length, retries)}, on ${node.name}`);
    }
    state.status = "cut off";
    state.nodes.push(node);
    this.unfit.delete(node);
  }

  private confirm(index: number, tag: string, output: HeldOutput): void {
    this.states[index].doneTags.push(tag);
    if (this.ordered === undefined) return this.lines.copyWhole(output.chunks());
    for (const chunk of output.chunks()) this.ordered.add(index, chunk);
  }

  private settle(index: number, exitCode: number): void {
    const state = this.states[index];
    state.status = exitCode === Exit.ok ? "done" : "failed";
    this.endAttempt(index, exitCode);
    if (state.isOver) this.progress.add(this.plan.files[index]);
  }

  private endAttempt(index: number, exitCode: number): void {
    const state = this.states[index];
    this.setbackCode ||= exitCode;
    state.isOver = state.status === "done" || state.nodes.length > this.plan.retries;
    if (!state.isOver) return;
    this.exitCode ||= exitCode;
    this.ordered?.close(index, state.status === "cut off" ? "cut" : "whole");
  }

  private nameUnfinished(): void {
    const { states, plan: { files, retries } } = this;
    for (const [status, words] of Object.entries(STATUS_TEXTS)) {
      for (const { path } of files.filter((_, index) => states[index].status === status)) {
        warn(`${path}: ${words}`);
      }
    }
    const done = states.filter(({ status }) => status === "done").length;
    const note = retries === 0 ? "; none is run again" : "";
    warn(`${done} of ${counted(files.length, "file")} done${note}`);
  }
}

export function streamOnNodes(
  cluster: Cluster,
  nodes: ClusterNode[],
  plan: StreamPlan,
): Promise<number> {
  return deferringSignals(async (interruption) => {
    using run = new SharedRun(cluster, nodes, plan, interruption);
    return await run.all();
  });
}
