/** Starts ess on each node, as a job step of its own, so that one's failure leaves the others be. */
import { Exit, ToolError } from "../../../core/cli/errors.ts";
import { executablePath, selfCommand } from "../../../core/cli/executable.ts";
import { VERSION } from "../../../core/cli/version.ts";
import { LineMerger } from "../../../core/catalog/shell/line_merger.ts";
import { Inlet } from "../../../core/catalog/shell/feeding.ts";
import { writeErrors } from "../../../core/catalog/stream.ts";
import { type Cluster, type ClusterNode, witnessPath } from "../project.ts";
import { slurmCommand, startFailure } from "./job.ts";
import {
  type Frame,
  frame,
  framesOf,
  NODE_FLAG,
  type Order,
  type Report,
  type Setting,
} from "./protocol.ts";
import { deferringSignals } from "./signals.ts";

/** Longer than a task gives its commands to end. */
const GRACE_MILLISECONDS = 5000;

const STEP_OPTIONS = "--nodes=1 --ntasks=1 --overlap --mpi=none --export=ALL --chdir=/ --quiet"
  .split(" ");

/** Slurm's own words for a missing program name neither the node nor the remedy. */
const LAUNCHER = `test -r "$1" && shift && exec "$@"
echo "ess: $0 cannot read $1; put aq in a folder that all nodes share" >&2
exit ${Exit.initialization}`;

/** A released srun would die of its first message, and its servers too, if nothing read that. */
const WITH_READER = 'exec srun "$@" 2> >(exec > /dev/null; cat >&2; exec cat 2>&1)';

export class Task {
  private readonly srun: Deno.ChildProcess;
  private readonly inlet: Inlet;
  private readonly frames: AsyncGenerator<Frame<Report>, undefined>;
  private readonly ending: Promise<number>;
  private timer?: ReturnType<typeof setInterval>;
  private isOver = false;
  isCancelled = false;

  constructor(readonly node: ClusterNode, job: string, title: string, errors: LineMerger) {
    const self = selfCommand("ess", [NODE_FLAG]);
    const args = [
      ...[`--jobid=${job}`, `--nodelist=${node.name}`, `--job-name=${title}`, ...STEP_OPTIONS],
      ...["/bin/sh", "-c", LAUNCHER, node.name, executablePath(), self.command, ...self.args],
    ];
    const streams = { stdin: "piped", stdout: "piped", stderr: "piped" } as const;
    try {
      // In a session of its own, srun is out of reach of the terminal's Ctrl-C.
      this.srun = slurmCommand("bash", {
        args: ["-p", "-c", WITH_READER, "ess", ...args],
        detached: true,
        ...streams,
      }).spawn();
    } catch (error) {
      throw startFailure("bash", error);
    }
    this.inlet = new Inlet(this.srun);
    this.frames = framesOf(this.srun.stdout);
    this.ending = Promise.all([this.srun.status, errors.copy(this.srun.stderr)])
      .then(([{ code }]) => {
        this.isOver = true;
        clearInterval(this.timer);
        return code;
      });
  }

  send(message: Setting | Order | boolean): void {
    this.inlet.write(frame(message));
  }

  /** The next report. There is none once the step has ended. */
  async next(): Promise<Frame<Report> | undefined> {
    return (await this.frames.next()).value;
  }

  /** Waits for the step, which has failed unless its task reported its end. */
  async failure(): Promise<ToolError> {
    const code = await this.ending;
    const cause = this.isCancelled ? "was cancelled" : "was killed, or its node is lost";
    return new ToolError(code || Exit.system, `the task on ${this.node.name} ${cause}`);
  }

  /** Asks the task to end. If it does not, srun has Slurm kill this step, and no other. */
  cancel(): void {
    if (this.isCancelled || this.isOver) return;
    this.isCancelled = true;
    this.inlet.close();
    let signal: Deno.Signal = "SIGTERM";
    this.timer = setInterval(() => {
      try {
        this.srun.kill(signal);
      } catch {
        // It has ended by itself.
      }
      signal = "SIGKILL";
    }, GRACE_MILLISECONDS);
  }

  async finish(): Promise<void> {
    this.cancel();
    while (await this.next() !== undefined);
    await this.ending;
  }

  /** Lets the step run on after this process. */
  release(): Promise<void> {
    this.isOver = true;
    return this.inlet.write(frame(true));
  }

  get isRunning(): boolean {
    return !this.isOver;
  }
}

/** Gives `work` a task on each node, if all of them share the executable and the folder. */
export function withTasks<Result>(
  cluster: Cluster,
  nodes: readonly ClusterNode[],
  title: string,
  work: (tasks: Task[]) => Promise<Result>,
): Promise<Result> {
  return deferringSignals(async (interruption) => {
    const errors = new LineMerger(writeErrors);
    const tasks: Task[] = [];
    interruption.onabort = () => tasks.forEach((task) => task.cancel());
    try {
      for (const node of nodes) tasks.push(new Task(node, cluster.job, `aq-${title}`, errors));
      const shared = { version: VERSION, folder: Deno.cwd(), witness: witnessPath(cluster) };
      for (const task of tasks) task.send({ ...shared, name: task.node.name });
      const reports = await Promise.all(tasks.map((task) => task.next()));
      const names = nodes.filter((_, index) => reports[index]?.message.type !== "ready")
        .map(({ name }) => name);
      if (names.length === 0) return await work(tasks);
      const problem = `ess did not start on ${names.join(", ")}, so nothing was run`;
      throw new ToolError(Exit.initialization, problem);
    } finally {
      await Promise.all(tasks.filter((task) => task.isRunning).map((task) => task.finish()));
    }
  });
}
