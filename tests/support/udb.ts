/** Private Udb servers for a test. They stop when its `Workdir` goes. */
import { assert } from "./assert.ts";
import { freePort } from "./workdir.ts";

const MOST_ATTEMPTS = 5;

/**
 * Calls `attempt` with the first of `count` ports in a row until its result, as from `dir.run`, does
 * not complain of a port in use. Returns that result with its `port`.
 */
export async function onFreePort(attempt, count = 1) {
  for (let tried = 1;; tried++) {
    const port = Math.min(freePort(), 65536 - count);
    const result = await attempt(port);
    if (!result.stderr.includes("in use") || tried === MOST_ATTEMPTS) return { ...result, port };
  }
}

/** Starts one server, and returns `{ port, pid, address }`. `args` are further words for udbd. */
export async function startServer(dir, { args = [], env } = {}) {
  const { code, stdout, stderr, port } = await onFreePort(async (port) => {
    const result = await dir.run("udbd", ["start", `${port}`, ...args], { env });
    // Two starts side by side may have been given the same port.
    return result.stdout.includes("already") ? { ...result, stderr: "in use" } : result;
  });
  assert.equal(code, 0, stderr);
  return { port, pid: Number(stdout.match(/pid (\d+)/)[1]), address: `127.0.0.1:${port}` };
}

/**
 * Starts `count` servers, and writes `.conf/NAME.spec` for each entry of `specs`, whose text lacks
 * only the `@Server:` section:
 *
 *     const { ports, pids } = await startServers(dir, 3, { web: "@PKey:\n s:user\n..." });
 *
 * `writeSpec(name, text)` in the result writes another. `options` are those of `startServer`.
 */
export async function startServers(dir, count, specs = {}, options = {}) {
  const servers = await Promise.all(Array.from({ length: count }, () => startServer(dir, options)));
  const addresses = servers.map(({ address }) => address);
  const writeSpec = (name, text) =>
    dir.write(`.conf/${name}.spec`, `@Server:\n${addresses.join("\n")}\n${text}\n`);
  for (const [name, text] of Object.entries(specs)) writeSpec(name, text);
  return {
    ports: servers.map(({ port }) => port),
    pids: servers.map(({ pid }) => pid),
    addresses,
    writeSpec,
  };
}
