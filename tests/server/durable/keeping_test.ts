/** A durable database through restarts, changes of its spec, snapshots and damage. */
import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs, printedBy } from "../../support/commands.ts";
import { startServer, startServers } from "../../support/udb.ts";
import { Workdir } from "../../support/workdir.ts";
import { crashAndRestart, endingsIn } from "./support.ts";

const SPEC = "@PKey: i:id @Table: t i:n";
const adding = (number, option = "-imp") => `echo 1,${number} | aq_pp -d i:id i:n ${option} db:t`;
const SHOW = "aq_udb -exp db:t -o,notitle - -c n | xargs";

Deno.test("-alt, -load, -clr and damage leave on disk what they say", async () => {
  await using dir = new Workdir();
  const { ports: [port], writeSpec } = await startServers(dir, 1, { db: SPEC }, { args: ["udb"] });
  await printedBy(dir, `${adding(1, "-imp,once=a")}; aq_udb -save db`);
  writeSpec("db", `@Durable ${SPEC}`);
  await checkFailures(dir, [[adding(2), 34, "has changed in @Durable"]]);
  // Files that are removed behind the server's back are written anew.
  await printedBy(dir, `aq_udb -alt db; rm udb/*.journal; ${adding(2)}; ${adding(3)}`);
  await crashAndRestart(dir, port);
  await checkOutputs(dir, [[SHOW, "1 2 3"]]);
  assert.match(await printedBy(dir, "udbd status"), /died without.*\n.*recovered 1 key and 3 rows/);
  assert.match(await printedBy(dir, "udbd cklog"), /died without.*\n.*recovered 1 key and 3 rows/);

  const journal = dir.readBytes("udb/db.1of1.journal");
  dir.write("udb/db.1of1.journal", journal.with(-30, journal.at(-30) ^ 1));
  await crashAndRestart(dir, port);
  await checkFailures(
    dir,
    [SHOW, adding(4), "aq_udb -crt db"].map((line) => [line, 12, "damaged"]),
  );
  assert.equal((await dir.bash("udbd status")).code, 34);
  assert.match(await printedBy(dir, "aq_udb -load db"), /is kept as/);
  await crashAndRestart(dir, port);
  assert.match(await printedBy(dir, `${adding(1, "-imp,once=a")}; ${SHOW}`), /skipped\n1\n$/);
  assert.deepEqual(endingsIn(dir), ["checkpoint", "checkpoint", "journal", "kept", "snapshot"]);

  await printedBy(dir, "aq_udb -clr db");
  assert.deepEqual(endingsIn(dir), ["checkpoint", "kept", "snapshot"]);
  await printedBy(dir, adding(5, "-imp,once=a"));
  writeSpec("db", SPEC);
  await checkOutputs(dir, [[`aq_udb -alt db; ${SHOW}`, "5"]]);
  assert.deepEqual(endingsIn(dir), ["checkpoint", "kept", "snapshot"]);
});

Deno.test("the local server comes back in the folder of its journal, on any port", async () => {
  await using dir = new Workdir();
  const { port } = await startServer(dir, { args: ["udb"] });
  await printedBy(dir, `${adding(1, "-imp,key=id,durable")}; udbd stop`);
  await checkOutputs(dir, [[`${adding(2)}; ${SHOW}; udbd -q stop`, "1 2"]]);

  using _ = Deno.listen({ hostname: "127.0.0.1", port });
  await startServer(dir, { args: ["other"] });
  await checkOutputs(dir, [[`${adding(3)}; ${SHOW}`, "1 2 3"]]);
  assert.deepEqual(endingsIn(dir), ["checkpoint", "journal"]);
});
