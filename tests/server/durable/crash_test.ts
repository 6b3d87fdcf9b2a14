/**
 * Random commands on a durable database, against the naive model, while servers and clients are killed.
 * `AQ_TEST_CRASHES=N` asks for N rounds on each pool.
 */
import { setTimeout } from "node:timers/promises";
import { assert } from "../../support/assert.ts";
import { printedBy } from "../../support/commands.ts";
import { seed as SEED } from "../../support/property.ts";
import { startServers } from "../../support/udb.ts";
import { Workdir } from "../../support/workdir.ts";
import { COLUMNS } from "../model/database.ts";
import { attempt, begin, checkResult, perform } from "../model/session.ts";
import { csvLine } from "../model/steps.ts";
import { crashAndRestart, kill } from "./support.ts";

/** The server's crash points, each with the most times that it may pass there first. */
const POINTS = { append: 14, synced: 3, committed: 3, checkpoint: 2, folded: 2, apply: 2 };
const FAULTS = [...Object.keys(POINTS), "any moment"];
const MOST_STEPS = 4;
const LOST_SERVER_CODES = [31, 32];
const TABLES = ["hit", "item", "profile"];
const DUMP = `for table in ${TABLES.join(" ")} var; do aq_udb -exp,asis db:$table -o,notitle -; done
  aq_udb -exp db -filt 'RowCount(profile)' -o,notitle -`;

/** What `DUMP` prints. */
function dumpOf(shards, keyColumns) {
  const entries = shards.flatMap(({ entries }) => [...entries.values()]);
  const rowsOf = (table) => (entry) =>
    [entry[table]].flat().map((row) =>
      csvLine([...keyColumns, ...COLUMNS[table]], { ...entry.key, ...row })
    );
  return [
    ...TABLES.flatMap((table) => entries.flatMap(rowsOf(table))),
    ...shards.map(({ variables }) => csvLine(COLUMNS.var, variables)),
    ...entries.filter(({ isSet }) => isSet).map(({ key }) => csvLine(keyColumns, key)),
  ].map((line) => `${line}\n`).join("");
}

/** Every way in which some servers have taken a step, and the others have not. */
function mixtures(before, after) {
  return Array.from(
    { length: 2 ** after.length },
    (_, bits) => after.map((shard, index) => bits >> index & 1 ? before[index] : shard),
  );
}

class Trial {
  /** The commands that a kill has cut off. */
  cutOff = 0;
  #tags = 0;

  constructor(dir, ports, steps) {
    Object.assign(this, { dir, ports, steps, random: steps.random });
  }

  /** A server dies by `fault`. Some rounds also kill a client, or the server again as it recovers. */
  async round(fault, number) {
    const { dir, random, steps } = this;
    const port = random.pick(this.ports);
    if (number % 4 === 0) await this.#killImportingClient();
    if (fault in POINTS) await this.#restart(port, `${fault}:${1 + random.below(POINTS[fault])}`);
    const doubt = await this.#runUntilFailure(fault, port);
    if (doubt !== undefined) this.cutOff++;
    if (number % 4 === 2) await this.#crashInRecovery(port);
    await this.#restart(port);

    const printed = await printedBy(dir, DUMP);
    const allowed = doubt === undefined ? [steps.shards] : mixtures(doubt.before, steps.shards);
    const found = allowed.find((shards) => dumpOf(shards, steps.keyColumns) === printed);
    assert.ok(found, `the data differs after "${fault}" in ${doubt?.step.command.join(" ")}`);
    if (doubt?.step.isTagged) await perform(dir, doubt.step);
    else steps.shards = found;
  }

  taggedImport(count = this.random.pick([1, 30, 1100]), ...choices) {
    const step = this.steps.import(count, ...choices);
    const command = step.command.with(-2, `${step.command.at(-2)},once=${this.#tags++}`);
    return { ...step, command, isTagged: true };
  }

  #nextStep(fault) {
    const { random, steps } = this;
    const tagged = () => this.taggedImport();
    const scan = () => steps.scan();
    // These fit in one batch. Of more, a server that lives may take only the first.
    const plain = () => steps.import(random.pick([5, 30]));
    const others = [plain, plain, scan, scan, scan, () => steps.order(), () => steps.clear()];
    return random.pick([tagged, tagged, tagged, ...fault === "apply" ? [] : others])();
  }

  /** Returns the step that failed, if one did, with the model as it was before. */
  async #runUntilFailure(fault, port) {
    const { dir, random, steps } = this;
    const count = fault in POINTS ? MOST_STEPS : 2;
    for (let left = count; left > 0; left--) {
      const before = steps.shards.map((shard) => shard.copy());
      const step = this.#nextStep(fault);
      const strikes = fault === "any moment" && left === 1;
      const killing = strikes && setTimeout(random.below(150)).then(() => kill(dir, port));
      const [result] = await Promise.all([attempt(dir, step), killing]);
      if (LOST_SERVER_CODES.includes(result.code)) return { step, before };
      checkResult(step, result);
    }
  }

  /** The client dies in its input or after it, and the same command is then run in full. */
  async #killImportingClient() {
    const { dir, random } = this;
    const step = this.taggedImport(2500, random.pick(["item", "profile"]));
    const [tool, ...args] = step.command;
    const client = dir.spawn(tool, args, { stdin: "piped" });
    const input = client.stdin.getWriter();
    const content = new TextEncoder().encode(step.stdin);
    const isWhole = random.below(2) === 0;
    await input.write(isWhole ? content : content.subarray(0, -1 - random.below(1000)));
    if (isWhole) await input.close();
    await Promise.race([client.status, setTimeout(random.below(100))]);
    try {
      client.kill("SIGKILL");
    } catch {
      // It was quicker.
    }
    await Promise.all([client.output(), input.abort()]);
    await perform(dir, step);
  }

  async #crashInRecovery(port) {
    const { dir, random } = this;
    await kill(dir, port);
    const env = { AQ_CRASH_AT: `replay:${1 + random.below(3)}` };
    await dir.bash(`udbd start ${port} udb && aq_udb -probe db`, { env });
  }

  #restart(port, crashPoint) {
    const args = ["-threads", this.random.pick(["1", "1", "1", "2"])];
    const env = { AQ_DEBUG: "parts", AQ_CRASH_AT: crashPoint };
    return crashAndRestart(this.dir, port, { args, env });
  }
}

for (const [serverCount, firstFault, usualRounds] of [[1, 3, 4], [3, 0, 3]]) {
  Deno.test(`what was reported as done outlasts kills, in a pool of ${serverCount}`, async () => {
    await using dir = new Workdir();
    const options = { args: ["udb", "-threads", "1"], env: { AQ_DEBUG: "parts" } };
    const pool = await startServers(dir, serverCount, {}, options);
    const steps = await begin(dir, pool, "db", SEED * 10 + serverCount, 60, "@Durable");
    const trial = new Trial(dir, pool.ports, steps);
    for (const table of TABLES) await perform(dir, trial.taggedImport(100, table, ""));
    const rounds = Number(Deno.env.get("AQ_TEST_CRASHES") ?? usualRounds);
    for (let round = 0; round < rounds; round++) {
      await trial.round(FAULTS[(firstFault + round) % FAULTS.length], round);
    }
    assert.ok(trial.cutOff > 0);
    assert.equal(await printedBy(dir, DUMP), dumpOf(steps.shards, steps.keyColumns));
  });
}
