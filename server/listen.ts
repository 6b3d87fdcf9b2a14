/** The Udb server: it accepts connections and gives each a session. */
import { causeOf, Exit, ToolError } from "../core/cli/errors.ts";
import { printToStderr } from "../core/cli/messages.ts";
import { addressText } from "../core/udb/server_address.ts";
import { ensureToken } from "../core/udb/token.ts";
import { Catalog } from "./catalog.ts";
import { type Host, Session } from "./session.ts";
import { removeDeadDrafts } from "./snapshot/files.ts";

export interface ServerOptions {
  /** The addresses to listen on. */
  readonly hosts: readonly string[];
  /** 0 picks a free one. */
  readonly port: number;
  /** The work folder, which must exist. */
  readonly folder: string;
  /** In bytes. */
  readonly memoryLimit?: number;
  /** The text of a certificate and its key, in PEM. */
  readonly tls?: { readonly cert: string; readonly key: string };
}

/** Each connection holds a buffer, so strangers must not be able to open any number. */
const MOST_CONNECTIONS = 1024;
const RETRY_MILLISECONDS = 100;

/** The log is standard error, which whoever starts the server points at a file. */
export function log(level: "info" | "warning" | "error", message: string): void {
  printToStderr(`${new Date().toISOString()} ${level}: ${message.replace(/[\r\n]+/g, " ")}\n`);
}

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

/** Starts serving, for as long as the process lives, and returns the port. */
export function listen({ hosts, port, folder, memoryLimit, tls }: ServerOptions): number {
  const host: Host = { catalog: new Catalog(memoryLimit), token: ensureToken(), folder, log };
  const sessions = new Set<Session>();
  for (const hostname of hosts) {
    try {
      const listener = tls === undefined
        ? Deno.listen({ hostname, port })
        : Deno.listenTls({ hostname, port, ...tls });
      port = listener.addr.port;
      log("info", `listening on ${addressText({ host: hostname, port })}`);
      accept(listener, host, sessions);
    } catch (error) {
      throw new ToolError(
        Exit.initialization,
        `cannot listen on ${addressText({ host: hostname, port })}: ${causeOf(error)}`,
      );
    }
  }
  removeDeadDrafts(folder);
  return port;
}
