import { EXECUTABLE } from "../../scripts/paths.ts";
import { TOOLS } from "../../tools/table.ts";
import { assert } from "../support/assert.ts";
import { Workdir } from "../support/workdir.ts";

const NAMES = ["aq", ...TOOLS.map(({ name }) => name)];

function assertLinked(folder, names) {
  for (const name of names) assert.equal(Deno.readLinkSync(`${folder}/${name}`), EXECUTABLE);
}

Deno.test("install makes the folder and every link, and can be repeated", async () => {
  await using dir = new Workdir();
  const folder = `${dir.path}/my tools/bin`;
  const first = await dir.run("aq", ["install", "my tools/bin"]);
  assert.match(first.stdout, /^Linked aq.*\nAdd \/.*my tools\/bin to PATH/);
  const second = await dir.run("aq", ["install", folder], { env: { PATH: folder } });
  assert.match(second.stdout, /^Linked aq.*\n$/);
  assert.deepEqual([first.code, second.code], [0, 0]);
  assertLinked(folder, NAMES);
});

Deno.test("install beside the executable keeps the executable", async () => {
  await using dir = new Workdir();
  const { code } = await dir.bash('cp "$(command -v aq)" aq; ./aq install .');
  assert.equal(code, 0);
  assert.ok(Deno.lstatSync(`${dir.path}/aq`).isFile);
});

Deno.test("install replaces the links to a copy that has gone", async () => {
  await using dir = new Workdir();
  for (const name of NAMES) Deno.symlinkSync("/moved/aq", `${dir.path}/${name}`);
  assert.equal((await dir.run("aq", ["install", "."])).code, 0);
  assertLinked(dir.path, NAMES);
  assert.equal([...Deno.readDirSync(dir.path)].length, NAMES.length);
});

for (const setUp of ["echo mine >aq", "mkdir aq", "ln -s /bin/sh aq", "ln -s /another/aq aq"]) {
  Deno.test(`install leaves alone: ${setUp}`, async () => {
    await using dir = new Workdir();
    const before = await dir.bash(`${setUp}; ls -dil aq`);
    const { code, stderr } = await dir.run("aq", ["install", "."]);
    assert.match(stderr, /^aq install: \.\/aq is not a link to aq and was left alone.*\n$/);
    assert.equal(code, 21);
    assert.equal((await dir.bash("ls -dil aq")).stdout, before.stdout);
    assertLinked(dir.path, NAMES.slice(1));
  });
}

const MISTAKES = [
  [[], 2, /give one folder/],
  [["a", "b"], 2, /give one folder/],
  [["--force"], 2, /give one folder/],
  [["file/bin"], 21, /cannot link in file\/bin: not a directory; choose a folder/],
];

for (const [args, code, message] of MISTAKES) {
  Deno.test(`install refuses: ${args.join(" ")}`, async () => {
    await using dir = new Workdir({ file: "" });
    const result = await dir.run("aq", ["install", ...args]);
    assert.match(result.stderr, message);
    assert.equal(result.code, code);
  });
}
