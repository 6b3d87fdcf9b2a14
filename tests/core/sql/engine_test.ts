import { Engine } from "../../../core/sql/_engine.ts";
import { parseQuery } from "../../../core/sql/_query.ts";
import { fileTable, openFiles } from "../../../tools/aq_sql/file_table.ts";
import { assert } from "../../support/assert.ts";
import { Workdir } from "../../support/workdir.ts";

/** Runs a query on a table of `width` columns and 3,000 rows, and tells which columns it loaded. */
async function run(sql, width = 3) {
  const query = parseQuery(sql);
  const line = (cell) => `${Array.from({ length: width }, (_, column) => cell(column))}\n`;
  const lines = Array.from({ length: width > 3 ? 2 : 3000 }, (_, row) => line((at) => row + at));
  await using dir = new Workdir({ t: line((at) => `c${at}`) + lines.join("") });
  const table = fileTable(await openFiles("t", [`${dir.path}/t`], [], query), query, []);
  const engine = new Engine({ resolve: () => Promise.resolve(table), queries: [query] });
  try {
    const [{ wanted: loaded }] = await engine.bind(query);
    const result = await engine.run(query);
    return { loaded, columns: result.columns, rows: [...result.batches()].flat() };
  } finally {
    engine.close();
  }
}

Deno.test("only the named columns are loaded", async () => {
  assert.deepEqual(await run("select max(C2) as m, avg(c2) a, 'a' || char(0) z from t"), {
    loaded: [2],
    columns: ["m", "a", "z"],
    rows: [[3001n, 1501.5, "a\0"]],
  });
  assert.deepEqual((await run("select count(*) from t")).rows, [[3000n]]);
});

Deno.test("rows keep their order through every batch, at any width", async () => {
  const { rows } = await run("select c0 from t order by c0 desc");
  assert.deepEqual(rows.flat(), Array.from({ length: 3000 }, (_, at) => BigInt(2999 - at)));
  const wide = await run("select * from t", 2000);
  assert.deepEqual(wide.rows[1], Array.from({ length: 2000 }, (_, at) => BigInt(at + 1)));
});

Deno.test("a failure after some rows is an error, and not the end of the rows", async () => {
  await assert.rejects(run("select json(iif(c0 < 2000, 1, '{')) from t"), /malformed JSON/);
  await assert.rejects(run("select sqrt(2000 - c0) from t"), /sqrt: -1 is negative/);
  await assert.rejects(run("select stddev_pop(iif(c0, 'x', 1)) from t"), /"x" is not a number/);
});
