/** Starts the running tool on each node, as separate job steps, so that one can fail alone. */
import { CommandInput, LineMerger, writeErrors } from "../catalog/mod.ts";
import { Exit, getToolName, ToolError, warn } from "../messages/mod.ts";
import { executablePath, selfCommand, VERSION } from "../process/mod.ts";
import { type Cluster, type ClusterNode, slurmCommand, startFailure, witnessPath } from "./_job.ts";
import {
  type Frame,
  frame,
  framesOf,
  type Handshake,
  NODE_FLAG,
  type Report,
  type TaskSpec,
} from "./_protocol.ts";
import { deferringSignals } from "./_signals.ts";

/** Longer than a task gives its commands to end. */
const GRACE_MILLISECONDS = 5000;

const STEP_OPTIONS = "--nodes=1 --ntasks=1 --overlap --mpi=none --export=ALL --chdir=/ --quiet"
  .split(" ");

/** Slurm's own words for a missing program name neither the node nor the remedy. */
const launcher = (tool: string) =>
  `test -r "$1" && shift && exec "$@"
echo "${tool}: $0 cannot read $1; put aq in a folder that all nodes share" >&2
exit ${Exit.initialization}`;

/** Keeps a reader on srun's stderr after this process ends, or SIGPIPE would kill it and its servers. */
const WITH_READER = 'exec srun "$@" 2> >(exec > /dev/null; cat >&2; exec cat 2>&1)';

export class Task {
  private readonly srun: Deno.ChildProcess;
  private readonly stdin: CommandInput;
  private readonly frames: AsyncGenerator<Frame<Report>, undefined>;
  private readonly ending: Promise<number>;
  private timer?: ReturnType<typeof setInterval>;
  private isOver = false;
  isCancelled = false;

  constructor(readonly node: ClusterNode, job: string, title: string, errors: LineMerger) {
    const tool = getToolName();
    const self = selfCommand(tool, [NODE_FLAG]);
    const args = [
      ...[`--jobid=${job}`, `--nodelist=${node.name}`, `--job-name=${title}`, ...STEP_OPTIONS],
      ...["/bin/sh", "-c", launcher(tool), node.name, executablePath(), self.command, ...self.args],
    ];
    const streams = { stdin: "piped", stdout: "piped", stderr: "piped" } as const;
    try {
      // In a session of its own, srun is out of reach of the terminal's Ctrl-C.
      this.srun = slurmCommand("bash", {
        args: ["-p", "-c", WITH_READER, tool, ...args],
        detached: true,
        ...streams,
      }).spawn();
    } catch (error) {
      throw startFailure("bash", error);
    }
    this.stdin = new CommandInput(this.srun);
    this.frames = framesOf(this.srun.stdout);
    this.ending = Promise.all([this.srun.status, errors.copy(this.srun.stderr)])
      .then(([{ code }]) => {
        this.isOver = true;
        clearInterval(this.timer);
        return code;
      });
  }

  send(message: Handshake | TaskSpec | boolean): void {
    this.stdin.write(frame(message));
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
    this.stdin.close();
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
    return this.stdin.write(frame(true));
  }

  get isRunning(): boolean {
    return !this.isOver;
  }
}

/**
 * Gives `work` a task on each node, if all of them share the executable and the folder. Unless it
 * `needsAll`, it gets those that have started.
 */
export function withTasks<Result>(
  cluster: Cluster,
  nodes: readonly ClusterNode[],
  title: string,
  work: (tasks: Task[]) => Promise<Result>,
  { needsAll = true } = {},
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
      const ready = tasks.filter((_, index) => reports[index]?.message.type === "ready");
      const names = tasks.filter((task) => !ready.includes(task)).map(({ node }) => node.name);
      if (names.length > 0) {
        const problem = `${getToolName()} did not start on ${names.join(", ")}`;
        if (needsAll) throw new ToolError(Exit.initialization, `${problem}, so nothing was run`);
        warn(problem);
      }
      return await work(ready);
    } finally {
      await Promise.all(tasks.filter((task) => task.isRunning).map((task) => task.finish()));
    }
  });
}
