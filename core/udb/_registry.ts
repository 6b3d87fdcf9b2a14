/**
 * The user's servers on this machine: one record for each port, in the state folder.
 *
 * A server locks its record before the record appears, and the system drops the lock when the process
 * ends, however it ends. So the pid in a locked record is always that server's.
 */
import type { Clause } from "../cli/mod.ts";
import { causeOf, Exit, ToolError } from "../messages/mod.ts";
import { stateFolder } from "./_token.ts";

const RECORD_FORMAT = "aq udbd record 1";

/** What it takes to start a server. */
export interface ServerPlan {
  readonly port: number;
  /** The work folder, as an absolute path. */
  readonly folder: string;
  /** The options of `udbd serve`. */
  readonly options: readonly Clause[];
}

export interface ServerRecord extends ServerPlan {
  readonly pid: number;
  /** Where it answers on 127.0.0.1 without TLS. */
  readonly plainPort: number;
}

export function defaultWorkFolder(): string {
  return `${stateFolder()}/udb`;
}

export function serverFile({ folder, port }: Omit<ServerPlan, "options">, kind: "log" | "pid") {
  return `${folder}/udbd-${port}.${kind}`;
}

/** The machines of a cluster may share a home folder. Other systems rename themselves as they roam. */
export function registryFolder(): string {
  return `${stateFolder()}/servers/${Deno.build.os === "linux" ? Deno.hostname() : "local"}`;
}

function recordPath(port: number): string {
  return `${registryFolder()}/${port}.json`;
}

function stateFailure(error: unknown): ToolError {
  const remedy = "set XDG_STATE_HOME to a folder you can write";
  return new ToolError(
    Exit.initialization,
    `cannot use ${registryFolder()}: ${causeOf(error)}; ${remedy}`,
  );
}

function createFile(path: string): Deno.FsFile {
  try {
    Deno.mkdirSync(registryFolder(), { recursive: true, mode: 0o700 });
    return Deno.openSync(path, { write: true, create: true, truncate: true, mode: 0o600 });
  } catch (error) {
    throw stateFailure(error);
  }
}

/** Does some work while no other process does any under this name. */
export async function exclusively<Result>(
  name: string | number,
  work: () => Promise<Result>,
): Promise<Result> {
  using file = createFile(`${registryFolder()}/${name}.lock`);
  await file.lock(true);
  return await work();
}

/** An open file is closed when nothing refers to it, and its lock goes with it. */
const held: Deno.FsFile[] = [];

/** Announces this process as a server, for as long as it lives. */
export function register(record: ServerRecord): void {
  const draft = `${recordPath(record.port)}.${record.pid}`;
  const file = createFile(draft);
  held.push(file);
  try {
    file.lockSync(true);
    file.writeSync(new TextEncoder().encode(JSON.stringify({ format: RECORD_FORMAT, ...record })));
    Deno.renameSync(draft, recordPath(record.port));
  } catch (error) {
    throw stateFailure(error);
  }
}

/** Removes the record and the pid file of a server that has ended, or is about to. */
export function unregister(record: ServerRecord): void {
  for (const path of [serverFile(record, "pid"), recordPath(record.port)]) {
    try {
      Deno.removeSync(path);
    } catch {
      // It has gone already, perhaps with its whole folder.
    }
  }
}

/** The record for a port. One that is not running is of a server that died without being stopped. */
export function lookUpServer(port: number): (ServerRecord & { isRunning: boolean }) | undefined {
  const path = recordPath(port);
  try {
    // The content and the lock must be of the same file, though another may replace it meanwhile.
    using file = Deno.openSync(path);
    const content = new Uint8Array(file.statSync().size);
    file.readSync(content);
    const { format, ...record } = JSON.parse(new TextDecoder().decode(content));
    if (format !== RECORD_FORMAT) return undefined;
    return { ...record, isRunning: !file.tryLockSync(false) };
  } catch (error) {
    if (error instanceof Deno.errors.NotFound || error instanceof SyntaxError) return undefined;
    throw stateFailure(error);
  }
}

export function crashNotice(pid: number): string {
  return `the server before this one, pid ${pid}, died without being stopped`;
}

export function runningServer(port: number): ServerRecord | undefined {
  const record = lookUpServer(port);
  return record?.isRunning ? record : undefined;
}

/** The ports that have a record, in order. */
export function recordedPorts(): number[] {
  const folder = registryFolder();
  try {
    return [...Deno.readDirSync(folder)]
      .filter(({ name }) => /^\d+\.json$/.test(name))
      .map(({ name }) => parseInt(name))
      .sort((first, second) => first - second);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return [];
    throw stateFailure(error);
  }
}

export function runningServers(): ServerRecord[] {
  return recordedPorts().flatMap((port) => runningServer(port) ?? []);
}
