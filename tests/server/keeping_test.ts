/** A nightly job that forgets a step loses no snapshot, and one that is ended says how far it got. */
import { assert } from "../support/assert.ts";
import { checkFailures, checkOutputs, printedBy, runSilently } from "../support/commands.ts";
import { startServer, startServers } from "../support/udb.ts";
import { Workdir } from "../support/workdir.ts";

const SPEC = "@PKey: i:id @Table:t i:n";
const fill = (count, more = "") => `seq ${count} | aq_pp -d i:id -imp,ddef db:t ${more}`;
const count = (more = "") => `aq_udb -inf db -o,notitle - ${more} | cut -d, -f1`;

Deno.test("a save sets aside a snapshot that the database did not come from", async () => {
  await using dir = new Workdir();
  const { ports: [port] } = await startServers(dir, 1, { db: SPEC }, { args: ["data"] });
  await runSilently(
    dir,
    `${fill(1000)}; aq_udb -save db; aq_udb -save db; udbd -q restart ${port}`,
  );
  await checkFailures(dir, [["aq_udb -exp db", 34, 'database db; "aq_udb -load db"']]);
  assert.match(await printedBy(dir, fill(1)), /db starts empty.*"aq_udb -load db" first\n$/);
  const [, remedy] = (await printedBy(dir, "aq_udb -save db")).match(/kept as .*"(.*)" loads it/);
  await checkOutputs(dir, [[
    `${remedy}; ${count()}; aq_udb -load db; aq_udb -save db; ${count()}`,
    "1000",
    "1",
  ]]);
  await checkFailures(dir, [["aq_udb -load,from=../x db", 11, "no snapshot ../x of db"]]);
  const nights = "for night in 1 2 3; do aq_udb -clr db; aq_udb -crt db; aq_udb -save db; done";
  await checkOutputs(dir, [[`{ ${nights}; } 2> log; ls data/*.kept | wc -l`, "3"]]);
});

Deno.test("servers that share a folder and a database name keep their own snapshots", async () => {
  await using dir = new Workdir({ ".conf/db.spec": SPEC });
  const [one, other] = await Promise.all([1, 2].map(() => startServer(dir, { args: ["data"] })));
  const [first, second] = [one, other].map(({ address }) => `-server ${address}`);
  await runSilently(dir, `${fill(5, first)}; aq_udb -save db ${first}`);
  await checkFailures(dir, [[
    `aq_udb -load db ${second}`,
    11,
    `the server on port ${one.port} saved`,
  ]]);
  await checkOutputs(dir, [[
    `${fill(7, second)}; aq_udb -save db ${second}; udbd -q stop ${other.port}
     aq_udb -load db ${first}; ${count(first)}; udbd -q stop ${one.port}
     udbd -q start ${other.port} data; aq_udb -load db ${second}; ${count(second)}`,
    "5",
    "7",
  ]]);
});

Deno.test("a detected value that does not fit its column is a bad record", async () => {
  await using dir = new Workdir();
  await startServers(dir, 1, { db: SPEC });
  const put = (rows, more = "") => `printf 'id,n\\n${rows}\\n' | aq_pp ${more} -imp db:t`;
  const cases = [
    ["1,10\\n4294967297,20", "line 3: the key's id (I): 4294967297 is out of range"],
    ["2,-5", "t.n (I): -5 is out of range (0 to 4294967295); use type IS in the spec file"],
    ["3,2.5", "t.n (I): 2.5 is not a whole number"],
  ];
  await Promise.all(cases.map(async ([rows, text]) => {
    const { code, stderr } = await dir.bash(put(rows));
    assert.ok(code === 13 && stderr.includes(text), stderr);
  }));
  await checkOutputs(dir, [[
    `${put("4,2.5", "-eval n 'n * 3'")}; aq_udb -exp db:t -o,notitle -`,
    "1,10",
    "4,7",
  ]]);
});

Deno.test("an import that a signal ends tells how many rows were applied", async () => {
  await using dir = new Workdir();
  await startServers(dir, 2, { db: SPEC });
  const printed = await printedBy(
    dir,
    `aq_udb -crt db; seq 999999999 | aq_pp -d i:id -filt 'id < 50000 || id % 9999 == 0' -imp,ddef db:t &
     until (( $(${count()}) > 50000 )); do sleep 0.05; done
     kill $!; wait $! || echo $?; ${count()}`,
  );
  assert.match(
    printed,
    /SIGTERM; the import is incomplete: (\d+) rows were applied to db:t\n143\n\1\n$/,
  );
});

Deno.test("-chk checks a spec file without a server", async () => {
  await using dir = new Workdir({ ".conf/db.spec": SPEC, ".conf/bad.spec": "@PKey: q:id" });
  await runSilently(dir, "aq_udb -chk db; ! udbd -q status");
  await checkFailures(dir, [["aq_udb -chk bad", 2, "bad.spec"]]);
});
