import { chart } from "../../scripts/bench/chart.ts";
import { withPart } from "../../scripts/bench/page.ts";
import { ROOT } from "../../scripts/paths.ts";
import { assert } from "../support/assert.ts";
import { Workdir } from "../support/workdir.ts";

function runScript(dir, name, words) {
  const args = [
    "run",
    "-A",
    "--no-config",
    `${ROOT}/scripts/${name}`,
    "--cache",
    "cache",
    ...words,
  ];
  return dir.run(Deno.execPath(), args, { env: { DENO_NO_UPDATE_CHECK: "1" } });
}

Deno.test("the benchmark goes on after a job that fails, and keeps only its data", async () => {
  await using dir = new Workdir();
  await dir.bash("mkdir cache; printf 'titles\\nbroken\\n' > cache/clicks-v1-1000.csv");
  const words = ["--no-peers", "--rows", "250", "--repeats", "1", "filter,", "Apache", "per user"];
  const { code, stdout, stderr } = await runScript(dir, "bench.ts", words);
  assert.equal(code, 1, stderr);
  assert.match(stdout, /^filter.* failed: .*aq_pp: clicks.csv line 2/m);
  assert.match(stdout, /^Apache log: count by hour +[\d,]+ ms/m);
  assert.match(stdout, /^Udb order and visits per user +[\d,]+ ms/m);
  const kept = "access-v1-1000.log\nclicks-v1-1000.csv\nunordered-v1-1000.csv\n";
  assert.equal((await dir.bash("ls cache")).stdout, kept);
});

Deno.test("the word events runs Udb's tables alone", async () => {
  await using dir = new Workdir();
  const words = ["--no-peers", "--rows", "1000", "--repeats", "1", "events"];
  const { code, stdout, stderr } = await runScript(dir, "bench.ts", words);
  assert.equal(code, 0, stdout + stderr);
  assert.equal(stdout.match(/^events: .* ms/gm).length, 8);
  assert.match(stdout, /^events: one key's rows( +-?[\d,]+ ms){4}$/m);
  assert.match(stdout, /^order( +[\d?]+ MB){2}$/m);
  assert.equal((await dir.bash("ls cache")).stdout, "events-v1-1000.csv\nnew_events-v1-1000.csv\n");
});

Deno.test("the word questions runs each question, and shows its target", async () => {
  await using dir = new Workdir();
  const words = ["--no-peers", "--rows", "1000", "--repeats", "1", "questions"];
  const { code, stdout, stderr } = await runScript(dir, "bench.ts", words);
  assert.equal(code, 0, stdout + stderr);
  const targets = [...stdout.matchAll(/^questions: .* ms +([\d.]+)x/gm)].map((match) => match[1]);
  assert.deepEqual(targets, ["5", "5", "4", "3", "3", "1", "1.5", "2.5"]);
});

Deno.test("the scale benchmark finds its counts at three sizes, and keeps nothing", async () => {
  await using dir = new Workdir();
  const words = ["--rows", "990", "--keys", "70", "--rest", "1"];
  const { code, stdout, stderr } = await runScript(dir, "bench_scale.ts", words);
  assert.equal(code, 0, stderr);
  const sizes = ["99 rows, 7 keys", "495 rows, 35 keys", "990 rows, 70 keys"];
  assert.deepEqual(stdout.match(/^\d+ rows, \d+ keys/gm), sizes);
  assert.equal((await dir.bash("ls cache")).stdout, "");
});

Deno.test("recording replaces a part of the page, and nothing else", () => {
  const page = Deno.readTextFileSync(`${ROOT}/docs/performance.md`);
  for (const part of ["results", "events", "questions", "extras"]) {
    const once = withPart(page, part, ["new"]);
    assert.equal(withPart(withPart(page, part, ["old"]), part, ["new"]), once);
    assert.ok(once.startsWith("# Performance") && once.includes("## Method"));
  }
  assert.throws(() => withPart("", "results", []), /needs <!-- bench: results -->/);
});

Deno.test("the chart draws a loss as long as the equal win, and names a failure", () => {
  const svg = chart([
    { job: "win", peer: "DuckDB", ratio: 4 },
    { job: "loss", peer: "Polars", ratio: 0.25 },
    { job: "a < b", hasFailed: true },
  ]);
  const [win, loss] = [...svg.matchAll(/<rect x="(\d+)" y="\d+" width="(\d+)" height="16"/g)]
    .map(([, x, width]) => ({ x: Number(x), width: Number(width) }));
  assert.deepEqual(loss, { x: win.x - win.width, width: win.width });
  assert.match(svg, /0\.25x against Polars.*a &lt; b.*failed/s);
});
