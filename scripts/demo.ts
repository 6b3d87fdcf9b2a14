/** `deno task demo [LOG]`: from an Apache combined log to a funnel and other answers, step by step. */
import { basename, resolve } from "node:path";
import { causeOf, OutputClosed, printLine } from "../core/messages/mod.ts";
import { accessLog } from "./demo/access_log.ts";
import {
  commonestFunnel,
  importStep,
  PATHS_COMMAND,
  questionSteps,
  SHOP_FUNNEL,
  startStep,
  type Step,
  stopStep,
} from "./demo/steps.ts";
import { USER_FOLDER } from "./paths.ts";
import { interruption, runOrThrow } from "./process.ts";
import { freePort, privateEnvironment } from "./sandbox.ts";

const DEFAULT_NAME = "access.log";
const PLAIN_NAME = /^\w[\w.-]*$/;

/** Puts the user's log, or a generated one, in `folder`, and returns its name there. */
function placeLog(folder: string, given: string | undefined): string {
  if (given === undefined) {
    Deno.writeTextFileSync(`${folder}/${DEFAULT_NAME}`, accessLog());
    return DEFAULT_NAME;
  }
  const path = resolve(USER_FOLDER, given);
  try {
    if (Deno.statSync(path).isDirectory) throw new Error("it is a folder");
  } catch (error) {
    throw new Error(`cannot read ${path}: ${causeOf(error)}; name a log, or none for a sample`);
  }
  const name = PLAIN_NAME.test(basename(path)) ? basename(path) : DEFAULT_NAME;
  Deno.symlinkSync(path, `${folder}/${name}`);
  return name;
}

function comment(text: string): string {
  return Deno.stdout.isTerminal() && !Deno.noColor ? `\x1b[2m# ${text}\x1b[0m` : `# ${text}`;
}

function show({ about, command }: Step): void {
  printLine(`\n${comment(about)}\n$ ${command}`);
}

async function run({ command }: Step, options: Deno.CommandOptions): Promise<void> {
  const { code } = await new Deno.Command("bash", {
    args: ["--norc", "-o", "pipefail", "-c", command],
    stdin: "null",
    ...options,
  }).spawn().status;
  if (code !== 0) throw new Error(`"${command.split(" ", 1)[0]}" ended with status ${code}`);
}

/** The user's site has other pages than the made-up shop. */
async function funnelOfOwnLog(options: Deno.CommandOptions): Promise<string[]> {
  const paths = await runOrThrow("bash", ["--norc", "-c", PATHS_COMMAND], options);
  return commonestFunnel(paths) ?? SHOP_FUNNEL;
}

async function demo(root: string, given: string | undefined, signal: AbortSignal): Promise<void> {
  const shell = { cwd: `${root}/work`, clearEnv: true, env: privateEnvironment(root) };
  // Out of the terminal's reach, so that Ctrl-C cannot leave a server half started or running.
  const shielded = { ...shell, detached: true };
  Deno.mkdirSync(shell.cwd);
  const port = freePort();
  const log = placeLog(shell.cwd, given);
  const perform = async (step: Step) => {
    signal.throwIfAborted();
    show(step);
    await run(step, { ...shell, signal });
  };

  try {
    printLine(comment(startStep(port).about));
    await run(startStep(port), shielded);
    await perform(importStep(log));
    const funnel = given === undefined ? SHOP_FUNNEL : await funnelOfOwnLog({ ...shell, signal });
    for (const step of questionSteps(funnel)) await perform(step);
    show(stopStep(port));
  } catch (error) {
    // The server may never have started, and the first failure is the one to report.
    await run(stopStep(port), { ...shielded, stdout: "null", stderr: "null" }).catch(() => {});
    throw error;
  }
  await run(stopStep(port), shielded);
}

if (Deno.args.length > 1 || Deno.args[0]?.startsWith("-")) {
  console.error("Usage: deno task demo [LOG], where LOG is in Apache's combined format");
  Deno.exit(2);
}
const signal = interruption();
const root = Deno.makeTempDirSync({ prefix: "aq-demo-" });
try {
  await demo(root, Deno.args[0], signal);
} catch (error) {
  if (!signal.aborted && !(error instanceof OutputClosed)) console.error(`demo: ${causeOf(error)}`);
  Deno.exitCode = signal.aborted ? signal.reason : 1;
} finally {
  Deno.removeSync(root, { recursive: true });
}
