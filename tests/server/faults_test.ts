import { OutputBuffer } from "../../core/memory/_output_buffer.ts";
import { joinBytes } from "../../core/memory/_text.ts";
import { messageFrame, writeRowFrames } from "../../core/udb/_frames.ts";
import { rowsOf } from "../../core/values/_rows.ts";
import { assert } from "../support/assert.ts";
import { checkFailures, checkOutputs, runSilently } from "../support/commands.ts";
import { check, fc } from "../support/property.ts";
import { startServer, startServers } from "../support/udb.ts";
import { subjectOf, Tap, Wire } from "../support/wire.ts";
import { Workdir } from "../support/workdir.ts";

const SPEC = `@PKey: i:id
@Table: a s:text
@Table: b s:text
@Vector: v i,+add:hits
@Var: l,+add:total`;
const WITH_TEXT = `aq_pp -d i:id -eval s:text '"t" + ToS(id)'`;
const fill = (count) => `seq ${count} | ${WITH_TEXT} -imp db:a`;
/** Rows of 2 KB: 40,000 are more than a connection and a server's outbox hold. */
const fillWide = (count) =>
  `seq ${count} | aq_pp -d i:id -eval s:text '"${"x".repeat(2000)}"' -imp db:a`;
const rowCount = (table, count) => [`aq_udb -cnt db:${table} | tail -1`, `"row",${count}`];
const IMPATIENT = { env: { AQ_UDB_TIMEOUT: "1.5" } };

async function rowsIn(dir, options = "") {
  return Number((await dir.bash(`aq_udb -cnt db:a ${options}`)).stdout.match(/"row",(\d+)/)?.[1]);
}

/** Starts an export, and returns once its first bytes have come. `rest` reads it to its end. */
async function beginExport(dir, args = [], options = {}) {
  const child = dir.spawn("aq_udb", ["-exp", "db:a", ...args], options);
  const reader = child.stdout.getReader();
  await reader.read();
  reader.releaseLock();
  const rest = async () => {
    await child.stdout.pipeTo(new WritableStream());
    return { stderr: await new Response(child.stderr).text(), code: (await child.status).code };
  };
  return { child, rest };
}

/** Imports 100 rows, calls `strike` when they are all in, and then goes on with more. */
async function interruptImport(dir, strike, options = {}) {
  const child = dir.spawn("aq_pp", ["-d", "i:id", "s:text", "-imp", "db:a"], {
    ...options,
    stdin: "piped",
  });
  const writer = child.stdin.getWriter();
  const rows = new TextEncoder().encode(
    Array.from(Array(100).keys(), (id) => `${id},t\n`).join(""),
  );
  await writer.write(rows);
  while (await rowsIn(dir) !== 100);
  await strike();
  await writer.write(rows);
  await writer.close();
  const { code, stderr } = await child.output();
  return { code, stderr: new TextDecoder().decode(stderr) };
}

function assertFailure({ code, stderr }, expected, text) {
  assert.ok(code === expected && stderr.includes(text), `exit ${code}: ${stderr}`);
}

/** Runs `work` while the process is stopped. */
async function whileStopped(pid, work) {
  try {
    return await work(() => Deno.kill(pid, "SIGSTOP"));
  } finally {
    Deno.kill(pid, "SIGCONT");
  }
}

Deno.test("parallel imports into a new database lose no row", async () => {
  await using dir = new Workdir();
  await startServers(dir, 2, { db: SPEC });
  const job = `seq 20000 | ${WITH_TEXT} -eval i:hits 1 -imp db:a -imp db:v`;
  await checkOutputs(dir, Array(5).fill([job]));
  await checkOutputs(dir, [
    rowCount("a", 100_000),
    [`aq_udb -cnt db:a -filt 'text == "t" + ToS(id)' | tail -1`, '"row",100000'],
    ["aq_udb -cnt db:v -filt 'hits == 5' | tail -1", '"row",20000'],
  ]);
});

Deno.test("changing requests are serialised, and a reader sees none half done", async () => {
  await using dir = new Workdir();
  await startServers(dir, 1, { db: SPEC });
  await runSilently(dir, `seq 500000 | aq_pp -d i:id -imp,ddef db:v`);
  const change = ["aq_udb -scn db:v -eval hits 'hits + 1' -eval total 'total + 1'"];
  const read = ["aq_udb -cnt db:v -filt 'hits * 500000 == total' | tail -1", '"row",500000'];
  await checkOutputs(dir, [change, read, ["aq_udb -ord,dec db id"], change, read, change, read]);
  await checkOutputs(dir, [["aq_udb -exp db:var", '"total"', "1500000"], read]);
});

Deno.test("a server killed during an import is named, with the rows that were applied", async () => {
  await using dir = new Workdir();
  const { pids, addresses } = await startServers(dir, 2, { db: SPEC });
  const result = await interruptImport(dir, () => Deno.kill(pids[1], "SIGKILL"));
  assertFailure(result, 32, `server ${addresses[1]}`);
  assert.match(result.stderr, /at least 1\d\d rows were applied to db:a/);
  await checkFailures(dir, [
    ["aq_udb -cnt db:a", 31, `cannot connect to server ${addresses[1]}`],
    ["aq_pp -d i:id -imp db </dev/null", 31, `cannot connect to server ${addresses[1]}`],
  ]);
});

Deno.test("a server killed or stopped during an export fails it", async () => {
  await using dir = new Workdir();
  const { pids, addresses } = await startServers(dir, 2, { db: SPEC });
  await runSilently(dir, fillWide(80_000));
  await whileStopped(pids[1], async (stop) => {
    const { rest } = await beginExport(dir, [], IMPATIENT);
    stop();
    assertFailure(await rest(), 32, `server ${addresses[1]}: it has been silent`);
  });
  const exports = await Promise.all([beginExport(dir), beginExport(dir, ["-sort", "id"])]);
  Deno.kill(pids[1], "SIGKILL");
  for (const { rest } of exports) assertFailure(await rest(), 32, `server ${addresses[1]}`);
});

Deno.test("a stopped server fails every request, and serves again when it goes on", async () => {
  await using dir = new Workdir();
  const { pids, addresses } = await startServers(dir, 2, { db: SPEC });
  const silence = `server ${addresses[1]}: it has been silent for 1.5 s`;
  await whileStopped(pids[1], async (stop) => {
    const result = await interruptImport(dir, stop, IMPATIENT);
    assertFailure(result, 32, silence);
    assert.match(result.stderr, /at least 1\d\d rows were applied/);
    const commands = [
      ...["-probe db", "-exp db:a", "-save db"].map((words) => `aq_udb ${words}`),
      `aq_udb -cnt db:a -server ${addresses[1]}`,
      "aq_pp -exp db:a --",
    ];
    await checkFailures(dir, commands.map((text) => [`AQ_UDB_TIMEOUT=1.5 ${text}`, 32, silence]));
  });
  await runSilently(dir, "aq_udb -probe db");
});

Deno.test("a server that dies or falls silent on a request gives no short result", async () => {
  await using dir = new Workdir();
  const [first, second] = await Promise.all([startServer(dir), startServer(dir)]);
  using tap = new Tap(second.port);
  dir.write(".conf/db.spec", `@Server: ${first.address} ${tap.address}\n${SPEC}`);
  await runSilently(dir, fill(100));
  const cut = () => Promise.reject(new Error("cut"));
  const mute = () => {};
  for (
    const [type, strike, command] of [
      ["scan", cut, "aq_udb -cnt db:a"],
      ["scan", cut, "aq_udb -exp db:a -top 1"],
      ["scan", cut, "aq_udb -exp db:var"],
      ["scan", cut, "aq_pp -exp db:a --"],
      ["order", cut, "aq_udb -ord db:a text"],
      ["scan", mute, "AQ_UDB_TIMEOUT=1.5 aq_udb -exp db:a -sort id"],
    ]
  ) {
    tap.on(type, strike);
    await checkFailures(dir, [[command, 32, `server ${tap.address}`]]);
  }
});

Deno.test("an import that bad input or -clr ends says how many rows were applied", async () => {
  await using dir = new Workdir();
  await startServers(dir, 2, { db: SPEC });
  const cleared = await interruptImport(dir, () => runSilently(dir, "aq_udb -clr db"));
  assertFailure(cleared, 34, "db was cleared or replaced during the import");
  assert.match(cleared.stderr, /: 100 rows were applied to db:a/);

  const bad = await dir.bash(`(seq 300000; echo x; seq 9) > ids; ${WITH_TEXT} -f ids -imp db:a`);
  assertFailure(bad, 13, "ids line 300001");
  assert.match(bad.stderr, /: 300000 rows were applied to db:a/);
  assert.equal(await rowsIn(dir), 300_000);
});

Deno.test("at the -mem limit an import fails, and the data stays whole", async () => {
  await using dir = new Workdir();
  await startServers(dir, 1, { db: SPEC }, { args: ["-mem", "4000"] });
  const result = await dir.bash(`seq 400000 > ids; ${WITH_TEXT} -f ids -imp db:a`);
  assertFailure(result, 1, "memory limit of 4000 KB");
  const applied = Number(result.stderr.match(/: (\d+) rows were applied/)[1]);
  assert.ok(applied > 10_000);
  await runSilently(dir, `aq_udb -exp db:a | cmp - <(seq ${applied} | ${WITH_TEXT})`);
  await runSilently(dir, `aq_udb -clr db; ${fill(10_000)}`);
  assert.equal(await rowsIn(dir), 10_000);
});

Deno.test("the index of +key columns counts towards -mem before it grows", async () => {
  await using dir = new Workdir();
  const db = "@PKey: i:id\n@Table: a i,+key:item";
  const { ports: [port] } = await startServers(dir, 1, { db }, { args: ["-mem", "4000"] });
  const result = await dir.bash(
    "seq 99999 > items; aq_pp -f items -d i:item -eval i:id 1 -imp db:a",
  );
  assertFailure(result, 1, "memory limit");
  using wire = await Wire.greeted(dir, port);
  const { databases: [{ memory }], limit } = (await wire.ask({ type: "status" })).result;
  assert.ok(memory <= limit, `${memory} bytes`);
});

Deno.test("a client that stalls or dies in an export holds up no other", async () => {
  await using dir = new Workdir();
  await startServers(dir, 1, { db: SPEC });
  await runSilently(dir, fillWide(40_000));
  const stalled = await beginExport(dir);
  await runSilently(dir, fill(1));
  assert.deepEqual(await stalled.rest(), { code: 0, stderr: "" });

  // A scan that changes data is finished all the same.
  const killed = await beginExport(dir, ["-eval", "total", "total + 1"]);
  killed.child.kill("SIGKILL");
  await killed.rest();
  await checkOutputs(dir, [["aq_udb -exp db:var", '"total"', "40001"]]);
});

Deno.test("an export can feed an import into the same database", async () => {
  await using dir = new Workdir();
  await startServers(dir, 1, { db: SPEC });
  await runSilently(dir, fillWide(40_000));
  await runSilently(dir, "aq_udb -exp db:a | aq_pp -f,+1 - -d i:id s:text -imp db:b");
  await runSilently(dir, "cmp <(aq_udb -exp db:a) <(aq_udb -exp db:b)");
  await runSilently(dir, "aq_pp -exp db:a -- -imp db:a");
  assert.equal(await rowsIn(dir), 80_000);
});

Deno.test("a server answers probes all through long work", async () => {
  await using dir = new Workdir();
  const { ports: [port] } = await startServers(dir, 1, { db: SPEC });
  await runSilently(dir, fill(1_500_000));
  const subject = subjectOf(dir, "db");
  using worker = await Wire.greeted(dir, port);
  using prober = await Wire.greeted(dir, port);
  const scan = (name, ...args) => {
    const rules = [{ name, attributes: [], args }];
    return { type: "scan", plan: { table: "a", exports: false, selection: [], rules } };
  };
  for (
    const request of [
      scan("-filt", "ToS(ToF(id) / 7) + ToS(ToF(id) / 9) == text"),
      { type: "order", plan: { table: "a", columns: ["text"] } },
      { type: "order", plan: { table: ".", columns: ["id"], descending: true } },
    ]
  ) {
    await worker.send({ ...request, subject });
    let end;
    const ending = worker.reply().then((reply) => end = reply);
    let answers = 0;
    for (; end === undefined && answers < 4; answers++) {
      await prober.ask({ type: "check", subject });
    }
    await ending;
    assert.deepEqual([end.type, answers], ["done", 4], JSON.stringify(request));
  }
});

/** Cuts some bytes short, or changes a few. */
const spoiling = fc.record({
  cut: fc.option(fc.nat(), { freq: 2 }),
  changes: fc.array(fc.tuple(fc.oneof(fc.nat(11), fc.nat()), fc.nat(255)), { maxLength: 3 }),
}, { noNullPrototype: true });

function spoiled(content, { cut, changes }) {
  const copy = content.slice();
  for (const [at, byte] of changes) copy[at % copy.length] = byte;
  return cut === null ? copy : copy.subarray(0, cut % copy.length);
}

/** Sends some last bytes, and hears the server out. No failure may take it by surprise. */
async function sendLast(wire, content) {
  await wire.send(content);
  await wire.socket.closeWrite();
  for (let reply; (reply = await wire.reply()) !== undefined;) {
    assert.notEqual(reply.exitCode, 4, reply.message);
  }
}

Deno.test("truncated and garbled frames cost only their own connection", async () => {
  await using dir = new Workdir();
  const { ports: [port] } = await startServers(dir, 1, { db: SPEC, kept: SPEC });
  await runSilently(dir, `${fill(100)} -imp kept:a`);
  const subject = subjectOf(dir, "db");
  const buffer = new OutputBuffer();
  for (const rows of rowsOf(["I", "S"], [[1, "one"], [2, ""], [3, "a longer text"]])) {
    writeRowFrames(["I", "S"], rows, buffer);
  }
  const [rows] = buffer.take();
  const say = (type, fields) => messageFrame({ type, subject, ...fields });
  const rules = [{ name: "-filt", attributes: [], args: ["id > 1"] }];
  const dialogues = [
    [say("import", { plan: { table: "a" } }), rows, messageFrame({ type: "end" })],
    [say("scan", { plan: { table: "a", exports: true, rules, selection: ["text"], top: 5 } })],
    [say("order", { plan: { table: "a", columns: ["text"] } })],
    [say("snapshot"), ...["stage", "swap", "end"].map((type) => messageFrame({ type }))],
    [rows],
  ];
  await runSilently(dir, "aq_udb -save db");

  await check(
    fc.asyncProperty(spoiling, async (spoil) => {
      using wire = await Wire.open(port);
      await sendLast(wire, spoiled(messageFrame(await wire.proof(dir)), spoil));
    }),
    50,
  );
  await check(
    fc.asyncProperty(
      fc.constantFrom(...dialogues),
      fc.nat(),
      spoiling,
      async (frames, at, spoil) => {
        using wire = await Wire.greeted(dir, port);
        const index = at % frames.length;
        await sendLast(wire, joinBytes(frames.with(index, spoiled(frames[index], spoil))));
      },
    ),
    250,
  );
  await runSilently(
    dir,
    `aq_udb -exp kept:a | cmp - <(seq 100 | ${WITH_TEXT}); aq_udb -exp db:a > /dev/null; ${
      fill(1)
    }`,
  );
});
