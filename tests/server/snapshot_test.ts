import { parseSpec } from "../../core/udb/_spec_file.ts";
import { ROOT } from "../../scripts/paths.ts";
import { Database } from "../../server/database.ts";
import { readSnapshot, SnapshotFiles } from "../../server/snapshot/files.ts";
import { removeDeadDrafts } from "../../server/snapshot/folder.ts";
import { readDatabase } from "../../server/snapshot/layout.ts";
import { assert } from "../support/assert.ts";
import { checkFailures, checkOutputs, printedBy } from "../support/commands.ts";
import { startServer, startServers } from "../support/udb.ts";
import { subjectOf, Tap, Wire } from "../support/wire.ts";
import { Workdir } from "../support/workdir.ts";

const FIXTURES = `${ROOT}/tests/fixtures/snapshots`;
const FIXTURE = Deno.readFileSync(`${FIXTURES}/shop.1of1.snapshot`);
const SHOP = Deno.readTextFileSync(`${FIXTURES}/shop.spec`);
const SALES = "-d s:user i:region i:time s:item f:price ls:delta ip:address";
const IMPORT = `${SALES} -imp shop:sale -imp shop:basket -imp shop:profile -imp shop:var`;
const EXPORT_ALL = "for t in . sale basket profile var; do aq_udb -exp,asis shop:$t; done";

const PLAIN = "@PKey: i:id\n@Table: t s:text";
const fill = (count) => `seq ${count} | aq_pp -d i:id -eval s:text '"t" + ToS(id)' -imp db:t`;
const rowCount = (count) => ["aq_udb -cnt db:t | tail -1", `"row",${count}`];

/** The names in the work folder `udb`, but for the servers' own. */
function filesOf(dir) {
  return [...Deno.readDirSync(`${dir.path}/udb`)].map(({ name }) => name)
    .filter((name) => !/^(udbd-|mod$)/.test(name)).sort();
}

function sales(first, count) {
  return Array.from({ length: count }, (_, index) => {
    const row = first + index;
    const user = `${"a long name ".repeat(row % 3)}${row * 7 % 211}`;
    const address = row % 4 ? `10.0.0.${row % 200}` : "::1";
    return `${user},${row % 2},${row * 7919 % 1000},i${row % 5},${row / 8},${9 - row},${address}\n`;
  }).join("");
}

Deno.test("a pool that loads its snapshot on new ports goes on as if it had never stopped", async () => {
  await using dir = new Workdir({ "one.csv": sales(0, 3000), "two.csv": sales(3000, 900) });
  const { pids } = await startServers(dir, 2, { shop: SHOP }, { args: ["udb"] });
  // The second import leaves rows that no scan has grouped, and keys that no vector has a row for.
  const before = await printedBy(
    dir,
    `aq_pp -f one.csv ${IMPORT}
    aq_udb -scn shop:sale -if -filt 'time < 50' -del_row -endif
    aq_udb -ord,dec shop user; aq_udb -ord shop:sale
    sed s/^/x/ two.csv | aq_pp ${SALES} -imp shop:sale
    aq_udb -save shop; ${EXPORT_ALL}`,
  );
  const goOn = `sed '1~2s/^/x/' two.csv | aq_pp ${IMPORT}; ${EXPORT_ALL}`;
  const after = await printedBy(dir, goOn);
  assert.notEqual(after, before);
  assert.deepEqual(filesOf(dir), ["shop.1of2.snapshot", "shop.2of2.snapshot"]);
  assert.equal(Deno.statSync(`${dir.path}/udb/shop.1of2.snapshot`).mode & 0o777, 0o600);

  for (const pid of pids) Deno.kill(pid, "SIGKILL");
  await startServers(dir, 2, { shop: SHOP }, { args: ["udb"] });
  assert.equal(await printedBy(dir, `aq_udb -load shop; ${EXPORT_ALL}`), before);
  assert.equal(await printedBy(dir, goOn), after);
});

Deno.test("the local server saves and loads an empty database, and one of many pieces", async () => {
  await using dir = new Workdir({ ".conf/db.spec": PLAIN, "note": "udbd" });
  const sum = "aq_udb -exp db:t | cksum";
  await checkOutputs(dir, [[
    `aq_udb -crt db; aq_udb -save db; ${fill(1)}; aq_udb -load db; aq_udb -exp db:t
    ${fill(700_000)}; aq_udb -save db; ${sum} > sum
    aq_udb -clr db; aq_udb -load db; ${sum} | cmp sum`,
    '"id","text"',
  ]]);
});

Deno.test("a snapshot of version 1 loads, and a bad one leaves memory as it was", async () => {
  const path = "udb/shop.1of1.snapshot";
  await using dir = new Workdir({ [path]: FIXTURE });
  await startServers(dir, 1, { shop: SHOP }, { args: ["udb"] });
  const expected = [
    '"user","region"',
    '"bo",2',
    '"ann",1',
    '"user","region","time","item","price","delta","address"',
    '"bo",2,20,"pen",2.5,-7,::1',
    '"ann",1,10,"ink",4,5000000000,10.0.0.2',
    '"ann",1,30,"ink",1.5,-1,10.0.0.1',
    '"user","region","item","price"',
    '"bo",2,"pen",2.5',
    '"ann",1,"ink",5.5',
    '"user","region","item","time"',
    '"bo",2,"pen",20',
    '"ann",1,"ink",10',
    '"price","item"',
    '8,"ink"',
  ];
  await checkOutputs(dir, [[`aq_udb -load shop; ${EXPORT_ALL}`, ...expected]]);
  for (
    const [content, text] of [
      [FIXTURE.with(-5, FIXTURE.at(-5) ^ 1), "snapshot: it is damaged: a checksum is wrong"],
      [FIXTURE.subarray(0, -40), "it is cut short"],
      [Uint8Array.of(...FIXTURE, 0), "it goes on past its end"],
      [FIXTURE.with(4, 2), "it is of version 2"],
      ["user,region\n", "it does not begin as a snapshot does"],
    ]
  ) {
    dir.write(path, content);
    await checkFailures(dir, [["aq_udb -load shop", 12, text]]);
  }
  const save = "aq_udb -save shop 2>&1 | grep -q 'cannot be read, and is kept as'";
  await checkOutputs(dir, [[`${EXPORT_ALL}; ${save}; aq_udb -load shop`, ...expected]]);
});

Deno.test("damage is found wherever in the file it is", async () => {
  await using dir = new Workdir();
  const placement = { index: 0, weights: [1] };
  const files = new SnapshotFiles(dir.path, { database: "shop", placement });
  const read = (content) => {
    dir.write("shop.1of1.snapshot", content);
    return readSnapshot(
      files.saved,
      (header, reader) =>
        readDatabase(
          reader,
          header,
          new Database(parseSpec(header.specText).schema, header.specText, placement),
        ),
    );
  };
  await read(FIXTURE);
  for (let at = 0; at < FIXTURE.length; at += 7) {
    for (const content of [FIXTURE.with(at, FIXTURE[at] ^ (1 << at % 8)), FIXTURE.slice(0, at)]) {
      await assert.rejects(read(content), { exitCode: 12, message: /damaged|version/ }, `at ${at}`);
    }
  }
});

Deno.test("a pool loads on all its servers or on none", async () => {
  await using dir = new Workdir();
  const { addresses: [first, second] } = await startServers(dir, 2, { db: PLAIN }, {
    args: ["udb"],
  });
  await checkFailures(dir, [
    ["aq_udb -save db", 34, "has no database db"],
    ["aq_udb -load db", 11, "there is no snapshot"],
  ]);
  await printedBy(
    dir,
    `${fill(10)}; aq_udb -save db; cp udb/db.2of2.snapshot older
    ${fill(10)}; aq_udb -save db; cp udb/db.2of2.snapshot newer; ${fill(10)}`,
  );
  for (
    const [change, code, text] of [
      ["cp older", 34, "the snapshots are from different saves"],
      ["head -c -9 newer >", 12, `nothing was loaded: server ${second}: cannot load`],
      ["cp udb/db.1of2.snapshot", 34, "saved by server 1 of 2, but this is listed as server 2 of"],
      ["rm", 11, "the folder has another server's share"],
    ]
  ) await checkFailures(dir, [[`${change} udb/db.2of2.snapshot; aq_udb -load db`, code, text]]);
  await checkOutputs(dir, [rowCount(30)]);

  await printedBy(dir, "cp newer udb/db.2of2.snapshot; aq_udb -clr db");
  dir.write("other.spec", dir.read(".conf/db.spec").replace("s:text", "i:text"));
  await checkFailures(dir, [
    [`aq_udb -load db -server ${first}`, 11, "db was saved by a pool of 2"],
    [`aq_udb -load db -server '${first}*2' ${second}`, 34, "with the weights 2, 1"],
    ["aq_udb -load,spec=other.spec db", 34, "the spec has changed in table t since it was saved"],
    ["aq_udb -load db:t", 2, "name only the database"],
  ]);
  await printedBy(dir, "aq_udb -load db");
  await checkOutputs(dir, [rowCount(20)]);
});

Deno.test("a load that would pass -mem is refused, counting the data that it would replace", async () => {
  await using dir = new Workdir();
  await startServers(dir, 1, { db: PLAIN }, { args: ["udb", "-mem", "4000"] });
  await printedBy(dir, `${fill(30_000)}; aq_udb -save db; ${fill(1)}`);
  await checkFailures(dir, [["aq_udb -load db", 1, '"aq_udb -clr db" first']]);
  await checkOutputs(dir, [rowCount(30_001)]);
  await printedBy(dir, "for again in 1 2; do aq_udb -clr db; aq_udb -load db; done");
  await checkOutputs(dir, [rowCount(30_000)]);
});

Deno.test("a server killed in a save leaves the last complete save, and no litter", async () => {
  await using dir = new Workdir();
  const start = () => startServer(dir, { args: ["udb"] });
  let [first, second] = await Promise.all([start(), start()]);
  using tap = new Tap(second.port);
  dir.write(".conf/db.spec", `@Server: ${first.address} ${tap.address}\n${PLAIN}`);
  const kill = () => Deno.kill(second.pid, "SIGKILL");
  const killWhileWriting = async (pass) => {
    using watcher = Deno.watchFs(`${dir.path}/udb`);
    await pass();
    for await (const { paths } of watcher) if (/2of2.*draft$/.test(paths[0])) return kill();
  };
  const failSave = async (text) => {
    await printedBy(dir, fill(20_000));
    await checkFailures(dir, [["aq_udb -save db", 32, `${text}: server ${tap.address}`]]);
    second = await start();
    tap.port = second.port;
  };
  const expectLoad = async (count) => {
    await printedBy(dir, "aq_udb -load db");
    await checkOutputs(dir, [rowCount(count)]);
    assert.deepEqual(filesOf(dir), ["db.1of2.snapshot", "db.2of2.snapshot"]);
  };
  await printedBy(dir, `${fill(10)}; aq_udb -save db`);

  tap.on("write", killWhileWriting);
  await failSave("nothing was saved");
  await expectLoad(10);

  // The first server commits, so the second one's pending file is now its only share of the save.
  tap.on("commit", kill);
  await failSave("either this save or the one before it will load");
  await expectLoad(20_010);

  // That file must outlast a further save that fails, too.
  tap.on("commit", kill);
  await failSave("will load");
  await printedBy(dir, "aq_udb -crt db");
  tap.on("write", kill);
  await failSave("nothing was saved");
  await expectLoad(40_010);
});

Deno.test("a starting server removes a dead server's draft, but not a live one's", async () => {
  const [dead, live] = ["1", "2"].map((place) => `db.${place}of2.0123456789abcdef.draft`);
  await using dir = new Workdir({ [`udb/${dead}`]: "", [`udb/${live}`]: "", "udb/my.draft": "" });
  using draft = Deno.openSync(`${dir.path}/udb/${live}`);
  draft.lockSync(true);
  await startServer(dir, { args: ["udb"] });
  await printedBy(dir, `while [ -e udb/${dead} ]; do sleep 0.02; done`);
  assert.deepEqual(filesOf(dir), [live, "my.draft"]);
});

Deno.test("a save that one server cannot write is taken back on the others", async () => {
  await using dir = new Workdir();
  await startServers(dir, 2, { db: PLAIN }, { args: ["udb"] });
  await printedBy(dir, `${fill(10)}; aq_udb -save db; ${fill(10)}; mkdir -p udb/db.2of2.pending/x`);
  await checkFailures(dir, [["aq_udb -save db", 22, "cannot write"]]);
  assert.deepEqual(filesOf(dir), ["db.1of2.snapshot", "db.2of2.pending", "db.2of2.snapshot"]);
  await printedBy(dir, "aq_udb -load db");
  await checkOutputs(dir, [rowCount(10)]);
});

Deno.test("saves take turns, and a client that stalls in one is given up", async () => {
  await using dir = new Workdir();
  const options = { args: ["udb"], env: { AQ_UDB_TIMEOUT: "2" } };
  const { ports } = await startServers(dir, 2, { db: PLAIN }, options);
  await printedBy(dir, fill(10));
  using stalled = await Wire.greeted(dir, ports[0]);
  await stalled.ask({ type: "snapshot", subject: subjectOf(dir, "db") });
  await printedBy(dir, "aq_udb -save db");
  assert.match((await stalled.reply()).message, /another save or load of db has taken over/);

  await Promise.all([1, 2, 3, 4].map(() => dir.bash("aq_udb -save db")));
  await printedBy(dir, "aq_udb -clr db; aq_udb -load db");
  await checkOutputs(dir, [rowCount(10)]);
});

Deno.test("a save is not taken for a dead one by another that tidies the folder", async () => {
  await using dir = new Workdir();
  const placement = { index: 0, weights: [1] };
  const files = new SnapshotFiles(dir.path, { database: "shop", placement });
  let isSaving = true;
  const tidy = async () => {
    while (isSaving) await Deno.stat(dir.path).then(() => removeDeadDrafts(dir.path));
  };
  const tidiers = [tidy(), tidy(), tidy()];
  try {
    for (let round = 0; round < 200; round++) await files.write(() => Promise.resolve(), () => {});
  } finally {
    isSaving = false;
    await Promise.all(tidiers);
  }
  const names = [...Deno.readDirSync(dir.path)].map(({ name }) => name);
  assert.deepEqual(names.filter((name) => name.startsWith("shop")), ["shop.1of1.pending"]);
});
