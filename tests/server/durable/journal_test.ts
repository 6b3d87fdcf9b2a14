/** A journal of version 1, with every kind of record: whole, cut short and damaged. */
import { rmSync } from "node:fs";
import { ROOT } from "../../../scripts/paths.ts";
import { Catalog } from "../../../server/catalog.ts";
import { claim } from "../../../server/durable/files.ts";
import { Kind } from "../../../server/durable/records.ts";
import { recover } from "../../../server/durable/recovery.ts";
import { writeDatabase } from "../../../server/snapshot/layout.ts";
import { SectionWriter } from "../../../server/snapshot/sections.ts";
import { Threads } from "../../../server/threads/threads.ts";
import { assert } from "../../support/assert.ts";
import { checkOutputs } from "../../support/commands.ts";
import { startServers } from "../../support/udb.ts";
import { Workdir } from "../../support/workdir.ts";

const FIXTURES = `${ROOT}/tests/fixtures/journals`;
const JOURNAL_NAME = "shop.1of1.journal";
const CHECKPOINT_NAME = "shop.1of1.40ce0da4c83cf2fc.checkpoint";
const JOURNAL = Deno.readFileSync(`${FIXTURES}/${JOURNAL_NAME}`);
const CHECKPOINT = Deno.readFileSync(`${FIXTURES}/${CHECKPOINT_NAME}`);
const HEAD_SIZE = 12;

const RECORDS = [];
for (let start = 8; start < JOURNAL.length; start = RECORDS.at(-1).end) {
  const [length, kind] = new Uint32Array(JOURNAL.slice(start, start + 8).buffer);
  RECORDS.push({ start, end: start + HEAD_SIZE + length, kind });
}
const COMMIT_ENDS = RECORDS.filter(({ kind }) => kind === Kind.commit).map(({ end }) => end);

/** Recovers from these files. `snapshot` has the bytes of a snapshot of the outcome. */
async function recovered(dir, journal, checkpoint = CHECKPOINT) {
  // A child that another test is starting holds the lock of the last file until its exec.
  rmSync(`${dir.path}/${JOURNAL_NAME}`, { force: true });
  dir.write(JOURNAL_NAME, journal);
  dir.write(CHECKPOINT_NAME, checkpoint);
  const found = { path: `${dir.path}/${JOURNAL_NAME}`, database: "shop" };
  const site = { folder: dir.path, home: { host: "example", port: 10010 } };
  const [catalog, threads] = [new Catalog(), new Threads(undefined, () => 1)];
  const dropped = await recover(found, claim(found.path), site, catalog, threads);
  const database = catalog.databases.get("shop");
  const snapshot = [];
  const file = { write: (piece) => (snapshot.push(...piece), piece.length) };
  const provenance = { stamp: "", carries: database.stamps };
  await writeDatabase(await SectionWriter.begin(file), database, provenance, threads);
  database.journal.close();
  database.free();
  return { dropped, snapshot: Uint8Array.from(snapshot), left: dir.readBytes(JOURNAL_NAME) };
}

function flipped(content, at) {
  return content.with(at, content[at] ^ (1 << at % 8));
}

Deno.test("a journal of version 1 gives back its database", async () => {
  await using dir = new Workdir();
  dir.write("udb/shop.1of1.snapshot", (await recovered(dir, JOURNAL)).snapshot);
  const shop = Deno.readTextFileSync(`${FIXTURES}/shop.spec`);
  await startServers(dir, 1, { shop }, { args: ["udb"] });
  await checkOutputs(dir, [[
    `aq_udb -load shop; aq_udb -inf,tags shop
    for table in sale basket profile var; do aq_udb -exp shop:$table; done`,
    ...['"table","tag","servers"', '"sale","monday",1', '"basket","tuesday",1'],
    '"user","time","item","price"',
    ...['"bo",20,"pen",5', '"ann",10,"ink",4', '"ann",30,"ink",3', '"cy",40,"cap",8'],
    ...['"user","item","price"', '"ann","ink",7'],
    ...['"user","item","time"', '"bo","pen",20', '"ann","ink",30', '"cy","cap",40'],
    ...['"price","note"', "20,"],
  ]]);
});

Deno.test("a journal that is cut anywhere gives the changes up to its last commit", async () => {
  await using dir = new Workdir();
  const states = new Map();
  for (const end of COMMIT_ENDS) states.set(end, await recovered(dir, JOURNAL.slice(0, end)));
  // Each commit makes a difference, and one clears what the one before it has imported.
  const different = new Set(states.values().map(({ snapshot }) => snapshot.toHex()));
  assert.equal(different.size, states.size - 1);

  for (const { start, end } of RECORDS.slice(2)) {
    const committed = COMMIT_ENDS.findLast((commitEnd) => commitEnd <= start);
    const cuts = [start, start + 5, start + HEAD_SIZE, end - 1].map((at) => JOURNAL.slice(0, at));
    // After a power cut, a file may have its length and lack any of the pages that were not synced.
    const holed = JOURNAL.slice(0, COMMIT_ENDS.find((commitEnd) => commitEnd >= end) - 4)
      .fill(0, start, end);
    for (const content of [...cuts, holed]) {
      const expected = { ...states.get(committed), dropped: content.length - committed };
      assert.deepEqual(await recovered(dir, content), expected, `cut at ${content.length}`);
    }
  }
});

Deno.test("damage in any record is refused by name, and the files stay as they are", async () => {
  await using dir = new Workdir();
  const refuses = async (journal, checkpoint, message) => {
    await assert.rejects(recovered(dir, journal, checkpoint), { exitCode: 12, message });
    assert.deepEqual([JOURNAL_NAME, CHECKPOINT_NAME].map((name) => dir.readBytes(name)), [
      journal,
      checkpoint,
    ]);
  };
  const placesIn = ({ start, end }) => [start, start + 3, start + 4, start + 8, end - 1];
  for (const record of RECORDS.slice(0, -1)) {
    const message = RegExp(`shop.1of1.journal: it is damaged at byte ${record.start}: `);
    for (const at of placesIn(record)) await refuses(flipped(JOURNAL, at), CHECKPOINT, message);
  }
  const { start, end } = RECORDS[3];
  const spliced = Uint8Array.of(...JOURNAL.slice(0, start), ...JOURNAL.slice(end));
  await refuses(spliced, CHECKPOINT, /a checksum is wrong; cut to \d+ bytes/);
  await refuses(JOURNAL.with(4, 2), CHECKPOINT, /it is of version 2/);
  await refuses(JOURNAL.slice(0, 0), CHECKPOINT, /does not begin as a journal does/);
  await refuses(JOURNAL.slice(0, 40), CHECKPOINT, /damaged at byte 8/);
  await refuses(JOURNAL, flipped(CHECKPOINT, 600), /checkpoint: it is damaged/);

  // The last change was reported as done, so a fault in its mark must not pass for a torn tail.
  const whole = await recovered(dir, JOURNAL);
  for (const at of placesIn(RECORDS.at(-1))) {
    assert.deepEqual(await recovered(dir, flipped(JOURNAL, at)), whole);
  }
});
