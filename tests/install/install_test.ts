/** Each way to install gives tools that do the main job, away from the checkout. */
import { VERSION } from "../../core/process/_version.ts";
import { EXECUTABLE, ROOT } from "../../scripts/paths.ts";
import { runOrThrow } from "../../scripts/process.ts";
import { TOOLS } from "../../tools/table.ts";
import { assert } from "../support/assert.ts";
import { onFreePort } from "../support/udb.ts";
import { Workdir } from "../support/workdir.ts";

const NAMES = ["aq", ...TOOLS.map(({ name }) => name)];

/** npm keeps the user's own settings and caches, which it needs to get Deno. */
function npm(args, cwd) {
  const env = { npm_config_prefer_offline: "true", npm_config_update_notifier: "false" };
  return runOrThrow("npm", [...args, "--no-audit", "--no-fund"], { cwd, env });
}

async function assertWorks(dir, prefix) {
  const env = { PATH: `${prefix}/bin:/usr/bin:/bin`, AQ_CACHE: undefined };
  for (const name of NAMES) {
    assert.ok(Deno.realPathSync(`${prefix}/bin/${name}`).startsWith(`${prefix}/`), name);
  }
  const { code, stderr } = await onFreePort((port) =>
    dir.run("bash", [`${ROOT}/tests/install/main_job.sh`, `${port}`], { env })
  );
  assert.equal(code, 0, stderr);
}

async function assertNpmInstalls(dir, source) {
  const prefix = `${dir.path}/prefix`;
  await npm(["install", "--global", "--prefix", prefix, source], dir.path);
  await assertWorks(dir, prefix);
  for (const name of NAMES) {
    assert.match(dir.read(`prefix/lib/node_modules/aq/dist/man/man1/${name}.1`), /^\.TH /);
  }
}

Deno.test("the single file, with aq install", async () => {
  await using dir = new Workdir();
  const prefix = `${dir.path}/my tools`;
  Deno.mkdirSync(prefix);
  Deno.copyFileSync(EXECUTABLE, `${prefix}/aq`);
  const { code, stderr } = await dir.run(`${prefix}/aq`, ["install", `${prefix}/bin`]);
  assert.equal(code, 0, stderr);
  await assertWorks(dir, prefix);
});

Deno.test("npm install -g of a tarball", async () => {
  await using dir = new Workdir();
  await npm(["pack", "--pack-destination", dir.path], ROOT);
  await assertNpmInstalls(dir, `./aq-${VERSION}.tgz`);
});

Deno.test("npm install -g of a git URL", async () => {
  await using dir = new Workdir();
  // A new repository holds the files as they are now, however the checkout was made.
  const commit = await dir.bash(
    `git init --quiet --bare aq.git
    export GIT_DIR="$PWD/aq.git" GIT_WORK_TREE="$ROOT"
    cd "$ROOT"
    git add --all
    git -c user.name=test -c user.email=test@localhost commit --quiet --message Snapshot`,
    { env: { ROOT } },
  );
  assert.equal(commit.code, 0, commit.stderr);
  await assertNpmInstalls(dir, `git+file://${dir.path}/aq.git`);
});

Deno.test("package.json names this version and every tool, and no dependency", () => {
  const manifest = JSON.parse(Deno.readTextFileSync(`${ROOT}/package.json`));
  assert.equal(manifest.version, VERSION);
  assert.deepEqual(Object.keys(manifest.bin).sort(), NAMES.toSorted());
  assert.deepEqual(manifest.man.sort(), NAMES.map((name) => `dist/man/man1/${name}.1`).sort());
  assert.deepEqual(Object.keys(manifest).filter((key) => /dependencies/i.test(key)), []);
});
