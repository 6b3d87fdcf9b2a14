/**
 * Runs the main suite. Arguments go to `deno test`, and with a path among them only that path runs.
 *
 * Deno gives each module a runtime of its own, which takes about 0.3 s to start and to load the core.
 * So neighbouring test files are imported by one module, and share a runtime.
 */
import { existsSync, globSync } from "node:fs";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT } from "./paths.ts";
import { interruption } from "./process.ts";

/** These have tasks of their own. */
const OTHER_SUITES = ["tests/slurm/", "tests/install/", "tests/scripts/"];
const MOST_FILES_IN_GROUP = 10;
/** More than the cores, since a test often waits for a timeout or a server. */
const JOBS = navigator.hardwareConcurrency + 2;

/** In reverse order, so that the core's short tests come last and the jobs end together. */
function testFiles(): string[] {
  return globSync("tests/**/*_test.ts", { cwd: ROOT })
    .filter((path) => !OTHER_SUITES.some((folder) => path.startsWith(folder)))
    .sort().reverse();
}

/** A file's folder, to a depth such as that of `tests/core/io`. */
function areaOf(path: string): string {
  return dirname(path).split("/").slice(0, 3).join("-");
}

/** Writes a module for each group of test files, and returns their paths. */
function writeGroups(folder: string): string[] {
  const modules: string[] = [];
  for (const [area, files] of Map.groupBy(testFiles(), areaOf)) {
    while (files.length > 0) {
      const imports = files.splice(0, MOST_FILES_IN_GROUP)
        .map((path) => `import ${JSON.stringify(pathToFileURL(`${ROOT}/${path}`))};\n`);
      const module = `${folder}/${String(modules.length).padStart(3, "0")}-${area}.js`;
      Deno.writeTextFileSync(module, imports.join(""));
      modules.push(module);
    }
  }
  return modules;
}

const folder = Deno.makeTempDirSync({ prefix: "aq-suite-" });
try {
  const namesPath = Deno.args.some((arg) => arg.includes("tests") && existsSync(arg));
  const modules = namesPath ? [] : writeGroups(folder);
  const options = ["-A", "--no-check", "--parallel", `--config=${ROOT}/deno.json`];
  const { code } = await new Deno.Command(Deno.execPath(), {
    args: ["test", ...options, ...modules, ...Deno.args],
    env: { DENO_JOBS: Deno.env.get("DENO_JOBS") ?? `${JOBS}` },
    signal: interruption(),
  }).spawn().status;
  Deno.exitCode = code;
} finally {
  Deno.removeSync(folder, { recursive: true });
}
