/** Servers on every node of a cluster, which know a token of their own. */
import { ALONE, removeFile, replaceFile } from "../../core/catalog/mod.ts";
import { statOf } from "../../core/io/stat.ts";
import { decode } from "../../core/memory/mod.ts";
import { Exit, printLine, ToolError, warn } from "../../core/messages/mod.ts";
import {
  type Cluster,
  type ClusterNode,
  execOn,
  firstFailure,
  liveNodes,
  type ServerHome,
  type Task,
  withTasks,
} from "../../core/slurm/mod.ts";
import { addressText, randomHex, specFolder } from "../../core/udb/mod.ts";
import { splitWords } from "../udbd/arguments.ts";
import { NONE_RUNNING } from "../udbd/report.ts";
import {
  type Database,
  namedPorts,
  type Pool,
  poolSize,
  type Project,
  serverCount,
  workFolder,
  workingNodes,
} from "./project.ts";

function printAbout({ name }: ClusterNode, lines: readonly string[]): void {
  for (const line of lines) printLine(`${name}: ${line}`);
}

export class SlurmPool implements Pool {
  readonly tokenName = "pool.token";
  private readonly tokenFile = `${Deno.realPathSync(specFolder())}/${this.tokenName}`;

  constructor(private readonly project: Project, private readonly cluster: Cluster) {}

  get isRunning(): boolean {
    return this.hosts.length > 0 && liveNodes(this.cluster).length > 0;
  }

  async start(words: readonly string[]): Promise<number> {
    try {
      await this.startAll(words);
      return Exit.ok;
    } catch (error) {
      // The caller has yet to store the project, which may have a new database.
      if (!(error instanceof ToolError)) throw error;
      warn(error.message);
      return error.exitCode;
    }
  }

  addressesOf({ ports }: Database): string[] {
    const scheme = this.cluster.usesTls ? "tls://" : "";
    return this.hosts.flatMap((node) =>
      (typeof ports === "number" ? node.ports!.slice(0, ports) : ports)
        .map((port) => scheme + addressText({ host: node.address, port }))
    );
  }

  foldersOf(database: Database): string[] {
    return liveNodes(this.cluster)
      .flatMap(({ number }) => Array(serverCount(database)).fill(workFolder(number)));
  }

  async control(action: string, words: readonly string[]): Promise<number> {
    const isQuiet = words.includes("-q");
    const needsServers = action === "status" || action === "ckmem";
    const live = this.hosts.length > 0 ? liveNodes(this.cluster) : [];
    const nodes = this.hosts.filter((node) => live.includes(node));
    const lost = this.hosts.filter((node) => !live.includes(node));
    let exitCode: number = Exit.ok;
    if (nodes.length > 0) {
      exitCode = await withTasks(this.cluster, nodes, action, async (tasks) => {
        const results = await Promise.all(tasks.map((task) => this.udbd(task, action, isQuiet)));
        results.forEach(({ lines }, index) => printAbout(nodes[index], lines));
        return firstFailure(results.map(({ exitCode }) => exitCode));
      });
      if (!isQuiet) lost.forEach((node) => printAbout(node, ["lost, with its servers"]));
    } else if (!isQuiet) printLine(NONE_RUNNING);
    if (action === "stop" && exitCode === Exit.ok) this.forget();
    const isWhole = nodes.length > 0 && lost.length === 0;
    return exitCode || (needsServers && !isWhole ? Exit.udbConnect : Exit.ok);
  }

  /** Notes that no server runs any more. The next pool has another token. */
  forget(): void {
    for (const node of this.cluster.nodes) delete node.ports;
    delete this.cluster.usesTls;
    removeFile(this.tokenFile);
  }

  /** The nodes on which servers have been started. */
  private get hosts(): ClusterNode[] {
    return this.cluster.nodes.filter(({ ports }) => ports !== undefined);
  }

  private homeOf({ number }: ClusterNode): ServerHome {
    return { folder: workFolder(number), tokenFile: this.tokenFile };
  }

  private async startAll(words: readonly string[]): Promise<void> {
    const { cluster } = this;
    const nodes = workingNodes(cluster);
    const lost = this.hosts.find((node) => !nodes.includes(node));
    if (lost !== undefined) {
      const remedy = "ess udbd restart makes an empty pool on the other nodes";
      throw new ToolError(Exit.udbConnect, `the servers on ${lost.name} are lost; ${remedy}`);
    }
    if (statOf(this.tokenFile) === undefined) {
      replaceFile(this.tokenFile, `${randomHex()}\n`, 0o600);
    }
    const { options } = splitWords(words);
    await withTasks(cluster, nodes, "udbd", async (tasks) => {
      const reports = await Promise.all(tasks.map(async (task) => {
        const { address, ports = [] } = task.node;
        const wanted = { size: poolSize(this.project), namedPorts: namedPorts(this.project) };
        const home = this.homeOf(task.node);
        task.send({ type: "serve", home, address, ports, options, ...wanted });
        const report = (await task.next())?.message;
        if (report?.type === "serving" && !task.isCancelled) return report;
        const problem = `the servers did not start on ${task.node.name}, so none is added`;
        throw new ToolError(Exit.initialization, problem);
      }));
      await Promise.all(tasks.map((task) => task.release()));
      cluster.usesTls ??= options.some(({ name }) => name === "-tls");
      reports.forEach(({ ports, lines }, index) => {
        nodes[index].ports = ports;
        if (!words.includes("-q")) printAbout(nodes[index], lines);
      });
    });
  }

  private async udbd(task: Task, action: string, isQuiet: boolean) {
    // Without its ports, status would pass over a server that has died.
    const ports = [...task.node.ports!, ...namedPorts(this.project)];
    const words = ["udbd", action, ...isQuiet ? ["-q"] : [], ...action === "stop" ? [] : ports];
    const home = this.homeOf(task.node);
    let text = "";
    const exitCode = await execOn(
      task,
      { type: "exec", command: words.join(" "), place: ALONE, home },
      async (output) => {
        for await (const lines of output) text += decode(lines);
      },
    );
    return { exitCode, lines: text.split("\n").slice(0, -1) };
  }
}

const USES_UDB = /(?<![\w.-])(aq[_ ]udb|-imp)(?![\w.-])/;
const TELLS_NODES_APART = /(?<![\w-])-local\b|%node_id|ESS_NODE_ID/;

/** Udb's clients reach every server, so such a command would repeat its output and its imports. */
export function isForWholePool(command: string): boolean {
  return USES_UDB.test(command) && !TELLS_NODES_APART.test(command);
}
