import { accessLog, BROKEN_LINE } from "../../scripts/demo/access_log.ts";
import { commonestFunnel, SHOP_FUNNEL } from "../../scripts/demo/steps.ts";
import { ROOT } from "../../scripts/paths.ts";
import { assert } from "../support/assert.ts";
import { Workdir } from "../support/workdir.ts";

const DEMO = ["run", "-A", "--no-config", `${ROOT}/scripts/demo.ts`];
const env = { DENO_NO_UPDATE_CHECK: "1" };
const LINE = /^(\S+) - - \[(\S+?):(.*?)\] "GET ([^ ?]+).*?" \d+ (\S+) ".*" ".*"$/;
const DAY = 86_400;

/** Each client's hits, in order of time. */
function historiesOf(log) {
  const hits = log.split("\n").map((line) => line.match(LINE)).filter(Boolean)
    .map(([, client, day, time, path, bytes]) => ({
      client,
      path,
      seconds: Date.parse(`${day.replaceAll("/", " ")} ${time}`) / 1000,
      bytes: Number(bytes) || 0,
    }));
  hits.sort((a, b) => a.seconds - b.seconds);
  return [...Map.groupBy(hits, ({ client }) => client).values()];
}

function stepsReached(hits) {
  const fromEachStart = hits.map((start, index) =>
    hits.slice(index).filter(({ seconds }) => seconds - start.seconds <= 3600)
      .reduce((step, { path }) => step + Number(path === SHOP_FUNNEL[step]), 0)
  );
  return Math.max(...fromEachStart);
}

function singleHitVisits(hits) {
  const isApart = (earlier, later) => !earlier || !later || later.seconds - earlier.seconds > 1800;
  return hits.filter((hit, index) =>
    isApart(hits[index - 1], hit) && isApart(hit, hits[index + 1])
  );
}

/** The starts of lines that the demo should print for `log`, some for each question. */
function expectedLines(log) {
  const histories = historiesOf(log);
  const reached = histories.map(stepsReached);
  const dayOf = ({ seconds }) => Math.floor((seconds - Date.UTC(2024, 2, 1) / 1000) / DAY);
  const returning = histories.filter((hits) =>
    dayOf(hits[0]) === 0 && hits.some((hit) => dayOf(hit) === 1)
  );
  const home = histories.flat().filter(({ path }) => path === "/");
  return [
    ...[1, 2, 3].map((step) => `${step},${reached.filter((last) => last >= step).length},`),
    `"2024-03-01",1,${returning.length},`,
    `1,${histories.flatMap(singleHitVisits).length}\n`,
    `"/",${home.length},${home.reduce((sum, { bytes }) => sum + bytes, 0)}\n`,
  ];
}

/** The port is free again, and the scratch folder has gone. */
function assertCleanedUp(dir, stdout) {
  const port = Number(stdout.match(/on port (\d+)/)[1]);
  Deno.listen({ hostname: "127.0.0.1", port }).close();
  assert.deepEqual([...Deno.readDirSync(dir.env.TMPDIR)], []);
}

Deno.test("the demo's figures agree with a plain computation", async () => {
  await using dir = new Workdir();
  const { code, stdout, stderr } = await dir.run(Deno.execPath(), DEMO, { env });
  assert.equal(code, 0, stderr);
  assert.match(stderr, new RegExp(`^aq_pp: access.log line ${BROKEN_LINE}: `));
  for (const line of expectedLines(accessLog())) {
    assert.ok(stdout.includes(`\n${line}`), `${line} is missing from\n${stdout}`);
  }
  assertCleanedUp(dir, stdout);
});

Deno.test("the funnel of a user's log has three different pages, which need no quoting", () => {
  const paths = `"step_1","step_2","step_3","Count"
"/a","/a","/b",9
"/a","/it's","/b",8
"/a","/b,c","/d",7
"/","/b.css","/c",6
`;
  assert.deepEqual(commonestFunnel(paths), ["/", "/b.css", "/c"]);
});

Deno.test("the demo finds a log from where the user is, and stops after a failure", async () => {
  const truncatedGzip = new Uint8Array([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3, 0x4b]);
  await using dir = new Workdir({ "logs/it's $cut.gz": truncatedGzip });
  const { code, stdout, stderr } = await dir.run(Deno.execPath(), [...DEMO, "it's $cut.gz"], {
    env: { ...env, INIT_CWD: `${dir.path}/logs` },
  });
  assert.match(stderr, /demo: "aq_pp" ended with status 12\n$/);
  assert.equal(code, 1);
  assertCleanedUp(dir, stdout);
});

Deno.test("the demo stops its server on Ctrl-C", async () => {
  await using dir = new Workdir();
  const child = dir.spawn(Deno.execPath(), DEMO, { env });
  let stdout = "";
  for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
    if (stdout === "") child.kill("SIGINT");
    stdout += text;
  }
  await child.stderr.cancel();
  assert.equal((await child.status).code, 130);
  assertCleanedUp(dir, stdout);
});
