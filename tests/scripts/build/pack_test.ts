import { bundle } from "../../../scripts/build/bundle.ts";
import { pack } from "../../../scripts/build/pack.ts";
import { BUILD_FOLDER, PACKED_EXECUTABLE, ROOT } from "../../../scripts/paths.ts";
import { assert } from "../../support/assert.ts";
import { Workdir } from "../../support/workdir.ts";

const VERSION_LINE = /^aq \d+\.\d+\.\d+\n$/;

function namesIn(path) {
  return [...Deno.readDirSync(path)].map(({ name }) => name).sort();
}

function assertRan({ code, stdout, stderr }) {
  assert.equal(stderr, "");
  assert.match(stdout, VERSION_LINE);
  assert.equal(code, 0);
}

Deno.test("a copy unpacks once, even from racing first runs, and then needs no PATH", async () => {
  await using dir = new Workdir({ "my home/package.json": '{ "type": "commonjs" }' });
  const [home, copy] = [`${dir.path}/my home`, `${dir.path}/it's a $copy`];
  Deno.copyFileSync(PACKED_EXECUTABLE, copy);
  Deno.symlinkSync("it's a $copy", `${dir.path}/link`);
  const env = { HOME: home, PATH: "/nowhere", AQ_CACHE: undefined, XDG_CACHE_HOME: undefined };
  const run = (program) => dir.run(program, ["--version"], { env });

  (await Promise.all([run(copy), run(`${dir.path}/link`)])).forEach(assertRan);
  assert.deepEqual(namesIn(home), [".cache", "package.json"]);
  assert.deepEqual(namesIn(`${home}/.cache`), ["aq"]);
  assert.match(namesIn(`${home}/.cache/aq`).join(" "), /^bundle-\w+ runtime-[\w.-]+$/);
  assert.equal(Deno.statSync(`${home}/.cache/aq`).mode & 0o777, 0o700);

  // Nothing after the header is read again.
  Deno.truncateSync(copy, Deno.readTextFileSync(copy).indexOf("\nexit 3\n"));
  assertRan(await run(copy));
});

Deno.test("without a usable home, the cache is a private folder under TMPDIR", async () => {
  await using dir = new Workdir({ file: "" });
  for (const HOME of [`${dir.path}/file`, undefined, "relative"]) {
    const env = { HOME, AQ_CACHE: undefined, XDG_CACHE_HOME: undefined };
    assertRan(await dir.run(PACKED_EXECUTABLE, ["--version"], { env }));
  }
  assert.deepEqual(namesIn(dir.env.TMPDIR), [`aq-cache-${Deno.uid()}`]);
  assert.equal(Deno.statSync(`${dir.env.TMPDIR}/aq-cache-${Deno.uid()}`).mode & 0o777, 0o700);
  assert.deepEqual(namesIn(dir.path), ["file"]);
});

const FOREIGN_FOLDERS = [
  ["a link", 'ln -s "$PWD" "$cache"', true],
  ["another user's folder", 'mkdir -m 777 "$cache"; chown 12345 "$cache"', Deno.uid() === 0],
];

for (const [what, setUp, possible] of FOREIGN_FOLDERS) {
  Deno.test(`${what} in TMPDIR is not used as the cache`, { ignore: !possible }, async () => {
    await using dir = new Workdir();
    const script = `cache=$TMPDIR/aq-cache-$(id -u); ${setUp}
      unset HOME AQ_CACHE XDG_CACHE_HOME; "$PACKED" --version`;
    const { code, stderr } = await dir.bash(script, { env: { PACKED: PACKED_EXECUTABLE } });
    assert.match(stderr, /^aq: cannot unpack into .*another user, or is a link; set AQ_CACHE.*\n$/);
    assert.equal(code, 3);
    assert.deepEqual(namesIn(`${dir.env.TMPDIR}/aq-cache-${Deno.uid()}`), []);
  });
}

Deno.test("a file that was cut short says so, and leaves no part behind", async () => {
  await using dir = new Workdir();
  const script = 'head -c 3000000 "$PACKED" >aq; chmod +x aq; AQ_CACHE=cache ./aq --version';
  const { code, stderr } = await dir.bash(script, { env: { PACKED: PACKED_EXECUTABLE } });
  assert.match(stderr, /^aq: cannot unpack .*end of file.*copy aq again.*\n$/);
  assert.equal(code, 3);
  assert.equal((await dir.bash('find cache "$TMPDIR" -type f')).stdout, "");
});

Deno.test("a packed program", async (test) => {
  await using dir = new Workdir({
    "deno.json": "{ broken",
    "deno.lock": "broken",
    ".npmrc/unreadable": "",
    "package.json": '{ "type": "commonjs", "dependencies": { "missing": "1" } }',
    "mine.ts": "enum Answer { Value = 42 }\nexport const answer: number = Answer.Value;",
  });
  const probe = `${dir.path}/probe`;
  await bundle(`${ROOT}/tests/fixtures/probe`, `${dir.path}/bundle`);
  pack(`${dir.path}/bundle`, BUILD_FOLDER, probe);
  Deno.symlinkSync(probe, `${dir.path}/linked`);
  const ask = async (args, env = {}) => {
    const { stdout, stderr } = await dir.run(`${dir.path}/linked`, args, { env });
    assert.equal(stderr, "");
    return JSON.parse(stdout);
  };
  const awkward = ["", "--", "a b", "$HOME", "*", "'\"\\", "--help", "line\nbreak", "日本"];

  await test.step("gets its name and arguments unchanged", async () => {
    const { name, args } = await ask(["show", ...awkward]);
    assert.deepEqual({ name, args }, { name: "linked", args: awkward });
  });

  await test.step("runs itself again, under its own name", async () => {
    const { name, args } = await ask(["again", ...awkward]);
    assert.deepEqual({ name, args }, { name: "probe", args: awkward });
  });

  await test.step("sees the user's environment and passes it on", async () => {
    const own = { DENO_DIR: "my dir", DENO_COMPAT: "", NODE_OPTIONS: "--require=./x", PATH: "" };
    for (const [action, extra] of [["show", {}], ["show", own], ["again", own]]) {
      const { env } = await ask([action], { ...extra, AQ_SAVED_DENO_DIR: "=inherited" });
      for (const setByShell of ["PWD", "OLDPWD", "SHLVL", "_"]) delete env[setByShell];
      assert.deepEqual(env, { ...dir.env, ...extra });
    }
  });

  for (
    const [what, args, expected] of [
      ["starts a worker", ["worker"], "worker counted 1"],
      ["sees changes to another module's variable", ["counter"], [0, 1, 1]],
      ["loads a bundled library on demand", ["library"], "Program"],
      ["imports a user's TypeScript module", ["module", "mine.ts"], 42],
    ]
  ) {
    await test.step(what, async () => assert.deepEqual(await ask(args), expected));
  }

  for (
    const [action, env, code, message] of [
      ["allocate", {}, 1, /^aq: out of memory.*\n$/],
      ["reject", {}, 4, /^aq: unexpected error: lost; AQ_DEBUG=stack shows where\n$/],
      ["timer", {}, 4, /^aq: unexpected error: cannot read.*\n$/],
      ["timer", { AQ_DEBUG: "stack" }, 4, /\n +at .*main\.js/],
    ]
  ) {
    await test.step(`fails with ${message}`, async () => {
      const result = await dir.run(probe, [action], { env });
      assert.match(result.stderr, message);
      assert.equal(result.code, code);
    });
  }

  await test.step("writes nothing outside its cache", () => {
    assert.deepEqual([...namesIn(dir.env.HOME), ...namesIn(dir.env.XDG_CACHE_HOME)], []);
  });
});
