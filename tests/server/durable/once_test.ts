/** Imports with `once=` that fail, are repeated, or run side by side. */
import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs, printedBy } from "../../support/commands.ts";
import { startServers } from "../../support/udb.ts";
import { Workdir } from "../../support/workdir.ts";
import { crashAndRestart, kill } from "./support.ts";

const SPEC = `@PKey: i:id @Table: hit s:text @Table: item s,+key:text i,+add:count
  @Vector: profile s:text i,+add:count @Var: i,+add:count`;
/** Writes to all that a module can reach, and fails at the row that it is told to. */
const MODULE = `export default function (aq, last) {
  const id = aq.incoming("id"), total = aq.column("var.count"), own = aq.column("profile.count");
  return { row() {
    total.value++;
    if (aq.hasKey) own.value += 100;
    if (id.value === last) throw new Error("enough");
  } };
}`;

/** Imports the keys from 1 to `count`, each with a text of its own. */
function importing(count, attributes, table) {
  return `seq ${count} | aq_pp -d i:id -eval s:text '"t" + ToS(id)' -eval i:count 1 \
    -imp,${attributes} ${table}`;
}

/** Fills each table with a few rows, and returns the script that shows the whole database. */
async function fill(dir, name) {
  const others = `-imp,once=a ${name}:item -imp,once=a ${name}:profile`;
  await printedBy(dir, `${importing(20, "once=a", `${name}:hit`)} ${others}`);
  return `aq_udb -inf,tags ${name}; aq_udb -exp ${name}:profile -c id text count var.count
    aq_udb -exp ${name}:hit; aq_udb -exp ${name}:item`;
}

async function assertFails(dir, command, expected, cause) {
  const { code, stderr } = await dir.bash(command);
  assert.match(stderr, cause, command);
  assert.match(stderr, / 0 rows were applied/);
  assert.equal(code, expected, stderr);
}

Deno.test("a tagged import that meets -mem, bad input or a failing module leaves no trace", async () => {
  await using dir = new Workdir({ "udb/mod/count.js": MODULE });
  const args = ["udb", "-mem", "600"];
  const specs = { plain: SPEC, kept: `@Durable ${SPEC}` };
  const { ports: [port] } = await startServers(dir, 1, specs, { args });
  let show, after;
  for (const [name, ...tables] of [["plain", "item"], ["kept", "hit", "profile"]]) {
    show = await fill(dir, name);
    const before = await printedBy(dir, show);
    const counting = (last) => `${importing(2000, "once=b", `${name}:item`)} -mod 'count(${last})'`;
    for (const table of tables) {
      await assertFails(dir, importing(20_000, "once=b", `${name}:${table}`), 1, /memory limit/);
    }
    await assertFails(dir, counting(1500), 13, /enough/);
    const badInput = importing(3000, "once=b", `${name}:hit`).replace("|", "| sed '$s/^/x/' |");
    await assertFails(dir, badInput, 13, /line 3000/);
    assert.equal(await printedBy(dir, show), before);

    assert.match(await printedBy(dir, `${counting(0)}; ${counting(0)}`), /^.*tag "b" already.*\n$/);
    after = await printedBy(dir, show);
    assert.ok(after.includes('\n20,"t20",101,2000\n') && after.includes('\n20,"t20",2\n'), after);
  }
  await crashAndRestart(dir, port, { args: ["-mem", "50"] });
  assert.equal(await printedBy(dir, show), after);
});

Deno.test("a tagged import that the disk has no room for leaves no trace", async () => {
  await using dir = new Workdir({ "udb/mod/count.js": MODULE });
  const { ports: [port] } = await startServers(dir, 1, { db: `@Durable ${SPEC}` }, {
    args: ["udb"],
  });
  const show = await fill(dir, "db");
  await printedBy(dir, importing(3500, "once=large", "db:hit"));
  const before = await printedBy(dir, show);
  await kill(dir, port);
  await printedBy(dir, `trap '' XFSZ; ulimit -f 64; udbd start ${port} udb`);
  const inJournal = importing(2000, "once=b", "db:item");
  await assertFails(dir, inJournal, 22, /cannot write .*db.1of1.journal/);
  await assertFails(dir, importing(9000, "once=b", "db:profile"), 22, /cannot write in .*udb/);
  await assertFails(dir, `${importing(9, "once=b", "db:hit")} -mod count`, 22, /cannot write in/);
  assert.equal(await printedBy(dir, show), before);

  // The server goes on with what fits. Without a tag, the rows that it counts are those that last.
  const { stderr } = await dir.bash(importing(9000, "ddef", "db:item"));
  const applied = Number(stderr.match(/ (\d+) rows were applied/)[1]);
  await printedBy(dir, importing(1, "once=small", "db:item"));
  await crashAndRestart(dir, port);
  await checkOutputs(dir, [[
    `${inJournal}; aq_udb -exp db:item | awk -F, '{ sum += $3 } END { print sum }'`,
    `${20 + applied + 1 + 2000}`,
  ]]);
});

Deno.test("tagged imports side by side count once, though their server dies among them", async () => {
  await using dir = new Workdir();
  const env = { AQ_DEBUG: "parts", AQ_CRASH_AT: "apply:8" };
  const { ports: [port] } = await startServers(dir, 1, { db: `@Durable ${SPEC}` }, {
    args: ["udb"],
    env,
  });
  const all = () =>
    Promise.all([..."abcab"].map((tag) => dir.bash(importing(3000, `once=${tag}`, "db:profile"))));
  const failures = (await all()).filter(({ code }) => code !== 0);
  assert.ok(failures.length > 0);
  for (const { code, stderr } of failures) assert.ok(code === 31 || code === 32, stderr);
  await crashAndRestart(dir, port);
  for (const { code, stderr } of await all()) assert.equal(code, 0, stderr);
  await checkOutputs(dir, [[
    "aq_udb -cnt db:profile -filt 'count == 3' -o,notitle -",
    '"pkey",3000',
    '"row",3000',
  ]]);
  await checkFailures(dir, [[importing(1, "once=", "db:hit"), 2, "once="]]);
});
