/** Runs one shell command on each node. */
import { Exit } from "../../../core/cli/errors.ts";
import { warn } from "../../../core/cli/messages.ts";
import { ALONE } from "../../../core/catalog/reader.ts";
import { LineMerger } from "../../../core/catalog/shell/line_merger.ts";
import { writeOutput } from "../../../core/catalog/stream.ts";
import type { Cluster } from "../project.ts";
import { workingNodes } from "./job.ts";
import type { ExecOrder } from "./protocol.ts";
import { type Task, withTasks } from "./tasks.ts";

const USES_UDB = /(?<![\w.-])(aq[_ ]udb|-imp)(?![\w.-])/;
const TELLS_NODES_APART = /(?<![\w-])-local\b|%node_id|ESS_NODE_ID/;

/** Udb's clients reach every server, so such a command would repeat its output and its imports. */
export function isForWholePool(command: string): boolean {
  return USES_UDB.test(command) && !TELLS_NODES_APART.test(command);
}

/** Has a task run a command, gives its output to `use`, and returns its exit code. */
export async function execOn(
  task: Task,
  order: ExecOrder,
  use: (output: AsyncIterable<Uint8Array>) => Promise<void>,
): Promise<number> {
  let exitCode: number | undefined;
  async function* output() {
    for (let report; exitCode === undefined && (report = await task.next()) !== undefined;) {
      if (report.message.type === "ended") exitCode = report.message.exitCode;
      else yield report.content;
    }
  }
  task.send(order);
  await use(output());
  if (exitCode !== undefined) return exitCode;
  const failure = await task.failure();
  warn(failure.message);
  return failure.exitCode;
}

export function firstFailure(exitCodes: readonly number[]): number {
  return exitCodes.find((code) => code !== Exit.ok) ?? Exit.ok;
}

export function execOnNodes(cluster: Cluster, command: string): Promise<number> {
  const lines = new LineMerger(writeOutput);
  return withTasks(cluster, workingNodes(cluster), "exec", async (tasks) => {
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
