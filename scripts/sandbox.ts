/** Lets the tests, the demo and the benchmark run the tools apart from the user's own files. */
import { TOOLS } from "../tools/table.ts";
import { EXECUTABLE, UNPACK_CACHE } from "./paths.ts";

const PRIVATE_FOLDERS = {
  HOME: "home",
  TMPDIR: "tmp",
  XDG_CACHE_HOME: "cache",
  XDG_CONFIG_HOME: "config",
  XDG_DATA_HOME: "data",
  XDG_RUNTIME_DIR: "run",
  XDG_STATE_HOME: "state",
};

/** Fills the empty folder `root`, and returns a whole environment with the built tools on PATH. */
export function privateEnvironment(root: string): Record<string, string> {
  Deno.mkdirSync(`${root}/bin`);
  for (const name of ["aq", ...TOOLS.map((tool) => tool.name)]) {
    Deno.symlinkSync(EXECUTABLE, `${root}/bin/${name}`);
  }
  const environment: Record<string, string> = {
    PATH: `${root}/bin:${Deno.env.get("PATH") ?? "/usr/bin:/bin"}`,
    TZ: "UTC",
    AQ_CACHE: UNPACK_CACHE,
  };
  for (const [variable, name] of Object.entries(PRIVATE_FOLDERS)) {
    environment[variable] = `${root}/${name}`;
    Deno.mkdirSync(environment[variable], { mode: 0o700 });
  }
  return environment;
}

/** Below the ports that the system gives to outgoing connections, which could take one at any time. */
const FIRST_PORT = 20_000;
const PORT_COUNT = 12_000;

/** A loopback port that nothing listens on just now. */
export function freePort(): number {
  for (;;) {
    const port = FIRST_PORT + Math.floor(Math.random() * PORT_COUNT);
    try {
      Deno.listen({ hostname: "127.0.0.1", port }).close();
      return port;
    } catch (error) {
      if (!(error instanceof Deno.errors.AddrInUse)) throw error;
    }
  }
}
