/** Runs one shell command on each node. */
import { ALONE, LineMerger, writeOutput } from "../catalog/mod.ts";
import { Exit, warn } from "../messages/mod.ts";
import type { Cluster, ClusterNode } from "./_job.ts";
import type { ExecSpec } from "./_protocol.ts";
import { type Task, withTasks } from "./_tasks.ts";

/** Has a task run a command, gives its output to `use`, and returns its exit code. */
export async function execOn(
  task: Task,
  spec: ExecSpec,
  use: (output: AsyncIterable<Uint8Array>) => Promise<void>,
): Promise<number> {
  let exitCode: number | undefined;
  async function* output() {
    for (let report; exitCode === undefined && (report = await task.next()) !== undefined;) {
      if (report.message.type === "ended") exitCode = report.message.exitCode;
      else yield report.content;
    }
  }
  task.send(spec);
  await use(output());
  if (exitCode !== undefined) return exitCode;
  const failure = await task.failure();
  warn(failure.message);
  return failure.exitCode;
}

export function firstFailure(exitCodes: readonly number[]): number {
  return exitCodes.find((code) => code !== Exit.ok) ?? Exit.ok;
}

export function execOnNodes(
  cluster: Cluster,
  nodes: ClusterNode[],
  command: string,
): Promise<number> {
  const lines = new LineMerger(writeOutput);
  return withTasks(cluster, nodes, "exec", async (tasks) => {
    const exitCodes = await Promise.all(tasks.map((task, index) => {
      const place = { ...ALONE, nodeId: index + 1, nodeCount: tasks.length };
      return execOn(task, { type: "exec", command, place }, (output) => lines.copy(output));
    }));
    const failed = tasks.filter((_, index) => exitCodes[index] !== Exit.ok);
    if (failed.length > 0) {
      warn(`the command failed on ${failed.map(({ node }) => node.name).join(", ")}`);
    }
    return firstFailure(exitCodes);
  });
}
