/**
 * Builds dist/aq: compiled where `deno compile` works, and packed elsewhere. It does nothing when
 * no source has changed, and does not try a failed `deno compile` again; `--force` does both.
 */
import { existsSync, globSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { bundle } from "./build/bundle.ts";
import { compile } from "./build/compile.ts";
import { keyOf, pack, runtimeKey } from "./build/pack.ts";
import { smokeTest } from "./build/smoke.ts";
import { addVisitorFiles } from "./build/visitors.ts";
import { BUILD_FOLDER, EXECUTABLE, PACKED_EXECUTABLE, ROOT, UNPACK_CACHE } from "./paths.ts";

const SOURCES = ["*.ts", "deno.*", "{core,server,tools}/**/*.*", "scripts/{*.ts,build/*}"];
const BUNDLE_FOLDER = `${BUILD_FOLDER}/bundle`;
const COMPILED_EXECUTABLE = `${BUILD_FOLDER}/compiled/aq`;
const STAMP = `${BUILD_FOLDER}/sources.key`;
const COMPILE_FAILURE = `${BUILD_FOLDER}/compile-failure.txt`;

function sourcesKey(): string {
  const paths = globSync(SOURCES, { cwd: ROOT }).sort();
  return keyOf([
    runtimeKey(),
    ...paths.flatMap((path) => [path, Deno.readFileSync(`${ROOT}/${path}`)]),
  ]);
}

function isUpToDate(key: string): boolean {
  return existsSync(EXECUTABLE) && existsSync(STAMP) && Deno.readTextFileSync(STAMP) === key;
}

function emptyFolder(path: string): void {
  rmSync(path, { recursive: true, force: true });
  Deno.mkdirSync(path, { recursive: true });
}

async function buildPacked(): Promise<void> {
  emptyFolder(dirname(PACKED_EXECUTABLE));
  pack(BUNDLE_FOLDER, BUILD_FOLDER, PACKED_EXECUTABLE);
  for (const stale of globSync("bundle-*", { cwd: UNPACK_CACHE })) {
    rmSync(`${UNPACK_CACHE}/${stale}`, { recursive: true, force: true });
  }
  await smokeTest(PACKED_EXECUTABLE);
}

/** Whether there is now a compiled executable that works. */
async function tryCompiled(): Promise<boolean> {
  if (existsSync(COMPILE_FAILURE)) return false;
  emptyFolder(dirname(COMPILED_EXECUTABLE));
  try {
    await compile(BUNDLE_FOLDER, COMPILED_EXECUTABLE);
    await smokeTest(COMPILED_EXECUTABLE);
    return true;
  } catch (error) {
    Deno.writeTextFileSync(COMPILE_FAILURE, `${error}\n`);
    console.log("deno compile does not work here; dist/build/compile-failure.txt says why.");
    return false;
  }
}

/** Renames a copy into place, so that a running aq is never written to. */
function publish(executable: string): void {
  const staged = `${BUILD_FOLDER}/aq`;
  Deno.copyFileSync(executable, staged);
  Deno.renameSync(staged, EXECUTABLE);
}

async function build(force: boolean): Promise<void> {
  const key = sourcesKey();
  if (!force && isUpToDate(key)) return console.log("dist/aq is up to date.");
  rmSync(STAMP, { force: true });
  if (force) rmSync(COMPILE_FAILURE, { force: true });

  emptyFolder(BUNDLE_FOLDER);
  await bundle(ROOT, BUNDLE_FOLDER);
  await addVisitorFiles(ROOT, BUNDLE_FOLDER);
  await buildPacked();
  const compiled = await tryCompiled();
  publish(compiled ? COMPILED_EXECUTABLE : PACKED_EXECUTABLE);
  Deno.writeTextFileSync(STAMP, key);
  const megabytes = Math.round(Deno.statSync(EXECUTABLE).size / 1e6);
  console.log(`Built dist/aq (${compiled ? "compiled" : "packed"}, ${megabytes} MB).`);
}

Deno.mkdirSync(BUILD_FOLDER, { recursive: true });
try {
  // A second build waits here for the first.
  using lock = Deno.openSync(`${BUILD_FOLDER}/lock`, { write: true, create: true });
  await lock.lock(true);
  await build(Deno.args.includes("--force"));
} catch (error) {
  console.error(`The build failed: ${error instanceof Error ? error.message : error}`);
  Deno.exit(1);
}
