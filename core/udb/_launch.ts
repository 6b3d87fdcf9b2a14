/** Starts `udbd serve` in the background, cut loose from whoever asked for it. */
import { causeOf, Exit, ToolError } from "../messages/mod.ts";
import { selfCommand } from "../process/mod.ts";
import { runningServer, serverFile, type ServerPlan, type ServerRecord } from "./_registry.ts";

const POLL_MILLISECONDS = 5;
const LONGEST_START_SECONDS = 60;
/** A POSIX shell can name no higher descriptor. */
const LAST_POSIX_DESCRIPTOR = 9;

/** Waits until `isDone`, and returns false if the time runs out first. */
export async function waitUntil(isDone: () => boolean, seconds: number): Promise<boolean> {
  const deadline = performance.now() + seconds * 1000;
  while (!isDone()) {
    if (performance.now() > deadline) return false;
    await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
  }
  return true;
}

/** Whether a server could listen there just now. Port 0 asks only about the address. */
export function canListen(hostname: string, port: number): boolean {
  try {
    Deno.listen({ hostname, port }).close();
    return true;
  } catch {
    return false;
  }
}

/** Makes the work folder, its mod/ folder and the log, and returns the size of the log. */
export function prepareFolder(plan: ServerPlan): number {
  try {
    Deno.mkdirSync(`${plan.folder}/mod`, { recursive: true, mode: 0o700 });
    using log = Deno.openSync(serverFile(plan, "log"), { append: true, create: true, mode: 0o600 });
    return log.statSync().size;
  } catch (error) {
    throw new ToolError(
      Exit.initialization,
      `cannot use the work folder ${plan.folder}: ${causeOf(error)}; name one that you can write`,
    );
  }
}

/** A shell, and the descriptors past standard error that it is to close. */
function closingShell(): { shell: string[]; descriptors: number[] } {
  try {
    Deno.statSync("/bin/bash");
    const open = [...Deno.readDirSync("/dev/fd")].map(({ name }) => Number(name));
    // With -p, bash takes no start-up file or options from the environment.
    return { shell: ["/bin/bash", "-p"], descriptors: open.filter((number) => number > 2) };
  } catch {
    const all = Array.from({ length: LAST_POSIX_DESCRIPTOR + 1 }, (_, number) => number);
    return { shell: ["/bin/sh"], descriptors: all.slice(3) };
  }
}

/**
 * Deno can neither point a child's output at a file nor close what it has inherited, so a shell does
 * both. A pipe or a lock left open in the server would keep the caller's caller waiting for good.
 */
function spawnServer(plan: ServerPlan, detached: boolean): Deno.ChildProcess {
  const options = plan.options.flatMap(({ name, args }) => [name, ...args]);
  const serve = selfCommand("udbd", ["-q", "serve", `${plan.port}`, plan.folder, ...options]);
  const { shell: [shell, ...flags], descriptors } = closingShell();
  const closings = descriptors.map((number) => `${number}>&-`).join(" ");
  const script = `exec ${closings}; exec "$@" >>"$0" 2>&1`;
  return new Deno.Command(shell, {
    args: [...flags, "-c", script, serverFile(plan, "log"), serve.command, ...serve.args],
    stdin: "null",
    stdout: "null",
    stderr: "null",
    detached,
  }).spawn();
}

/** The message that a server ended with, if it wrote one past `offset` in its log. */
function lastWords(plan: ServerPlan, offset: number): string | undefined {
  const text = new TextDecoder().decode(
    Deno.readFileSync(serverFile(plan, "log")).subarray(offset),
  );
  return text.match(/^udbd: (.*)$/m)?.[1];
}

/** Returns when the server is listening. The caller holds the port's lock, from `exclusively`. */
export async function launch(plan: ServerPlan, { detached = true } = {}): Promise<ServerRecord> {
  const logSize = prepareFolder(plan);
  const child = spawnServer(plan, detached);
  let hasEnded = false;
  let record: ServerRecord | undefined;
  child.status.then(() => hasEnded = true);
  const isSettled = () => (record = runningServer(plan.port)) !== undefined || hasEnded;
  const isInTime = await waitUntil(isSettled, LONGEST_START_SECONDS);
  child.unref();
  if (record !== undefined) return record;
  if (!isInTime) child.kill("SIGKILL");
  const cause = isInTime ? "ended as it started" : `did not start in ${LONGEST_START_SECONDS} s`;
  throw new ToolError(
    Exit.initialization,
    lastWords(plan, logSize) ?? `udbd-${plan.port} ${cause}; see ${serverFile(plan, "log")}`,
  );
}
