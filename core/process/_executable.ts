/**
 * How the program was started. No other module knows, so all three kinds behave alike:
 *
 * - source: `deno run -A main.ts`
 * - packed: the shell header in scripts/build/header.sh runs Deno on the bundle, with the path that
 *   the user called as the first argument
 * - compiled: `deno compile` of the same bundle
 */

function findKind(): "source" | "packed" | "compiled" {
  if (Deno.build.standalone) return "compiled";
  return import.meta.url.endsWith(".ts") ? "source" : "packed";
}

export const KIND = findKind();

export const V8_FLAGS = "--v8-flags=" + [
  // A regular expression that backtracks without end moves to the linear-time engine.
  "--enable-experimental-regexp-engine-on-excessive-backtracks",
  // The cache would keep the generated program of every scan that a server has run.
  "--no-compilation-cache",
  // Deno caches a module's bytecode before it runs, so a function left for its first call would be
  // compiled again in every process.
  "--no-lazy",
  // A hot loop that the middle compiler has inlined would never reach the best one.
  "--no-maglev-inlining",
  // V8 counts the heap's 2 GB of addresses against twice this many MB. With less, each thread would
  // begin with a full collection.
  "--initial-old-space-size=1064",
  // Little garbage lives long, and a larger young generation would cost each thread 15 MB more.
  "--max-semi-space-size=4",
  // To collect so little, waking other threads takes longer than the work.
  "--no-parallel-scavenge",
].join(",");

/** The variables that the header changes for Deno's sake. It saves each as `AQ_SAVED_NAME`. */
export const RUNTIME_VARIABLES = [
  "DENO_DIR",
  "DENO_DISABLE_NODE_SHIM",
  "DENO_NO_PACKAGE_JSON",
  "DENO_NO_UPDATE_CHECK",
  "DENO_COMPAT",
  "DENO_COVERAGE_DIR",
  "NODE_OPTIONS",
  // Deno refuses to start if it cannot read the .npmrc in the home folder.
  "HOME",
] as const;

/** Gives the program, and so its children, the environment that the user called it with. */
export function restoreEnvironment(): void {
  if (KIND !== "packed") return;
  for (const name of RUNTIME_VARIABLES) {
    // The saved text is "=" and the value, or empty where the variable was not set.
    const saved = Deno.env.get(`AQ_SAVED_${name}`);
    Deno.env.delete(`AQ_SAVED_${name}`);
    if (saved) Deno.env.set(name, saved.slice(1));
    else Deno.env.delete(name);
  }
}

function compiledArgv0(): string {
  try {
    // Touching `process` loads the Node.js layer, which doubles the start-up time.
    return Deno.readTextFileSync("/proc/self/cmdline").split("\0", 1)[0];
  } catch {
    return process.argv0;
  }
}

/** The name that the program was called by, without its folder. */
export function invokedName(): string {
  if (KIND === "source") return "aq";
  const path = KIND === "packed" ? Deno.args[0] : compiledArgv0();
  return path.slice(path.lastIndexOf("/") + 1);
}

/** The arguments that the user gave. */
export function invokedArguments(): string[] {
  return Deno.args.slice(KIND === "packed" ? 1 : 0);
}

/** The real path of the executable, or of main.ts. Call it on the main thread, before any `chdir`. */
export function executablePath(): string {
  // On macOS, `execPath` is the link that was called, whose name would pick the tool.
  if (KIND === "compiled") return Deno.realPathSync(Deno.execPath());
  if (KIND === "packed") return Deno.realPathSync(Deno.args[0]);
  return Deno.realPathSync(new URL("../../main.ts", import.meta.url));
}

/** How to run `tool` from this same executable in a new process. */
export function selfCommand(tool: string, args: string[]): { command: string; args: string[] } {
  if (KIND !== "source") return { command: executablePath(), args: [tool, ...args] };
  return {
    command: Deno.execPath(),
    args: ["run", "--allow-all", V8_FLAGS, executablePath(), tool, ...args],
  };
}

const spareWorkers: Worker[] = [];

/** Starts a thread that runs worker.ts, which tells the thread's work by its `name`. */
export function startWorker(name?: string): Worker {
  if (name === undefined && spareWorkers.length > 0) return spareWorkers.pop()!;
  const entry = KIND === "source" ? "../../worker.ts" : "./worker.js";
  return new Worker(new URL(entry, import.meta.url), { type: "module", name });
}

/** Starts the thread that the next `startWorker` without a name will give. */
export function startSpareWorker(): void {
  spareWorkers.push(startWorker());
}
