/** `start`, `stop` and `restart`. Each holds a port's lock while it works on that server. */
import { clauseText } from "../../core/cli/mod.ts";
import { Exit, ToolError, warn } from "../../core/messages/mod.ts";
import {
  DEFAULT_PORT,
  exclusively,
  launch,
  lookUpServer,
  prepareFolder,
  recordedPorts,
  runningServer,
  runningServers,
  type ServerRecord,
  unregister,
  waitUntil,
} from "../../core/udb/mod.ts";
import { givenOptions, type Invocation, planFor } from "./arguments.ts";
import { askStatus } from "./inspect.ts";
import { forEachPort, NONE_RUNNING, type Say } from "./report.ts";

const GRACE_SECONDS = 2;
/** Giving back many gigabytes takes a while. */
const LONGEST_EXIT_SECONDS = 60;

/** A process that has ended but that no parent has collected counts as gone. */
export function hasGone(pid: number): boolean {
  try {
    if (Deno.build.os !== "linux") Deno.kill(pid, 0);
    else return /^State:\s+Z.*^Threads:\s+1$/ms.test(Deno.readTextFileSync(`/proc/${pid}/status`));
    return false;
  } catch {
    return true;
  }
}

async function end({ port, pid }: ServerRecord): Promise<void> {
  const isRunning = () => runningServer(port)?.pid === pid;
  const send = (signal: Deno.Signal) => {
    try {
      Deno.kill(pid, signal);
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
    }
  };
  send("SIGTERM");
  if (!await waitUntil(() => !isRunning(), GRACE_SECONDS)) send("SIGKILL");
  if (await waitUntil(() => !isRunning() && hasGone(pid), LONGEST_EXIT_SECONDS)) return;
  throw new ToolError(Exit.system, `udbd-${port} (pid ${pid}) does not end, even when killed`);
}

/** Returns whether a server was running there. */
async function stopOne(port: number): Promise<boolean> {
  const record = lookUpServer(port);
  if (record === undefined) return false;
  if (record.isRunning) await end(record);
  // A supervisor may have started it again already.
  if (runningServer(port) === undefined) unregister(record);
  return record.isRunning;
}

export function warnOfUnapplied(
  invocation: Invocation,
  count: number,
  running: ServerRecord,
): void {
  const applied = running.options.map((clause) => JSON.stringify(clause));
  const wishes = givenOptions(invocation, count)
    .filter((clause) => !applied.includes(JSON.stringify(clause))).map(clauseText);
  if (invocation.folder !== undefined && invocation.folder !== running.folder) {
    wishes.push(`the work folder ${invocation.folder}`);
  }
  if (wishes.length === 0) return;
  warn(
    `udbd-${running.port} is running without ${wishes.join(" and ")}; ` +
      "use restart to change that, which empties all but durable databases",
  );
}

export function start(invocation: Invocation, say: Say): Promise<number> {
  const ports = invocation.ports.length > 0 ? invocation.ports : [DEFAULT_PORT];
  const plan = planFor(invocation, ports[0], ports.length);
  return forEachPort(ports, (port) =>
    exclusively(port, async () => {
      const running = runningServer(port);
      if (running !== undefined) warnOfUnapplied(invocation, ports.length, running);
      const record = running ?? await launch({ ...plan, port });
      await askStatus(record);
      return { lines: [`${running ? "already running" : "started"}, pid ${record.pid}`] };
    }), say);
}

export function stop(invocation: Invocation, say: Say): Promise<number> {
  const isAll = invocation.ports.length === 0;
  if (isAll && runningServers().length === 0) say(NONE_RUNNING);
  return forEachPort(isAll ? recordedPorts() : invocation.ports, async (port) => {
    const wasRunning = lookUpServer(port) && await exclusively(port, () => stopOne(port));
    return { lines: wasRunning ? ["stopped"] : isAll ? [] : ["not running"] };
  }, say);
}

export function restart(invocation: Invocation, say: Say): Promise<number> {
  const ports = invocation.ports.length > 0
    ? invocation.ports
    : runningServers().map(({ port }) => port);
  if (ports.length === 0) say(NONE_RUNNING);
  // A mistake in the command must come to light before any server loses its data.
  const plans = new Map(
    ports.map((port) => [port, planFor(invocation, port, ports.length, lookUpServer(port))]),
  );
  plans.forEach(prepareFolder);
  return forEachPort(ports, (port) =>
    exclusively(port, async () => {
      // The record of a server that has died stays, so that the next can tell of the crash.
      const wasRunning = runningServer(port) !== undefined && await stopOne(port);
      const record = await launch(plans.get(port)!);
      await askStatus(record);
      return { lines: [`${wasRunning ? "restarted" : "started"}, pid ${record.pid}`] };
    }), say);
}
