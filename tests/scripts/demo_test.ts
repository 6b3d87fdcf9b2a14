import { accessLog, BROKEN_LINE } from "../../scripts/demo/access_log.ts";
import { ROOT } from "../../scripts/paths.ts";
import { assert } from "../support/assert.ts";
import { Workdir } from "../support/workdir.ts";

const DEMO = ["run", "-A", "--no-config", `${ROOT}/scripts/demo.ts`];
const env = { DENO_NO_UPDATE_CHECK: "1" };
const LINE = /^(\S+) - - \[(\S+?):(.*?)\] ".*?" (\d+) (\S+) ".*" ".*"$/;

function hitsOf(log) {
  return log.split("\n").map((line) => line.match(LINE)).filter(Boolean)
    .map(([, client, day, time, status, bytes]) => ({
      client,
      status,
      seconds: Date.parse(`${day.replaceAll("/", " ")} ${time}`) / 1000,
      bytes: Number(bytes) || 0,
    }));
}

const bytesOf = (hits) => hits.reduce((sum, { bytes }) => sum + bytes, 0);

function visitsOf(hits) {
  const times = hits.map(({ seconds }) => seconds).sort((a, b) => a - b);
  return times.filter((time, index) => index === 0 || time - times[index - 1] > 1800).length;
}

/** The tables that the demo should print for `log`. */
function expectedTables(log) {
  const hits = hitsOf(log);
  const clients = [...Map.groupBy(hits, ({ client }) => client)];
  const statuses = [...Map.groupBy(clients.flatMap(([, own]) => own), ({ status }) => status)];
  const visits = clients.reduce((sum, [, own]) => sum + visitsOf(own), 0);
  const busiest = clients.toSorted(([, a], [, b]) => b.length - a.length).slice(0, 5);
  return [
    ['"status","Count"', ...statuses.map(([status, own]) => `${status},${own.length}`)],
    ['"field","count"', `"pkey",${clients.length}`, `"row",${hits.length}`],
    ['"visits","total_bytes"', `${visits},${bytesOf(hits)}`],
    [
      '"client","hits","bytes"',
      ...busiest.map(([client, own]) => `"${client}",${own.length},${bytesOf(own)}`),
    ],
  ].map((lines) => `\n${lines.join("\n")}\n\n`);
}

/** The port is free again, and the scratch folder has gone. */
function assertCleanedUp(dir, stdout) {
  const port = Number(stdout.match(/udbd start (\d+)/)[1]);
  Deno.listen({ hostname: "127.0.0.1", port }).close();
  assert.deepEqual([...Deno.readDirSync(dir.env.TMPDIR)], []);
}

Deno.test("the demo's figures agree with a plain computation", async () => {
  await using dir = new Workdir();
  const { code, stdout, stderr } = await dir.run(Deno.execPath(), DEMO, { env });
  assert.equal(code, 0, stderr);
  assert.match(stderr, new RegExp(`^aq_pp: access.log line ${BROKEN_LINE}: `));
  for (const table of expectedTables(accessLog())) {
    assert.ok(stdout.includes(table), `${table}is missing from\n${stdout}`);
  }
  assertCleanedUp(dir, stdout);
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
