/** `ess --node`: the task that runs on a node, and does what protocol.ts lets it be told. */
import { causeOf, Exit, ToolError } from "../../../core/cli/errors.ts";
import { asToolError } from "../../../core/cli/failure.ts";
import { setToolName, warn } from "../../../core/cli/messages.ts";
import { VERSION } from "../../../core/cli/version.ts";
import { folderOf } from "../../../core/catalog/document.ts";
import { endCommands, startShell } from "../../../core/catalog/shell/children.ts";
import { LineMerger } from "../../../core/catalog/shell/line_merger.ts";
import { Script } from "../../../core/catalog/shell/script.ts";
import { streamFiles, writeErrors, writeOutput } from "../../../core/catalog/stream.ts";
import { NODE_VARIABLE } from "../../../core/udb/target.ts";
import { putToolsOnPath } from "../session.ts";
import { environmentOf, outlive, startServers } from "./node_servers.ts";
import {
  type ExecOrder,
  frame,
  framesOf,
  type Order,
  type Report,
  type Setting,
} from "./protocol.ts";

function report(message: Report, content?: Uint8Array): void {
  writeOutput(frame(message, content));
}

function reportOutput(content: Uint8Array): void {
  report({ type: "output" }, content);
}

/** The messages from ess. Each is the answer to the oldest call of `next` that has none yet. */
class Inbox {
  private readonly waiting: ((message: unknown) => void)[] = [];
  /** Whether the task goes on when its input ends. */
  isReleased = false;

  next<Message>(): Promise<Message> {
    return new Promise((resolve) => this.waiting.push(resolve as (message: unknown) => void));
  }

  async listen(): Promise<void> {
    for await (const { message } of framesOf(Deno.stdin.readable)) {
      this.waiting.shift()?.(message);
    }
    if (this.isReleased) return;
    await endCommands("SIGTERM");
    Deno.exit(Exit.ok);
  }
}

function enter({ version, name, folder, witness }: Setting): void {
  setToolName(`ess on ${name}`);
  Deno.env.set(NODE_VARIABLE, name);
  if (version !== VERSION) {
    const problem =
      `aq is ${VERSION} here, not ${version}; put it in a folder that all nodes share`;
    throw new ToolError(Exit.initialization, problem);
  }
  try {
    Deno.chdir(folder);
    // Opening a folder makes an NFS client look afresh at what is in it.
    Array.from(Deno.readDirSync(folderOf(witness)));
    Deno.statSync(witness);
  } catch (error) {
    const cause = error instanceof Deno.errors.NotFound ? "it is not shared" : causeOf(error);
    const remedy = "work in a folder that all nodes have at the same path";
    throw new ToolError(Exit.initialization, `cannot use ${folder}: ${cause}; ${remedy}`);
  }
}

async function exec({ command, place, home }: ExecOrder): Promise<number> {
  const { text, env } = new Script(command, place).invocation(place);
  const { process, exitCode } = startShell(
    { text, env: { ...env, ...home && environmentOf(home) } },
    { stdin: "null", stdout: "piped", stderr: "piped" },
  );
  await Promise.all([
    new LineMerger(reportOutput).copy(process.stdout),
    new LineMerger(writeErrors).copy(process.stderr),
  ]);
  return await exitCode;
}

async function obey(order: Order, inbox: Inbox): Promise<number> {
  if (order.type === "serve") {
    const { ports, lines, started } = await startServers(order);
    report({ type: "serving", ports, lines });
    // Unless ess confirms that every node has got so far, the task ends, and its servers too.
    await inbox.next();
    inbox.isReleased = true;
    await outlive(started);
    // Nobody reads a report any more.
    Deno.exit(Exit.ok);
  }
  await putToolsOnPath();
  if (order.type === "exec") return await exec(order);
  const { files } = order.plan;
  const indexes = new Map(files.map((file, index) => [file, index]));
  const { exitCode } = await streamFiles(order.plan, {
    write: reportOutput,
    mayStart() {
      report({ type: "request" });
      return inbox.next<boolean>();
    },
    settle: (file, exitCode) => report({ type: "settled", index: indexes.get(file)!, exitCode }),
  });
  return exitCode;
}

export async function runNode(): Promise<void> {
  const inbox = new Inbox();
  inbox.listen();
  let exitCode: number;
  try {
    enter(await inbox.next<Setting>());
    report({ type: "ready" });
    exitCode = await obey(await inbox.next<Order>(), inbox);
  } catch (error) {
    const failure = asToolError(error);
    warn(failure.message);
    exitCode = failure.exitCode;
  }
  // The task itself succeeds, or srun would add a complaint of its own.
  report({ type: "ended", exitCode });
}
