/** A running server checks a scan's plan for the client, and nothing shows which of the two did. */
import { prove } from "../../../core/udb/_proof.ts";
import { PROTOCOL_VERSION } from "../../../core/udb/_protocol.ts";
import { randomHex } from "../../../core/udb/_token.ts";
import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { startServers } from "../../support/udb.ts";
import { subjectOf, Wire } from "../../support/wire.ts";
import { freePort, Workdir } from "../../support/workdir.ts";

const SPEC = "@PKey: s:user\n@Table:hit i:time s:page\n@Var: i:visits f:share\n";
const MISTAKE = "aq_udb -exp web:hit -filt 'tim > 1' -o out.csv";

const filter = (source) => ({ rules: [{ name: "-filt", attributes: [], args: [source] }] });

Deno.test("a server describes only a plan that the client would pass in silence", async () => {
  await using dir = new Workdir();
  const { ports } = await startServers(dir, 1, { web: SPEC }, { env: { TZ: "UTC" } });
  using wire = await Wire.greeted(dir, ports[0]);
  const describe = async (changes, timeZone = "UTC") => {
    const plan = { table: "hit", exports: true, rules: [], selection: [], ...changes };
    const subject = subjectOf(dir, "web");
    return (await wire.ask({ type: "describe", subject, plan, timeZone })).result;
  };
  assert.deepEqual(await describe(filter("tim > 1")), {});
  assert.deepEqual(await describe(filter("1 + time * 2 > 1")), {});
  assert.deepEqual(await describe({}, "Asia/Tokyo"), {});
  const sort = { columns: ["time"] };
  assert.deepEqual((await describe({ selection: ["page", "share:part+%.1f"], sort })).description, {
    output: [{ label: "page", type: "S" }, { label: "part", type: "F", printFormat: "%.1f" }],
    types: ["S", "F", "I"],
    sortColumns: [2],
    varColumns: [-1, 1, -1],
  });
});

Deno.test("a mistake is reported first, whatever the state of the server", async () => {
  await using dir = new Workdir({ ".conf/web.spec": SPEC, "wrong": "secret\n" });
  const { addresses: [running] } = await startServers(dir, 1);
  using silent = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  await checkFailures(
    dir,
    [
      `${MISTAKE} -server ${running}`,
      `AQ_UDB_TOKEN_FILE=wrong ${MISTAKE} -server ${running}`,
      `${MISTAKE} -server 127.0.0.1:${freePort()}`,
      `AQ_UDB_TIMEOUT=3600 ${MISTAKE} -server 127.0.0.1:${silent.addr.port}`,
    ].map((command) => [command, 2, 'did you mean "time"']),
  );
  await checkFailures(dir, [[
    `TZ=No/Where aq_udb -cnt web:hit -eval page 'TimeToDate(time, "%Y")' -server ${running}`,
    3,
    "unknown time zone",
  ]]);
  await checkOutputs(dir, [["test -e out.csv || echo absent", "absent"]]);
});

Deno.test("a mistake starts no local server", async () => {
  await using dir = new Workdir({ ".conf/web.spec": SPEC });
  await checkFailures(dir, [[MISTAKE, 2, 'did you mean "time"']]);
  await checkFailures(dir, [["aq_udb -probe web", 31, "is not running"]]);
});

Deno.test("a server that does not offer to describe is not asked to", async () => {
  await using dir = new Workdir({ ".conf/web.spec": SPEC, "../state/aq/token": "secret\n" });
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const run = dir.bash(`aq_udb -cnt web -o,notitle - -server 127.0.0.1:${listener.addr.port}`);
  using wire = new Wire(await listener.accept());
  const server = randomHex();
  const answer = await wire.ask({ type: "hello", version: PROTOCOL_VERSION, challenge: server });
  const proof = await prove("secret", "server", { server, client: answer.challenge });
  assert.equal((await wire.ask({ type: "welcome", proof })).type, "check");
  assert.equal((await wire.ask({ type: "done", result: { exists: true, keys: 7 } })).type, "scan");
  await wire.send({ type: "done", result: { keys: 7, rows: 7 } });
  assert.equal((await run).stdout, '"pkey",7\n');
});
