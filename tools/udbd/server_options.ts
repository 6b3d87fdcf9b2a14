/** The options that shape a server. `start` hands them to `serve`, and `restart` keeps them. */
import { type Clause, type Entry, inClause, optionName, threadCount } from "../../core/cli/mod.ts";
import { causeOf, usageError } from "../../core/messages/mod.ts";
import { canListen } from "../../core/udb/mod.ts";
import type { ServerOptions } from "../../server/listen.ts";

interface ServerOption extends Entry {
  /** What it sets. An argument whose name ends in `File` arrives as an absolute path. */
  settings(args: readonly string[]): Partial<ServerOptions>;
}

/** One entry here takes an option through `start`, `restart` and `serve`. */
export const SERVER_OPTIONS: readonly ServerOption[] = [
  {
    syntax: "-mem KBytes",
    help: "Limit the data that each server holds. A negative number means the machine's memory " +
      "less that much. Default: $UDBD_MEM, or else what the machine has free.",
    settings: ([text]) => ({ memoryLimit: kilobytesOf(text) * 1024 }),
  },
  {
    syntax: "-threads Count",
    help: "Cluster, order and scan on this many threads. Default: AQ_THREADS, or one per core, " +
      "divided among the servers of a pool that share this machine.",
    settings: ([count]) => ({ threads: threadCount(count) }),
  },
  {
    syntax: "-bind Address...",
    help: "Listen on these IP addresses as well as on loopback. 0.0.0.0 means every IPv4 " +
      "address of the machine, and :: every address.",
    settings: (addresses) => ({ hosts: hostsFor(addresses) }),
  },
  {
    syntax: "-tls CertFile KeyFile",
    help: "Encrypt connections, with this certificate and key in PEM. Clients then write " +
      "tls://Host:Port.",
    settings: ([cert, key]) => ({ tls: readIdentity(cert, key) }),
  },
  {
    syntax: "-allow_mod",
    help: "Run the source of modules that clients on other machines send. That lets anyone with " +
      "the token run any code as the server's user.",
    settings: () => ({ allowsModules: true }),
  },
];

export function kilobytesOf(text: string): number {
  if (!/^-?\d{1,12}$/.test(text) || Number(text) === 0) {
    throw usageError(`"${text}" is not a number of kilobytes; for 2 GB write 2000000`);
  }
  if (Number(text) > 0) return Number(text);
  const total = Math.floor(Deno.systemMemoryInfo().total / 1024);
  if (total + Number(text) > 0) return total + Number(text);
  throw usageError(`that leaves nothing of this machine's ${total} KB`);
}

/** The usual spelling of an IP address, or nothing if the word is none. */
export function ipAddress(word: string): string | undefined {
  if (!/^(\d+(\.\d+){3}|\[?[\da-f]*:[\da-f:.]+\]?)$/i.test(word)) return undefined;
  const host = word.includes(":") && !word.startsWith("[") ? `[${word}]` : word;
  return URL.parse(`tcp://${host}`)?.hostname.replace(/^\[(.*)\]$/, "$1");
}

/** The addresses to listen on. None may lie within another, as both cannot have the port. */
export function hostsFor(words: readonly string[]): string[] {
  const given = words.filter((word) => word !== "localhost").map((word) => {
    const address = ipAddress(word);
    if (address !== undefined) return address;
    throw usageError(`"${word}" is not an IP address; give one of this machine's, without a port`);
  });
  if (given.includes("::")) return ["::"];
  const all = [...new Set(["127.0.0.1", ...canListen("::1", 0) ? ["::1"] : [], ...given])];
  return all.includes("0.0.0.0") ? ["0.0.0.0", ...all.filter((host) => host.includes(":"))] : all;
}

function readPem(path: string, label: string): string {
  let text: string;
  try {
    text = Deno.readTextFileSync(path);
  } catch (error) {
    throw usageError(`cannot read ${path}: ${causeOf(error)}`);
  }
  if (text.includes(`${label}-----`)) return text;
  throw usageError(
    `${path} holds no ${label.toLowerCase()} in PEM; give the certificate, then the key`,
  );
}

function readIdentity(certPath: string, keyPath: string): ServerOptions["tls"] {
  const identity = { cert: readPem(certPath, "CERTIFICATE"), key: readPem(keyPath, "PRIVATE KEY") };
  try {
    // Listening is the runtime's way to check that the two are sound and belong together.
    Deno.listenTls({ hostname: "127.0.0.1", port: 0, ...identity }).close();
    return identity;
  } catch (error) {
    throw usageError(`${causeOf(error)}; give the certificate's own key, without a passphrase`);
  }
}

export function findServerOption(name: string): ServerOption | undefined {
  return SERVER_OPTIONS.find(({ syntax }) => optionName(syntax) === name);
}

/** Checks the options, and returns what they set. */
export function settingsOf(options: readonly Clause[]): Partial<ServerOptions> {
  const each = options.map((clause) =>
    inClause(clause, () => findServerOption(clause.name)?.settings(clause.args))
  );
  return Object.assign({}, ...each);
}
