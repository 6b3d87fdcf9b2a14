/** The server that a spec without `@Server:` means: one of the user's own, started on demand. */
import { warn } from "../messages/mod.ts";
import { type DurableHome, homeOfDatabase, rememberHome } from "./_durable_homes.ts";
import { canListen, launch } from "./_launch.ts";
import {
  defaultWorkFolder,
  exclusively,
  lookUpServer,
  registryFolder,
  runningServer,
  runningServers,
  type ServerRecord,
} from "./_registry.ts";
import { DEFAULT_PORT, loopback, type ServerAddress } from "./_server_address.ts";

/** Another program may take a free port before the server does. */
const MOST_ATTEMPTS = 3;

function choicePath(): string {
  return `${registryFolder()}/last-used`;
}

function lastPort(): number | undefined {
  try {
    return Number(Deno.readTextFileSync(choicePath())) || undefined;
  } catch {
    return undefined;
  }
}

function usedLast(): ServerRecord | undefined {
  const port = lastPort();
  return port === undefined ? undefined : runningServer(port);
}

function chooseRunning(): ServerRecord | undefined {
  const running = runningServers();
  return usedLast() ?? running.find(({ port }) => port === DEFAULT_PORT) ??
    (running.length === 1 ? running[0] : undefined);
}

function startOn(port: number, wantedFolder?: string): Promise<ServerRecord> {
  return exclusively(port, async () => {
    const running = runningServer(port);
    if (running !== undefined) return running;
    // A server that has died comes back where its journals are.
    const folder = wantedFolder ?? lookUpServer(port)?.folder ?? defaultWorkFolder();
    const record = await launch({ port, folder, options: [] });
    if (Deno.stderr.isTerminal()) {
      warn(`started a Udb server on port ${port}; "udbd stop ${port}" ends it`);
    }
    return record;
  });
}

function freePort(): number {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

/** It tries the port that it last had, where the server recovers its durable databases at once. */
async function startOnFreePort(last = lastPort(), folder?: string): Promise<ServerRecord> {
  for (let attempt = 1;; attempt++) {
    try {
      const isLastFree = attempt === 1 && last !== undefined && canListen("127.0.0.1", last);
      return await startOn(isLastFree ? last : freePort(), folder);
    } catch (error) {
      if (attempt === MOST_ATTEMPTS) throw error;
    }
  }
}

/** The choice is remembered, so that starting another server does not hide the data in this one. */
async function onAnyPort(mayStart: boolean): Promise<ServerRecord | undefined> {
  const known = usedLast();
  if (known !== undefined || (!mayStart && chooseRunning() === undefined)) return known;
  return await exclusively("last-used", async () => {
    const record = chooseRunning() ?? (mayStart ? await startOnFreePort() : undefined);
    if (record !== undefined) Deno.writeTextFileSync(choicePath(), `${record.port}\n`);
    return record;
  });
}

async function inFolder({ port, folder }: DurableHome): Promise<ServerRecord> {
  const find = () =>
    [runningServer(port), usedLast(), ...runningServers()].find((other) =>
      other?.folder === folder
    );
  return find() ?? await exclusively("last-used", async () => {
    const record = find() ?? await startOnFreePort(port, folder);
    if (usedLast() === undefined) Deno.writeTextFileSync(choicePath(), `${record.port}\n`);
    return record;
  });
}

/** What else holds the port may be a server too, as behind a tunnel. The handshake will tell. */
async function onPort(port: number, mayStart: boolean, folder?: string) {
  const known = runningServer(port);
  if (known !== undefined) return known.plainPort;
  // Trying the port takes it for a moment, which must not fall into another run's start.
  const isFree = await exclusively(port, () => Promise.resolve(canListen("127.0.0.1", port)));
  if (!isFree) return runningServer(port)?.plainPort ?? port;
  return mayStart ? (await startOn(port, folder)).plainPort : undefined;
}

/** The local server, on `port` if the spec sets one. There may be none unless `mayStart`. */
export async function localServer(
  port: number | undefined,
  mayStart: boolean,
): Promise<ServerAddress | undefined> {
  const plainPort = port === undefined
    ? (await onAnyPort(mayStart))?.plainPort
    : await onPort(port, mayStart);
  return plainPort === undefined ? undefined : loopback(plainPort);
}

/** The server for a durable database: one in the work folder that has its journal, if any has. */
export async function durableServer(
  database: string,
  port: number | undefined,
): Promise<ServerAddress> {
  const home = homeOfDatabase(database, port);
  if (port !== undefined) {
    const plainPort = await onPort(port, true, home?.folder);
    rememberHome(database, port, runningServer(port));
    return loopback(plainPort!);
  }
  const record = await (home === undefined ? onAnyPort(true) : inFolder(home));
  rememberHome(database, port, record);
  return loopback(record!.plainPort);
}
