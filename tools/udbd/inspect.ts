/** `status`, `ckmem` and `cklog`. */
import { causeOf, Exit, ToolError } from "../../core/messages/mod.ts";
import {
  Connection,
  crashNotice,
  defaultWorkFolder,
  lookUpServer,
  loopback,
  recordedPorts,
  type Results,
  runningServers,
  serverFile,
  type ServerRecord,
} from "../../core/udb/mod.ts";
import type { Invocation } from "./arguments.ts";
import { describe, forEachPort, NONE_RUNNING, type Outcome, type Say } from "./report.ts";

/** Lines of other forms are a module's output, or the runtime's last words. */
const ROUTINE_LINE = /^(\S+Z info: |\s*$)/;

export async function askStatus({ plainPort }: ServerRecord): Promise<Results["status"]> {
  const connection = await Connection.open(loopback(plainPort));
  try {
    return await connection.ask({ type: "status" });
  } finally {
    connection.close();
  }
}

/** Reports on each server that should be running, and fails for those that are not. */
async function survey(
  invocation: Invocation,
  outcomeOf: (record: ServerRecord, status: Results["status"]) => Outcome,
  say?: Say,
): Promise<number> {
  const ports = invocation.ports.length > 0
    ? invocation.ports
    : runningServers().map(({ port }) => port);
  return await forEachPort(ports, async (port) => {
    const record = lookUpServer(port);
    if (record?.isRunning) return outcomeOf(record, await askStatus(record));
    const death = record ? `; it died, and ${serverFile(record, "log")} may tell why` : "";
    return { lines: [`not running${death}`], exitCode: Exit.udbConnect };
  }, say);
}

function lacksServers(invocation: Invocation, say: Say): boolean {
  const lacks = invocation.ports.length === 0 && runningServers().length === 0;
  if (lacks) say(NONE_RUNNING);
  return lacks;
}

function health(record: ServerRecord, { crashedPid, recoveries = [] }: Results["status"]): Outcome {
  return {
    lines: [
      `running, ${describe(record)}`,
      ...crashedPid === undefined ? [] : [crashNotice(crashedPid)],
      ...recoveries.map(([name, { text, hasFailed }]) =>
        hasFailed ? text : `database ${name}: ${text}`
      ),
    ],
    exitCode: recoveries.some(([, { hasFailed }]) => hasFailed) ? Exit.udbRequest : undefined,
  };
}

export async function status(invocation: Invocation, say: Say): Promise<number> {
  if (lacksServers(invocation, say)) return Exit.udbConnect;
  return await survey(invocation, health, say);
}

function memoryLines({ resident, limit, databases }: Results["status"]): string[] {
  const size = (bytes: number) => `${Math.ceil(bytes / 1024)} KB`;
  const data = databases.reduce((sum, { memory }) => sum + memory, 0);
  const bound = limit === undefined ? "no limit" : `limit ${size(limit)}`;
  return [
    `resident ${size(resident)}, data ${size(data)}, ${bound}`,
    ...databases.map(({ name, keys, memory }) =>
      `database ${name}: ${size(memory)}, ${keys} ${keys === 1 ? "key" : "keys"}`
    ),
  ];
}

export async function checkMemory(invocation: Invocation, say: Say): Promise<number> {
  if (lacksServers(invocation, say)) return Exit.udbConnect;
  return await survey(invocation, (_, status) => ({ lines: memoryLines(status) }));
}

/** The logs of servers that have died are read too, as those are the ones with most to tell. */
export function checkLog(invocation: Invocation, say: Say): Promise<number> {
  const ports = invocation.ports.length > 0 ? invocation.ports : recordedPorts();
  if (ports.length === 0) say(NONE_RUNNING);
  return forEachPort(ports, async (port) => {
    const path = serverFile(lookUpServer(port) ?? { port, folder: defaultWorkFolder() }, "log");
    const text = await Deno.readTextFile(path).catch((error) => {
      throw new ToolError(Exit.inputOpen, `cannot read the log ${path}: ${causeOf(error)}`);
    });
    return { lines: text.split("\n").filter((line) => !ROUTINE_LINE.test(line)) };
  });
}
