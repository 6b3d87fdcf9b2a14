import { assert } from "../support/assert.ts";
import { testCommands } from "../support/commands.ts";
import { isInstalled } from "../support/programs.ts";
import { Workdir } from "../support/workdir.ts";

const ROWS = "a\x1b[2J,-5\nb,10\nc,0\nd,2.5\n";
const READ = "-f t -d s:k f:v";

/** Each command, and what a terminal of 30 columns shows for it. */
const ON_TERMINAL = [
  [`aq_pp ${READ} -top 2`, "k          v\n--------  --\na\\x1b[2J  -5\nb         10\n"],
  [
    `aq_pp ${READ} -top 2 -o,bar,notitle -`,
    `a\\x1b[2J  -5  ${"░".repeat(8)}\nb         10  ${"█".repeat(15)}\n`,
  ],
  [`aq_cnt ${READ} -by AVG:v`, "Count  v.avg\n-----  -----\n    4  1.875\n"],
  [`aq_cnt ${READ} -by AVG:v -o,csv -`, '"Count","v.avg"\n4,1.875\n'],
  [`aq_ord ${READ} -sort v -c v -notitle`, " -5\n  0\n2.5\n 10\n"],
  [`aq_pp ${READ} -top 1 -c v | cat`, '"v"\n-5\n'],
  [`aq_pp ${READ} -top 1 -o - -c v -o - -c v`, '"v"\n"v"\n-5\n-5\n'],
  [`aq_pp ${READ} -o,html -`, /as in -o,html out\.html\n$/],
  ["loginf -f,notitle t", /^t: CSV, 4 rows/],
  ["q -d, 'select c1, c2 from t where c2 = 10'", "b,10.0\n"],
  // The writer goes on only once the first row has reached the terminal.
  [
    "(echo 1; until [ -e seen ]; do sleep 0.05; done; echo 2) | aq_pp -d i:last",
    "last\n----\n   1\n   2\n",
  ],
];

const ignore = !isInstalled("script") || Deno.build.os !== "linux";

Deno.test("a terminal gets tables, as the rows come", { ignore }, async () => {
  const script = ON_TERMINAL.map(([command]) => command).join("\necho =====\n");
  await using dir = new Workdir({ t: ROWS, "all.sh": `stty cols 30\n${script}\n` });
  const child = dir.spawn("script", ["-qec", "bash all.sh", "/dev/null"], {
    stdin: "piped",
    env: { TERM: "dumb" },
  });
  const timer = setTimeout(() => child.kill("SIGKILL"), 120_000);
  let seen = "";
  for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
    seen += text.replaceAll("\r", "");
    if (seen.endsWith("last\n----\n   1\n")) dir.write("seen", "");
  }
  clearTimeout(timer);
  await Promise.all([child.stdin.close(), child.stderr.cancel(), child.status]);
  assert.ok(!seen.includes("\x1b"));
  const shown = seen.split("=====\n");
  ON_TERMINAL.forEach(([command, wanted], index) => {
    if (wanted instanceof RegExp) assert.match(shown[index], wanted, command);
    else assert.equal(shown[index], wanted, command);
  });
});

testCommands("bars", [
  [
    `pp ${READ} -o,bar,notitle - -c v+%.0f`,
    `-5  ${"░".repeat(20)}\n10  ${"█".repeat(40)}\n 0\n 2  ${"█".repeat(10)}\n`,
  ],
  [
    "printf '%050d,1\\n' 0 | pp -d s:k i:v -o,bar,notitle -",
    `${"0".repeat(39)}…  1  ${"█".repeat(40)}\n`,
  ],
  [`pp ${READ} -o,bar - -c k`, "", /bar needs a column of numbers/, 2],
], { t: ROWS });
