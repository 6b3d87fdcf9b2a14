/** The servers of this folder's databases. Only a `Pool` knows where they run. */
import { Exit, printLine, warn } from "../../core/messages/mod.ts";
import { selfCommand } from "../../core/process/mod.ts";
import { canListen, lookUpServer, recordedPorts, runningServer } from "../../core/udb/mod.ts";
import { command as udbd } from "../udbd/mod.ts";
import { NONE_RUNNING } from "../udbd/report.ts";
import {
  type Database,
  hasHeading,
  isDurable,
  namedPorts,
  type Pool,
  poolSize,
  type Project,
  readSections,
  sectionText,
  serverCount,
  workFolder,
  writeSections,
} from "./project.ts";
import { SlurmPool } from "./slurm_pool.ts";

export const LOOPBACK = "127.0.0.1";

/** Servers on free ports of this machine. Their work folder tells them from those of other pools. */
class LocalPool implements Pool {
  private readonly folder = workFolder();

  constructor(private readonly project: Project) {}

  get isRunning(): boolean {
    return this.knownPorts().some((port) => runningServer(port) !== undefined);
  }

  async start(options: readonly string[]): Promise<number> {
    const { project } = this;
    using held = new DisposableStack();
    const freePort = () => held.use(Deno.listen({ hostname: LOOPBACK, port: 0 })).addr.port;
    const isUsable = (port?: number) =>
      port !== undefined &&
      (runningServer(port)?.folder === this.folder || canListen(LOOPBACK, port));
    const size = poolSize(project);
    for (let index = 0; index < size; index++) {
      if (!isUsable(project.ports[index])) project.ports[index] = freePort();
    }
    held.dispose();
    const ports = [...project.ports.slice(0, size), ...namedPorts(project)];
    return await udbd.run(["start", ...ports.map(String), this.folder, ...options]) ?? Exit.ok;
  }

  addressesOf({ ports }: Database): string[] {
    const own = typeof ports === "number" ? this.project.ports.slice(0, ports) : ports;
    return own.map((port) => `${LOOPBACK}:${port}`);
  }

  foldersOf(database: Database): string[] {
    return Array(serverCount(database)).fill(this.folder);
  }

  async control(action: string, options: readonly string[]): Promise<number> {
    const ports = this.knownPorts();
    // Given no port, udbd would take all of the user's servers.
    if (ports.length > 0) return await udbd.run([action, ...ports.map(String), ...options]) ?? 0;
    if (!options.includes("-q")) printLine(NONE_RUNNING);
    return action === "status" || action === "ckmem" ? Exit.udbConnect : Exit.ok;
  }

  private knownPorts(): number[] {
    const named = namedPorts(this.project);
    return recordedPorts()
      .filter((port) => named.includes(port) || lookUpServer(port)?.folder === this.folder);
  }
}

export function poolOf(project: Project): Pool {
  const { cluster } = project;
  return cluster === undefined ? new LocalPool(project) : new SlurmPool(project, cluster);
}

function definitionsOf({ name }: Database): string[] {
  return readSections(name)
    .filter((section) => !hasHeading(section, "Server:") && !hasHeading(section, "Token:"));
}

/** Until the pool is first started, a database lives in the user's own local server. */
function isOutside({ name }: Database): boolean {
  return !readSections(name).some((section) => hasHeading(section, "Server:"));
}

export function writeAddresses(project: Project, database: Database): void {
  const pool = poolOf(project);
  const addresses = pool.addressesOf(database);
  // A spec without servers would lead to the local one, and to a second database of that name.
  if (addresses.length === 0 && isDurable(database)) return;
  const sections = addresses.length === 0 ? [] : [
    sectionText("Server:", addresses),
    ...pool.tokenName === undefined ? [] : [sectionText("Token:", [pool.tokenName])],
  ];
  writeSections(database.name, [...sections, ...definitionsOf(database)]);
}

/** Refuses a pool in which these databases would not find what they have on disk. */
export async function checkPool(project: Project, databases: readonly Database[]): Promise<void> {
  for (const database of databases) {
    const { checkShape } = await import("./journals.ts");
    const folders = poolOf(project).foldersOf(database);
    if (folders.length > 0) checkShape(database.name, folders);
  }
}

/** Removes what a durable database has on disk. No server may be using that. */
export async function eraseDatabase(database: Database): Promise<void> {
  if (isDurable(database)) (await import("./journals.ts")).eraseJournals(database.name);
}

export async function startPool(project: Project, options: readonly string[]): Promise<number> {
  const durable = project.databases.filter(isDurable);
  await checkPool(project, durable);
  for (const database of durable.filter(isOutside)) {
    // With nothing but @Durable, it is being created.
    if (definitionsOf(database).length === 1) continue;
    warn(`warning: ${database.name} moves to the pool, without what it has in the local server`);
  }
  const exitCode = await poolOf(project).start(options);
  for (const database of project.databases) writeAddresses(project, database);
  return exitCode;
}

/** Removes a database's data from whatever servers its spec names, if they run. */
export async function clearDatabase({ name }: Database): Promise<void> {
  const { command, args } = selfCommand("aq_udb", ["-clr", name]);
  await new Deno.Command(command, { args, stdin: "null" }).output();
}

export async function stopPool(
  project: Project,
  options: readonly string[],
  { keepsDurable = true } = {},
): Promise<number> {
  const cleared = project.databases.filter(isOutside)
    .filter((database) => isDurable(database) ? !keepsDurable : recordedPorts().length > 0);
  await Promise.all(cleared.map(clearDatabase));
  return await poolOf(project).control("stop", options);
}
