/** `serve`: one server, in this process. */
import { causeOf, Exit, ToolError, usageError } from "../../core/messages/mod.ts";
import { refuseDebugger } from "../../core/process/mod.ts";
import {
  DEFAULT_PORT,
  lookUpServer,
  prepareFolder,
  register,
  serverFile,
  unregister,
} from "../../core/udb/mod.ts";
import { listen } from "../../server/listen.ts";
import { copyLogTo, log } from "../../server/log.ts";
import { type Invocation, planFor } from "./arguments.ts";
import { describe, type Say } from "./report.ts";
import { hostsFor, settingsOf } from "./server_options.ts";

function writePidFile(path: string): void {
  try {
    Deno.writeTextFileSync(path, `${Deno.pid}\n`);
  } catch (error) {
    throw new ToolError(Exit.initialization, `cannot write ${path}: ${causeOf(error)}`);
  }
}

/** Serves until a signal asks it to stop. */
export async function serve(invocation: Invocation, say: Say): Promise<never> {
  if (invocation.ports.length > 1) throw usageError("serve runs one server; use start for several");
  const plan = planFor(invocation, invocation.ports[0] ?? DEFAULT_PORT);
  const { port, folder } = plan;
  const rival = lookUpServer(port);
  if (rival?.isRunning) {
    throw new ToolError(
      Exit.initialization,
      `udbd-${port} is running already, as pid ${rival.pid}; "udbd stop ${port}" ends it`,
    );
  }
  prepareFolder(plan);
  copyLogTo(serverFile(plan, "log"));
  refuseDebugger();
  const plainPort = await listen({
    hosts: hostsFor([]),
    port,
    folder,
    crashedPid: rival?.pid,
    ...settingsOf(plan.options),
  });
  const record = { ...plan, pid: Deno.pid, plainPort };
  for (const signal of ["SIGTERM", "SIGINT"] as const) {
    Deno.addSignalListener(signal, () => {
      log("info", `stopped by ${signal}`);
      unregister(record);
      Deno.exit(Exit.ok);
    });
  }
  writePidFile(serverFile(plan, "pid"));
  register(record);
  // The folder that it was started from must stay free to be unmounted.
  Deno.chdir(folder);
  log("info", `started, ${describe(record)}`);
  say(`udbd-${port}: started, pid ${Deno.pid}`);
  return new Promise(() => {});
}
