/** `cluster` and `file`, for the cluster that is this machine alone. */
import { causeOf, Exit, ToolError, usageError } from "../../core/cli/errors.ts";
import { printLine } from "../../core/cli/messages.ts";
import type { Arguments, Subcommand } from "./arguments.ts";
import { tableLines } from "./layout.ts";

function set({ operands: [kind] }: Arguments): void {
  if (kind !== "local") {
    throw usageError(`there is no "${kind}" cluster; use ess cluster set local`);
  }
}

function withoutWorkers(action: string): Subcommand {
  const help = "Accepted, as there is no worker to act on.";
  return { syntax: `cluster ${action} [Option...]`, help, passesOn: true, run() {} };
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
  { syntax: "cluster set Kind", help: "Accepts local: everything runs on this machine.", run: set },
  {
    syntax: "cluster status",
    help: "List the one node.",
    run: () => printLine(tableLines(["ID", "state", "IP"], [["master", "running", "127.0.0.1"]])),
  },
  ...["reset", "start", "stop", "terminate"].map(withoutWorkers),
  {
    syntax: "file push File...",
    help: "Copy files to the node.",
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
    help: "Make a folder on the node.",
    run: ({ operands: [path] }) =>
      attempt(`make ${path}`, () => Deno.mkdir(path, { recursive: true })),
  },
];
