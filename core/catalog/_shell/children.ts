/**
 * Starts shell commands, and ends them when this process is ended. Each has a process group of its
 * own, so that a signal reaches all of a pipeline and what it has put in the background.
 */
import { statOf } from "../../io/stat.ts";
import { causeOf, eraseStatus, Exit, ToolError } from "../../messages/mod.ts";
import { afterLastWords, ENDINGS, refuseDebugger } from "../../process/mod.ts";
import { forgivingClosedPipe, withPipefail } from "./pipefail.ts";
import type { Invocation } from "./script.ts";

const GRACE_MILLISECONDS = 2000;

const running = new Set<Deno.ChildProcess>();
const listeners = new Map<Deno.Signal, () => void>();
let shell: string | undefined;
let isEnding = false;

export function signalGroup({ pid }: Deno.ChildProcess, signal: Deno.Signal): void {
  try {
    Deno.kill(-pid, signal);
  } catch {
    // All of its processes have ended.
  }
}

function signalAll(signal: Deno.Signal): void {
  for (const child of running) signalGroup(child, signal);
}

export function areCommandsEnding(): boolean {
  return isEnding;
}

/** Ends every command, by force if the signal does not. No more can be started. */
export async function endCommands(signal: Deno.Signal): Promise<void> {
  isEnding = true;
  eraseStatus();
  signalAll(signal);
  const grace = new Promise((resolve) => setTimeout(resolve, GRACE_MILLISECONDS));
  await Promise.race([Promise.all([...running].map(({ status }) => status)), grace]);
  signalAll("SIGKILL");
}

/** This process must die of the signal too, or a shell loop around it would go on. */
async function endAll(signal: Deno.Signal): Promise<void> {
  if (isEnding) return;
  await endCommands(signal);
  await afterLastWords();
  Deno.removeSignalListener(signal, listeners.get(signal)!);
  Deno.kill(Deno.pid, signal);
}

function suspendAll(): void {
  signalAll("SIGSTOP");
  Deno.kill(Deno.pid, "SIGSTOP");
  signalAll("SIGCONT");
}

function listen(): void {
  // Commands must not inherit SIGUSR1 as ignored, which it is at the start of a run.
  refuseDebugger();
  listeners.set("SIGTSTP", suspendAll);
  for (const signal of ENDINGS) listeners.set(signal, () => endAll(signal));
  for (const [signal, listener] of listeners) Deno.addSignalListener(signal, listener);
  addEventListener("unload", () => signalAll("SIGTERM"));
}

export interface Child {
  readonly process: Deno.ChildProcess;
  /** The exit code as a shell gives it. It never resolves once a signal is ending this process. */
  readonly exitCode: Promise<number>;
}

export type Streams = Pick<Deno.CommandOptions, "stdin" | "stdout" | "stderr">;

export function startShell(invocation: Invocation, streams: Streams): Child {
  if (listeners.size === 0) listen();
  shell ??= statOf("/bin/bash") === undefined ? "/bin/sh" : "/bin/bash";
  const { text, env } = shell === "/bin/bash" ? withPipefail(invocation) : invocation;
  let process: Deno.ChildProcess;
  try {
    const args = ["-c", "--", isEnding ? "" : text];
    process = new Deno.Command(shell, { args, env, detached: true, ...streams }).spawn();
  } catch (error) {
    throw new ToolError(Exit.system, `cannot start ${shell}: ${causeOf(error)}`);
  }
  running.add(process);
  const exitCode = process.status.then(({ code }) => {
    if (isEnding) return new Promise<never>(() => {});
    running.delete(process);
    return forgivingClosedPipe(invocation.text, code);
  });
  return { process, exitCode };
}
