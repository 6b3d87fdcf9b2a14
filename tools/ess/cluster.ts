/** `cluster` and `file`. A folder's cluster is this machine alone, or the nodes of a Slurm job. */
import { removeFile, replaceFile } from "../../core/catalog/mod.ts";
import { tableLines } from "../../core/cli/layout.ts";
import { causeOf, Exit, printLine, ToolError, usageError } from "../../core/messages/mod.ts";
import {
  adopt,
  allocate,
  cancelJob,
  type Cluster,
  deferringSignals,
  liveNodes,
  withTasks,
  witnessPath,
} from "../../core/slurm/mod.ts";
import type { Arguments, Subcommand } from "./arguments.ts";
import { inProject } from "./databases.ts";
import { LOOPBACK, poolOf, writeAddresses } from "./pool.ts";
import { type Project, projectDocument, workingNodes } from "./project.ts";
import { SlurmPool } from "./slurm_pool.ts";

/** Removes the previous cluster's servers from the spec files. */
function moveTo(project: Project, cluster: Cluster | undefined): void {
  if (project.cluster !== undefined) {
    new SlurmPool(project, project.cluster).forget();
    removeFile(witnessPath(project.cluster));
  }
  Object.assign(project, { cluster, ports: [] });
  for (const database of project.databases) writeAddresses(project, database);
}

async function terminate(project: Project): Promise<number | void> {
  const { cluster } = project;
  if (cluster === undefined) return;
  if (!cluster.isOwn) {
    const exitCode = await poolOf(project).control("stop", ["-q"]);
    if (exitCode !== Exit.ok) return exitCode;
  } else if (liveNodes(cluster).length > 0) cancelJob(cluster.job);
  moveTo(project, undefined);
}

function refuseWhileServing(project: Project): void {
  if (!poolOf(project).isRunning) return;
  throw usageError("this folder's servers would lose their data; run ess udbd stop first");
}

async function setSlurm(project: Project, options: readonly string[]): Promise<void> {
  const job = Deno.env.get("SLURM_JOB_ID") || undefined;
  const earlier = project.cluster;
  if (earlier !== undefined && liveNodes(earlier).length > 0) {
    const isSameJob = job === undefined ? earlier.isOwn : job === earlier.job;
    if (isSameJob && earlier.options.join(" ") === options.join(" ")) return;
    throw usageError(
      `this folder has the Slurm job ${earlier.job}; run ess cluster terminate first`,
    );
  }
  refuseWhileServing(project);
  const cluster = job === undefined ? await allocate(options) : adopt(job, options);
  await deferringSignals(async (interruption) => {
    try {
      replaceFile(witnessPath(cluster), "");
      // A task checks what its node shares as it starts.
      await withTasks(cluster, cluster.nodes, "check", () => Promise.resolve());
      interruption.throwIfAborted();
    } catch (error) {
      removeFile(witnessPath(cluster));
      if (cluster.isOwn) cancelJob(cluster.job);
      throw error;
    }
  });
  moveTo(project, cluster);
}

function set(args: Arguments): ReturnType<Subcommand["run"]> {
  const [kind, ...options] = args.operands;
  if (kind === "slurm") return inProject((project) => setSlurm(project, options))(args);
  if (kind !== "local") {
    throw usageError(`there is no "${kind}" cluster; use ess cluster set local, or slurm`);
  }
  if (options.length > 0) throw usageError(`${options[0]} goes with ess cluster set slurm`);
  if (projectDocument().read().cluster === undefined) return;
  return projectDocument().update((project) => {
    refuseWhileServing(project);
    return terminate(project);
  });
}

function status(): number {
  const { cluster } = projectDocument().read();
  const rows = [["master", "running", LOOPBACK]];
  const live = cluster === undefined ? [] : liveNodes(cluster);
  if (cluster !== undefined) {
    printLine(`Slurm job ${cluster.job}${cluster.isOwn ? ", made by ess" : ""}\n`);
    const otherwise = live.length > 0 ? "lost" : "ended";
    for (const node of cluster.nodes) {
      rows.push([node.name, live.includes(node) ? "running" : otherwise, node.address]);
    }
  }
  printLine(tableLines(["ID", "state", "IP"], rows));
  return live.length === (cluster?.nodes.length ?? 0) ? Exit.ok : Exit.initialization;
}

function listAddresses(args: Arguments): void {
  args.oneOf("--private", "--public");
  const { cluster } = projectDocument().read();
  if (cluster === undefined) return printLine(LOOPBACK);
  for (const { address } of workingNodes(cluster)) printLine(address);
}

function localOnly(action: string): Subcommand {
  return {
    syntax: `cluster ${action} [Option...]`,
    help: "Accepted on this machine alone, where there is no worker to act on.",
    passesOn: true,
    run() {
      if (projectDocument().read().cluster === undefined) return;
      throw usageError(`Slurm's nodes cannot ${action}; use ess cluster terminate, and then set`);
    },
  };
}

async function attempt(what: string, action: () => Promise<unknown>): Promise<void> {
  await action().catch((error) => {
    throw new ToolError(Exit.outputOpen, `cannot ${what}: ${causeOf(error)}`);
  });
}

async function push(args: Arguments): Promise<void> {
  const { cp, realpath } = await import("node:fs/promises");
  const { basename } = await import("node:path");
  for (const path of args.operands) {
    const target = `${args.text("--dest") ?? "."}/${basename(path)}`;
    await attempt(`copy ${path} to ${target}`, async () => {
      if (await realpath(path) === await realpath(target).catch(() => "")) return;
      await cp(path, target, { recursive: true });
    });
  }
}

export const CLUSTER_COMMANDS: readonly Subcommand[] = [
  {
    syntax: "cluster set Kind [Option...]",
    help:
      "Run on this machine with local, or with slurm on the nodes that salloc's options ask for.",
    passesOn: true,
    run: set,
  },
  { syntax: "cluster status", help: "List the nodes. It fails if any has gone.", run: status },
  {
    syntax: "cluster iplist",
    help: "Print the address of each node, or 127.0.0.1 on this machine alone.",
    flags: ["--private", "--public"].map((syntax) => ({
      syntax,
      help: "Accepted; a node has one address.",
    })),
    run: listAddresses,
  },
  {
    syntax: "cluster terminate [Option...]",
    help: "End the servers on the nodes, and the job if ess made it. The cluster is then local.",
    passesOn: true,
    run: (args) => projectDocument().read().cluster && inProject(terminate)(args),
  },
  ...["reset", "start", "stop"].map(localOnly),
  {
    syntax: "file push File...",
    help: "Copy files into a folder, which the nodes see if they share it.",
    flags: [{ syntax: "--dest Folder", help: "Where they go. Default: the current folder." }],
    run: push,
  },
  {
    syntax: "file get File...",
    help: "Check that the files are here.",
    async run({ operands }) {
      for (const path of operands) await attempt(`get ${path}`, () => Deno.stat(path));
    },
  },
  {
    syntax: "file mkdir Folder",
    help: "Make a folder.",
    run: ({ operands: [path] }) =>
      attempt(`make ${path}`, () => Deno.mkdir(path, { recursive: true })),
  },
];
