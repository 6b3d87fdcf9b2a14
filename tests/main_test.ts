import { tablesOf } from "../core/cli/mod.ts";
import { VERSION } from "../core/process/_version.ts";
import { ROOT } from "../scripts/paths.ts";
import { TOOLS } from "../tools/table.ts";
import { assert } from "./support/assert.ts";
import { Workdir } from "./support/workdir.ts";

const CASES = [
  // command, exit code, stdout, stderr
  ["aq --version", 0, new RegExp(`^aq ${VERSION}\n$`), /^$/],
  ["aq -h", 0, /Examples:.*Tools:.*install/s, /^$/],
  ["aq help cnt", 0, /^aq_cnt: .*Usage:/s, /^$/],
  ["aq", 2, /^$/, /Usage:/],
  ["aq install --help", 0, /^aq install: .*Examples:/s, /^$/],
  ["aq instal", 2, /^$/, /^aq: no tool "instal"; did you mean "install"\?\n$/],
  ["aq --verison", 2, /^$/, /^aq: no option "--verison"; did you mean "--version"\?\n$/],
  ["aq constructor", 2, /^$/, /^aq: no tool "constructor"; "aq -h" lists the tools\n$/],
  ['ln -s "$(command -v aq)" install; ./install --version', 0, /^aq \d/, /^$/],
  ["aq_pp -f missing.csv -d s:a -h", 0, /^aq_pp: .*Usage:/s, /^$/],
  ["aq_pp -exp db --help", 0, /^aq_pp: .*Usage:/s, /^$/],
  ["aq_udb -exp --help", 0, /^aq_udb: .*Usage:/s, /^$/],
  ["udbd status -mem -h", 0, /^udbd: .*Usage:/s, /^$/],
  ["q -H 'select 1' -h", 0, /^q: .*Usage:/s, /^$/],
  ["ess ls x --help", 0, /^Usage: ess ls/, /^$/],
  ["aq install bin -h; test ! -e bin", 0, /^aq install: /, /^$/],
  ["echo 2 | aq_pp -d is:h -eval h -h -o,notitle -", 0, /^-2\n$/, /^$/],
  ["aq_cnt --hlep", 2, /^$/, /did you mean --help\?/],
  ["aq man --verison", 2, /^$/, /did you mean --version\?/],
  ["udbd status -mme 5", 2, /^$/, /did you mean -mem\?/],
  ["q -skip-header x", 2, /^$/, /no option -skip-header; did you mean "--skip-header"\?/],
  ["q -o x", 2, /^$/, /no option -o; did you mean "-O"\?/],
  ["ess --verison", 2, /^$/, /did you mean "--version"\?/],
  ["ess ls --recusrive", 2, /^$/, /did you mean "--recursive"\?/],
  ["aq -h >/dev/full", 22, /^$/, /^aq: cannot write to standard output: no space left/],
  ["mkfifo pipe; exec 3<>pipe 4>pipe 3<&-; aq -h >&4", 141, /^$/, /^$/],
];

for (const [command, code, stdout, stderr] of CASES) {
  Deno.test(`dispatch: ${command}`, async () => {
    await using dir = new Workdir();
    const result = await dir.bash(command);
    assert.match(result.stderr, stderr);
    assert.match(result.stdout, stdout);
    assert.equal(result.code, code);
  });
}

const TWO_SCREENS = 60;

for (const { name, load } of TOOLS) {
  Deno.test(`${name} answers by each of its names, briefly to -h and in full to --help`, async () => {
    await using dir = new Workdir();
    const [help, version, short] = await Promise.all([
      dir.run(name, ["-h"]),
      dir.run("aq", [name, "--version"]),
      dir.run("aq", [name.replace(/^aq_/, ""), "--help"]),
    ]);
    const opening = new RegExp(`^${name}: [^\\n]*\n\nExamples:\n  # .*?Usage:`, "s");
    assert.equal(help.stdout.match(opening)[0], short.stdout.match(opening)[0]);
    assert.ok(help.stdout.split("\n").length <= TWO_SCREENS, help.stdout);
    const tables = await tablesOf((await load()).command);
    const syntaxes = Object.values(tables).flat().map(({ syntax }) => syntax);
    assert.deepEqual(syntaxes.filter((syntax) => !short.stdout.includes(`\n  ${syntax}`)), []);
    assert.equal(version.stdout, `${name} (aq) ${VERSION}\n`);
  });
}

Deno.test("the program runs from source, but cannot be installed from there", async () => {
  await using dir = new Workdir();
  const result = await dir.run(Deno.execPath(), [
    ...["run", "-A", "--no-config", `${ROOT}/main.ts`],
    ...["install", "bin"],
  ], { env: { DENO_NO_UPDATE_CHECK: "1" } });
  assert.match(result.stderr, /^aq install: links need the executable/);
  assert.equal(result.code, 2);
});
