/** The Udb server: it accepts connections and gives each a session. */
import { threadCount } from "../core/cli/mod.ts";
import { largeOnHeap } from "../core/keys/mod.ts";
import { causeOf, Exit, ToolError } from "../core/messages/mod.ts";
import {
  addressText,
  crashNotice,
  ensureToken,
  runningServers,
  type Subject,
} from "../core/udb/mod.ts";
import { Catalog } from "./catalog.ts";
import { Keeper } from "./durable/keeper.ts";
import { log } from "./log.ts";
import type { Socket } from "./outbox.ts";
import { type Host, Session } from "./session.ts";
import { removeDeadDrafts } from "./snapshot/folder.ts";
import { WorkerPool } from "./threads/pool.ts";
import { Threads } from "./threads/threads.ts";

export interface ServerOptions {
  /** The addresses to listen on. */
  readonly hosts: readonly string[];
  readonly port: number;
  /** The work folder, which must exist. */
  readonly folder: string;
  /** The process before this one on its port, if that died without being stopped. */
  readonly crashedPid?: number;
  /** In bytes. */
  readonly memoryLimit?: number;
  /** How many threads may work on one request. By default, the server's share of the cores. */
  readonly threads?: number;
  /** Whether clients on other machines may send a module's source. */
  readonly allowsModules?: boolean;
  /** The text of a certificate and its key, in PEM. */
  readonly tls?: { readonly cert: string; readonly key: string };
}

/** Each connection holds a buffer, so strangers must not be able to open any number. */
const MOST_CONNECTIONS = 1024;
/** Enough for the keys and the busiest dictionaries of an import. */
const LARGE_TABLES_ON_HEAP = 6;
const RETRY_MILLISECONDS = 100;

/** The servers of one pool work at the same time, so those on this machine divide its cores. */
function shareOfCores({ placement: { weights } }: Pick<Subject, "placement">): number {
  const rivals = weights.length === 1 ? 1 : Math.min(weights.length, runningServers().length);
  return Math.ceil(threadCount() / Math.max(rivals, 1));
}

async function accept(
  listener: Deno.TcpListener,
  encrypt: ((plain: Socket) => Socket) | undefined,
  host: Host,
  sessions: Set<Session>,
): Promise<never> {
  for (;;) {
    try {
      const socket = await listener.accept();
      if (sessions.size >= MOST_CONNECTIONS) {
        socket.close();
        throw new Error(`there are ${MOST_CONNECTIONS} already`);
      }
      socket.setNoDelay(true);
      socket.setKeepAlive(true);
      const session = new Session(encrypt?.(socket) ?? socket, host);
      sessions.add(session);
      session.run().finally(() => sessions.delete(session));
    } catch (error) {
      log("error", `cannot accept a connection: ${causeOf(error)}`);
      await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
    }
  }
}

function remedyFor(error: unknown): string {
  if (error instanceof Deno.errors.AddrInUse) {
    return "another program has it, so choose another port";
  }
  if (error instanceof Deno.errors.PermissionDenied) return "choose a port from 1024 up";
  return "give -bind only addresses of this machine";
}

function bind(hostname: string, port: number): Deno.TcpListener {
  try {
    return Deno.listen({ hostname, port });
  } catch (error) {
    const place = addressText({ host: hostname, port });
    throw new ToolError(
      Exit.initialization,
      `cannot listen on ${place}: ${causeOf(error)}; ${remedyFor(error)}`,
    );
  }
}

/**
 * Starts serving, for as long as the process lives, and returns the port where it answers on 127.0.0.1
 * without TLS. A server with TLS takes a free one for that, since its certificate is for other names.
 */
export async function listen(
  { hosts, port, folder, crashedPid, memoryLimit, threads, allowsModules, tls }: ServerOptions,
): Promise<number> {
  largeOnHeap.allowed = LARGE_TABLES_ON_HEAP;
  const pool = new WorkerPool((message) => log("error", message));
  const threadsFor: Host["threadsFor"] = (subject) =>
    new Threads(pool, () => threads ?? shareOfCores(subject));
  const catalog = new Catalog(memoryLimit);
  const shared = { threadsFor, folder, port, crashedPid, log };
  const keeper = new Keeper(catalog, shared);
  const host: Host = { ...shared, catalog, keeper, token: ensureToken(), allowsModules };
  const sessions = new Set<Session>();
  const encrypt = tls && (await import("./tls.ts")).encryptor(tls);
  const listeners = hosts.map((hostname) => bind(hostname, port));
  if (tls !== undefined) listeners.push(bind("127.0.0.1", 0));
  if (crashedPid !== undefined) log("warning", crashNotice(crashedPid));
  keeper.start();
  for (const listener of listeners) {
    const { addr } = listener;
    log("info", `listening on ${addressText({ host: addr.hostname, port: addr.port })}`);
    accept(listener, addr.port === port ? encrypt : undefined, host, sessions);
  }
  removeDeadDrafts(folder);
  return listeners.at(-1)!.addr.port;
}
