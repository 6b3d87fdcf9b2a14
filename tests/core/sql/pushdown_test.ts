import { LOG_FUNCTIONS } from "../../../core/sql/log_functions.ts";
import { Engine, parseQuery } from "../../../core/sql/mod.ts";
import { openTables } from "../../../tools/aq_sql/tables.ts";
import { readDefaults } from "../../../tools/q/defaults.ts";
import { parseCommandLine } from "../../../tools/q/flags.ts";
import { planOf } from "../../../tools/q/plan.ts";
import { findTable } from "../../../tools/q/tables.ts";
import { assert } from "../../support/assert.ts";
import { seed } from "../../support/property.ts";
import { Workdir } from "../../support/workdir.ts";
import { fileOf, generatorOf, queryOf } from "./queries.ts";

const RUNS = Number(Deno.env.get("AQ_TEST_RUNS") ?? 60);

const READINGS = {
  async q() {
    const { choices, queries } = parseCommandLine(["-H", "-d", ",", "select 1"], readDefaults());
    const { input } = await planOf(choices, queries);
    return { resolve: (name) => findTable(name, input) };
  },
  async aq_sql(query) {
    const { tables } = await openTables({ query, reading: [] });
    return { resolve: (name) => Promise.resolve(tables.get(name)), functions: LOG_FUNCTIONS };
  },
};

/** The titles and rows, with reals cut to 12 digits, or else the message. */
async function outcomeOf(sql, reading, options) {
  const query = parseQuery(sql);
  const engine = new Engine({ ...await reading(query), ...options, queries: [query], threads: 1 });
  const shown = (value) => typeof value === "number" ? `${value.toPrecision(12)}` : value;
  try {
    const result = await engine.run(query);
    return [result.columns, ...[...result.batches()].flat().map((row) => row.map(shown))];
  } catch (error) {
    return error.message;
  } finally {
    engine.close();
  }
}

for (const [tool, reading] of Object.entries(READINGS)) {
  Deno.test(`${tool} gives the same with the push-down as without`, async () => {
    const random = generatorOf(seed);
    const isOdd = tool === "q";
    await using dir = new Workdir({ a: fileOf(random, 1300, isOdd), b: fileOf(random, 12, isOdd) });
    const tables = ["a", "b"].map((name) => `${dir.path}/${name}`);
    let pushed = 0;
    for (let run = 0; run < RUNS; run++) {
      const sql = queryOf(random, tables, isOdd ? [] : ["median", "stddev_pop"]);
      const expected = await outcomeOf(sql, reading, { pushesDown: false });
      const actual = await outcomeOf(sql, reading, { onPushdown: () => pushed++ });
      assert.deepEqual({ sql, rows: actual }, { sql, rows: expected });
    }
    assert.ok(pushed > RUNS / 2, `only ${pushed} queries were pushed down`);
  });
}
