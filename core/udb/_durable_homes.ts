/**
 * Which local server last had each durable database. A server that is stopped, as at a shutdown, leaves
 * no record, and the next would otherwise start in the default work folder, without the data.
 */
import { causeOf, warn } from "../messages/mod.ts";
import { registryFolder, type ServerPlan } from "./_registry.ts";

export type DurableHome = Pick<ServerPlan, "port" | "folder">;

/** `port` is the one that the spec sets, if any. */
function notePath(database: string, port: number | undefined): string {
  return `${registryFolder()}/${database}.${port ?? "any"}.home`;
}

function readNote(path: string): DurableHome | undefined {
  try {
    return JSON.parse(Deno.readTextFileSync(path));
  } catch {
    return undefined;
  }
}

function hasJournal(folder: string, database: string): boolean {
  try {
    return Array.from(Deno.readDirSync(folder))
      .some(({ name }) => name.startsWith(`${database}.1of1.`) && name.endsWith(".journal"));
  } catch {
    return false;
  }
}

/** A folder that no longer has the database's journal does not count. */
export function homeOfDatabase(
  database: string,
  port: number | undefined,
): DurableHome | undefined {
  const home = readNote(notePath(database, port));
  return home !== undefined && hasJournal(home.folder, database) ? home : undefined;
}

export function rememberHome(
  database: string,
  port: number | undefined,
  server: DurableHome | undefined,
): void {
  const path = notePath(database, port);
  const old = readNote(path);
  if (server === undefined || (old?.port === server.port && old.folder === server.folder)) return;
  if (old !== undefined && old.folder !== server.folder && hasJournal(old.folder, database)) {
    warn(
      `${database} has a journal in ${old.folder}, but udbd-${server.port} works in ${server.folder}`,
    );
  }
  const draft = `${path}.${Deno.pid}`;
  try {
    Deno.writeTextFileSync(draft, JSON.stringify({ port: server.port, folder: server.folder }));
    using file = Deno.openSync(draft);
    file.syncSync();
    Deno.renameSync(draft, path);
  } catch (error) {
    warn(`cannot note the work folder of ${database} in ${path}: ${causeOf(error)}`);
  }
}
