/** The task that runs on a node: the receiving end of protocol.ts. */
import {
  endCommands,
  folderOf,
  LineMerger,
  Script,
  startShell,
  streamFiles,
  writeErrors,
  writeOutput,
} from "../catalog/mod.ts";
import {
  asToolError,
  causeOf,
  Exit,
  getToolName,
  setToolName,
  ToolError,
  warn,
} from "../messages/mod.ts";
import { VERSION } from "../process/mod.ts";
import { NODE_VARIABLE } from "../udb/mod.ts";
import {
  environmentOf,
  type ExecSpec,
  frame,
  framesOf,
  type Handshake,
  type Report,
  type ServeSpec,
  type TaskSpec,
} from "./_protocol.ts";

/** What a task needs from the tool that it runs in. */
export interface NodeHooks {
  putToolsOnPath(): Promise<void>;
  /** Returns the pool's ports, a line about each server, and the pids of those that are new. */
  startServers(spec: ServeSpec): Promise<{ ports: number[]; lines: string[]; started: number[] }>;
  waitForExit(pids: readonly number[]): Promise<void>;
}

function report(message: Report, content?: Uint8Array): void {
  writeOutput(frame(message, content));
}

function reportOutput(content: Uint8Array): void {
  report({ type: "output" }, content);
}

/** The messages from the submitting process. Each is the answer to the oldest call of `next` that has none yet. */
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

function enter({ version, name, folder, witness }: Handshake): void {
  setToolName(`${getToolName()} on ${name}`);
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

async function exec({ command, place, home }: ExecSpec): Promise<number> {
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

async function perform(spec: TaskSpec, inbox: Inbox, hooks: NodeHooks): Promise<number> {
  if (spec.type === "serve") {
    const { ports, lines, started } = await hooks.startServers(spec);
    report({ type: "serving", ports, lines });
    // Unless the submitter confirms that every node has got so far, the task ends, and its servers too.
    await inbox.next();
    inbox.isReleased = true;
    await hooks.waitForExit(started);
    // Nobody reads a report any more.
    Deno.exit(Exit.ok);
  }
  await hooks.putToolsOnPath();
  if (spec.type === "exec") return await exec(spec);
  const { files } = spec.plan;
  const indexes = new Map(files.map((file, index) => [file, index]));
  const { exitCode } = await streamFiles(spec.plan, {
    write: reportOutput,
    mayStart() {
      report({ type: "request" });
      return inbox.next<boolean>();
    },
    confirm: (file, tag) => report({ type: "confirmed", index: indexes.get(file)!, tag }),
    settle: (file, exitCode) => report({ type: "settled", index: indexes.get(file)!, exitCode }),
  });
  return exitCode;
}

export async function runNode(hooks: NodeHooks): Promise<void> {
  const inbox = new Inbox();
  inbox.listen();
  let exitCode: number;
  try {
    enter(await inbox.next<Handshake>());
    report({ type: "ready" });
    exitCode = await perform(await inbox.next<TaskSpec>(), inbox, hooks);
  } catch (error) {
    const failure = asToolError(error);
    warn(failure.message);
    exitCode = failure.exitCode;
  }
  // The task itself succeeds, or srun would add a complaint of its own.
  report({ type: "ended", exitCode });
}
