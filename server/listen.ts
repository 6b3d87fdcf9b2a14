/** The Udb server: it accepts connections and gives each a session. */
import { causeOf, Exit, ToolError } from "../core/cli/errors.ts";
import { addressText } from "../core/udb/server_address.ts";
import { ensureToken } from "../core/udb/token.ts";
import { Catalog } from "./catalog.ts";
import { log } from "./log.ts";
import { type Host, Session } from "./session.ts";
import { removeDeadDrafts } from "./snapshot/files.ts";

export interface ServerOptions {
  /** The addresses to listen on. */
  readonly hosts: readonly string[];
  readonly port: number;
  /** The work folder, which must exist. */
  readonly folder: string;
  /** In bytes. */
  readonly memoryLimit?: number;
  /** Whether clients on other machines may send a module's source. */
  readonly allowsModules?: boolean;
  /** The text of a certificate and its key, in PEM. */
  readonly tls?: { readonly cert: string; readonly key: string };
}

/** Each connection holds a buffer, so strangers must not be able to open any number. */
const MOST_CONNECTIONS = 1024;
const RETRY_MILLISECONDS = 100;

async function accept(
  listener: Deno.Listener<Deno.Conn<Deno.NetAddr>>,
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
      if ("setNoDelay" in socket) (socket as Deno.TcpConn).setNoDelay(true);
      if ("setKeepAlive" in socket) (socket as Deno.TcpConn).setKeepAlive(true);
      const session = new Session(socket, host);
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
  if (error instanceof Deno.errors.AddrNotAvailable) return "give -bind an address of this machine";
  if (error instanceof Deno.errors.PermissionDenied) return "choose a port from 1024 up";
  return "check the addresses of -bind, and that the key of -tls is the certificate's";
}

function bind(
  hostname: string,
  port: number,
  tls?: ServerOptions["tls"],
): Deno.Listener<Deno.Conn<Deno.NetAddr>, Deno.NetAddr> {
  try {
    return tls === undefined
      ? Deno.listen({ hostname, port })
      : Deno.listenTls({ hostname, port, ...tls });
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
export function listen(
  { hosts, port, folder, memoryLimit, allowsModules, tls }: ServerOptions,
): number {
  const host: Host = {
    catalog: new Catalog(memoryLimit),
    token: ensureToken(),
    folder,
    allowsModules,
    log,
  };
  const sessions = new Set<Session>();
  const listeners = hosts.map((hostname) => bind(hostname, port, tls));
  if (tls !== undefined) listeners.push(bind("127.0.0.1", 0));
  for (const listener of listeners) {
    const { hostname, port } = listener.addr;
    log("info", `listening on ${addressText({ host: hostname, port })}`);
    accept(listener, host, sessions);
  }
  removeDeadDrafts(folder);
  return listeners.at(-1)!.addr.port;
}
