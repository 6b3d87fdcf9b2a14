/** Kills and restarts the servers of a test, which work in its folder `udb`. */
import { waitUntil } from "../../../core/udb/mod.ts";
import { hasGone } from "../../../tools/udbd/control.ts";
import { assert } from "../../support/assert.ts";

/** Kills the server on a port, unless it has died by itself. */
export async function kill(dir, port) {
  const pid = Number(dir.read(`udb/udbd-${port}.pid`));
  try {
    if (!hasGone(pid)) Deno.kill(pid, "SIGKILL");
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
  assert.ok(await waitUntil(() => hasGone(pid), 60));
}

export async function crashAndRestart(dir, port, { args = [], env } = {}) {
  await kill(dir, port);
  const { code, stderr } = await dir.run("udbd", ["start", `${port}`, "udb", ...args], { env });
  assert.equal(code, 0, stderr);
}

/** The kinds of file in the work folder, but for the servers' own. */
export function endingsIn(dir) {
  return Array.from(Deno.readDirSync(`${dir.path}/udb`), ({ name }) => name)
    .filter((name) => !/^(udbd-|mod$)/.test(name))
    .map((name) => name.split(".").at(-1)).sort();
}
