/** The addresses of servers: `[tls://]Host[|OtherHost][:Port][*Weight]`. */
import { usageError } from "../messages/mod.ts";

export const DEFAULT_PORT = 10010;
const HEAVIEST = 1000;

export interface ServerAddress {
  readonly host: string;
  /** Another address of the same machine, such as its private one. */
  readonly otherHost?: string;
  readonly port: number;
  /** Its share of the keys. */
  readonly weight: number;
  readonly tls: boolean;
  /** Where its token is, if that is not the user's own. */
  readonly tokenFile?: string;
}

export function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) >= 1 && Number(text) <= 65535) return Number(text);
  throw usageError(`"${text}" is not a port; use 1 to 65535`);
}

/** A name, an IPv4 address, or an IPv6 one, which needs brackets only before a port. */
const HOST = String.raw`\[[0-9a-f:.]+\]|[\w.-]+|[0-9a-f]*:[0-9a-f]*:[0-9a-f:.]*`;
const ADDRESS = new RegExp(
  String.raw`^(tls://)?(${HOST})(?:\|(${HOST}))?(?::(\d+))?(?:\*(\d+))?$`,
  "i",
);

export function parseServerAddress(text: string, defaultPort: number): ServerAddress {
  const match = text.match(ADDRESS);
  if (match === null) {
    throw usageError(`"${text}" is not a server address; write Host[|OtherHost][:Port][*Weight]`);
  }
  const [, tls, host, otherHost, port, weightText = "1"] = match;
  const weight = Number(weightText);
  if (weight < 1 || weight > HEAVIEST) throw usageError(`${text}: a weight is 1 to ${HEAVIEST}`);
  // The form ::1.2.3.4 is an old way to write an IPv4 address, which systems no longer route.
  const bare = (name: string) => name.replace(/^\[(.*)\]$/, "$1").replace(/^::(?=\d+\.)/, "");
  return {
    host: bare(host),
    otherHost: otherHost === undefined ? undefined : bare(otherHost),
    port: port === undefined ? defaultPort : parsePort(port),
    weight,
    tls: tls !== undefined,
  };
}

export function loopback(port: number): ServerAddress {
  return { host: "127.0.0.1", port, weight: 1, tls: false };
}

export function addressText({ host, port }: Pick<ServerAddress, "host" | "port">): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

export function isLoopback(host: string): boolean {
  return /^(localhost|(::ffff:)?127\.\d+\.\d+\.\d+|::1)$/i.test(host);
}

/** Whether either of a server's addresses is one of this machine's. */
export async function isLocal({ host, otherHost }: ServerAddress): Promise<boolean> {
  const own = new Set(Deno.networkInterfaces().map(({ address }) => address));
  const isOwn = (address: string) => isLoopback(address) || own.has(address);
  const hosts = otherHost === undefined ? [host] : [host, otherHost];
  if (hosts.some(isOwn)) return true;
  for (const name of hosts.filter((name) => !/^[\d.]+$|:/.test(name))) {
    const { lookup } = await import("node:dns/promises");
    const found = await lookup(name, { all: true }).catch(() => []);
    if (found.some(({ address }) => isOwn(address))) return true;
  }
  return false;
}
