/** The Slurm job that holds a cluster's nodes. Only this file reads what Slurm's commands print. */
import { decode } from "../memory/mod.ts";
import { causeOf, Exit, printToStderr, ToolError, usageError, warn } from "../messages/mod.ts";
import { specFolder } from "../udb/mod.ts";
import { deferringSignals } from "./_signals.ts";

export interface ClusterNode {
  readonly name: string;
  readonly address: string;
  /** Its place in the job, from 1. */
  readonly number: number;
  /** The free ports that were taken on it, while the pool has servers there. */
  ports?: number[];
}

/** The nodes of a Slurm job. */
export interface Cluster {
  readonly job: string;
  /** The time of submission, since Slurm reuses job ids. */
  readonly submitted: string;
  /** Whether `allocate` made the job, which may then be cancelled. */
  readonly isOwn: boolean;
  readonly options: readonly string[];
  /** Names a file by which a node knows that it shares this folder. */
  readonly witness: string;
  readonly nodes: readonly ClusterNode[];
  usesTls?: boolean;
}

export function witnessPath({ witness }: Cluster): string {
  return `${specFolder()}/cluster-${witness}`;
}

/** An allocation's variables would shape each step after the user's own tasks. */
const JOB_VARIABLE = /^(SLURM_(?!CONF|JWT)|SRUN_|SQUEUE_|SCANCEL_)/;

export function slurmCommand(program: string, options: Deno.CommandOptions): Deno.Command {
  const kept = Object.entries(Deno.env.toObject()).filter(([name]) => !JOB_VARIABLE.test(name));
  const env = { ...Object.fromEntries(kept), ...options.env };
  return new Deno.Command(program, { ...options, clearEnv: true, env });
}

export function startFailure(program: string, error: unknown): ToolError {
  const cause = error instanceof Deno.errors.NotFound ? "it is not on PATH" : causeOf(error);
  return new ToolError(
    Exit.initialization,
    `cannot run ${program}: ${cause}; use a machine from which Slurm jobs are submitted`,
  );
}

/** What the program prints. A job that Slurm has forgotten gives nothing. */
function ask(program: string, ...args: string[]): string {
  let result: Deno.CommandOutput;
  try {
    result = slurmCommand(program, { args, env: { SLURM_TIME_FORMAT: "%s" } }).outputSync();
  } catch (error) {
    throw startFailure(program, error);
  }
  if (result.success) return decode(result.stdout).trim();
  const complaint = decode(result.stderr).trim().split("\n").at(-1)!;
  if (complaint.includes("Invalid job id")) return "";
  throw new ToolError(Exit.system, `${program} ${args[0]} failed: ${complaint}`);
}

function runningJob(job: string): { submitted: string; nodeList: string } | undefined {
  // The id of an array's last task is also the whole array's, so other tasks may be listed too.
  const lines = ask("squeue", `--jobs=${job}`, "--noheader", "--format=%A|%T|%V|%N").split("\n");
  const line = lines.find((line) => line.startsWith(`${job}|`)) ?? "";
  const [, state, submitted, nodeList] = line.split("|");
  const isLive = ["RUNNING", "CONFIGURING", "SUSPENDED", "RESIZING"].includes(state);
  return isLive ? { submitted, nodeList } : undefined;
}

/** The nodes that the job still has: none once it has ended, and not those that have failed. */
export function liveNodes({ job, submitted, nodes }: Cluster): ClusterNode[] {
  const found = runningJob(job);
  if (found?.submitted !== submitted) return [];
  const names = ask("scontrol", "show", "hostnames", found.nodeList).split("\n");
  return nodes.filter(({ name }) => names.includes(name));
}

function describe(job: string, isOwn: boolean, options: readonly string[]): Cluster {
  const found = runningJob(job);
  if (found === undefined) {
    const remedy = isOwn ? "try again" : "unset SLURM_JOB_ID to make a new one";
    throw new ToolError(Exit.initialization, `the Slurm job ${job} is not running; ${remedy}`);
  }
  const lines = ask("scontrol", "--oneliner", "show", "nodes", found.nodeList).split("\n");
  const nodes = lines.map((line, index) => {
    const name = line.match(/^NodeName=(\S+)/)![1];
    return { name, address: line.match(/ NodeAddr=(\S+)/)?.[1] ?? name, number: index + 1 };
  });
  return { job, submitted: found.submitted, isOwn, options, witness: crypto.randomUUID(), nodes };
}

/** Waits in the queue. A job without a batch script is one that Slurm never runs again. */
export function allocate(options: readonly string[]): Promise<Cluster> {
  // The job's id comes only in a message.
  const audible = options.filter((word) => word !== "-Q" && word !== "--quiet");
  const args = ["--no-shell", "--no-kill", "--job-name=aq", ...audible];
  let salloc: Deno.ChildProcess;
  try {
    salloc = slurmCommand("salloc", { args, stdin: "null", stderr: "piped" }).spawn();
  } catch (error) {
    throw startFailure("salloc", error);
  }
  return deferringSignals(async (interruption) => {
    interruption.onabort = () => salloc.kill("SIGTERM");
    let said = "";
    for await (const text of salloc.stderr.pipeThrough(new TextDecoderStream())) {
      said += text;
      printToStderr(text.replace(/^salloc: Granted job allocation \d+\n/m, ""));
    }
    interruption.onabort = null;
    const { success } = await salloc.status;
    const job = said.match(/Granted job allocation (\d+)/)?.[1];
    try {
      if (job !== undefined && success && !interruption.aborted) {
        return describe(job, true, options);
      }
      throw new ToolError(Exit.initialization, "Slurm gave no nodes; see salloc's message above");
    } catch (error) {
      if (job !== undefined) cancelJob(job);
      throw error;
    }
  });
}

/** After a node's failure, Slurm would run a batch script again, and so its imports. */
function forbidRequeue(job: string): void {
  const lines = ask("scontrol", "--oneliner", "show", "job", job).split("\n");
  const line = lines.find((line) => line.startsWith(`JobId=${job} `)) ?? "";
  if (!/ Requeue=1 .*BatchFlag=1 /.test(line)) return;
  // The bare id may stand for a whole array, whose finished tasks cannot be changed.
  const [, array, task] = line.match(/^JobId=\d+ ArrayJobId=(\d+) ArrayTaskId=(\d+) /) ?? [];
  ask("scontrol", "update", `JobId=${task === undefined ? job : `${array}_${task}`}`, "Requeue=0");
}

/** Takes the first nodes of the job in which this process runs. */
export function adopt(job: string, options: readonly string[]): Cluster {
  const cluster = describe(job, false, options);
  const { length } = cluster.nodes;
  const given = options.join(" ");
  const [flag = "", count = length] = given.match(/(?<!\S)(?:--nodes[= ]|-N ?)(\S*)/) ?? [];
  if (!(Number.isInteger(Number(count)) && Number(count) >= 1 && Number(count) <= length)) {
    throw usageError(`${flag}: this allocation, job ${job}, can give from 1 to ${length} nodes`);
  }
  const rest = given.replace(flag, "").trim();
  if (rest !== "") warn(`warning: job ${job} has its nodes already, so ${rest} has no effect`);
  forbidRequeue(job);
  return { ...cluster, nodes: cluster.nodes.slice(0, Number(count)) };
}

export function cancelJob(job: string): void {
  ask("scancel", job);
}
