/** Runs the built executable in a scratch folder, as a user would. `deno task build` comes first. */
import { existsSync, readdirSync } from "node:fs";
import { dirname } from "node:path";
import { freePort, privateEnvironment } from "../../scripts/sandbox.ts";

export { freePort };

/** A hung tool fails its test instead of stalling the suite. */
const TIME_LIMIT_MS = 120_000;

function toBytes(content) {
  return typeof content === "string" ? new TextEncoder().encode(content) : content;
}

async function feed(stream, content) {
  const writer = stream.getWriter();
  try {
    await writer.write(toBytes(content));
    await writer.close();
  } catch {
    // A tool may end without reading its input.
  }
}

/** Kills the servers that were started with this state folder. Each locks its record while it lives. */
async function endServers(stateFolder) {
  const registry = `${stateFolder}/aq/servers`;
  if (!existsSync(registry)) return;
  for (const name of readdirSync(registry, { recursive: true })) {
    if (!name.endsWith(".json")) continue;
    using record = Deno.openSync(`${registry}/${name}`);
    if (record.tryLockSync(false)) continue;
    try {
      Deno.kill(JSON.parse(Deno.readTextFileSync(`${registry}/${name}`)).pid, "SIGKILL");
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
    }
    await record.lock(false);
  }
}

/** Write `await using dir = new Workdir()`, and the folder and its servers go when the test ends. */
export class Workdir {
  #root = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "aq-test-" }));
  /** The current folder of every command. It holds only what the test puts there. */
  path = `${this.#root}/work`;
  /** The whole environment of every command. */
  env = privateEnvironment(this.#root);

  /** `files` maps names to their text or bytes. */
  constructor(files = {}) {
    Deno.mkdirSync(this.path);
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  write(name, content) {
    Deno.mkdirSync(dirname(`${this.path}/${name}`), { recursive: true });
    Deno.writeFileSync(`${this.path}/${name}`, toBytes(content));
  }

  read(name) {
    return Deno.readTextFileSync(`${this.path}/${name}`);
  }

  readBytes(name) {
    return Deno.readFileSync(`${this.path}/${name}`);
  }

  exists(name) {
    return existsSync(`${this.path}/${name}`);
  }

  /** Starts a tool, or any other program, with piped output. An undefined `env` value unsets. */
  spawn(tool, args = [], { stdin = "null", env = {} } = {}) {
    const entries = Object.entries({ ...this.env, ...env });
    return new Deno.Command(tool, {
      args,
      cwd: this.path,
      clearEnv: true,
      env: Object.fromEntries(entries.filter(([, value]) => value !== undefined)),
      stdin,
      stdout: "piped",
      stderr: "piped",
    }).spawn();
  }

  /** Runs a tool to its end. `stdin` is text or bytes; `bytes` in the result is the raw stdout. */
  async run(tool, args = [], { stdin, env } = {}) {
    const child = this.spawn(tool, args, { stdin: stdin === undefined ? "null" : "piped", env });
    const timer = setTimeout(() => child.kill("SIGKILL"), TIME_LIMIT_MS);
    const fed = stdin === undefined ? undefined : feed(child.stdin, stdin);
    const [{ code, stdout, stderr }] = await Promise.all([child.output(), fed]);
    clearTimeout(timer);
    const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr), bytes: stdout };
  }

  /** Runs a bash script with the tools on PATH. It stops at the first command that fails. */
  bash(script, options = {}) {
    return this.run("bash", ["--norc", "-e", "-o", "pipefail", "-c", script], options);
  }

  async [Symbol.asyncDispose]() {
    await endServers(this.env.XDG_STATE_HOME);
    Deno.removeSync(this.#root, { recursive: true });
  }
}
