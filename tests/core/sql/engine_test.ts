import { Input } from "../../../core/formats/mod.ts";
import { Engine } from "../../../core/sql/_engine.ts";
import { parseQuery } from "../../../core/sql/_query.ts";
import { assert } from "../../support/assert.ts";
import { planText } from "../profile/support.ts";

/** Runs a query on a table of `width` columns and 3,000 rows, and tells which columns it loaded. */
async function run(sql, width = 3) {
  const query = parseQuery(sql);
  const columns = Array.from({ length: width }, (_, at) => ({ name: `c${at}`, type: "int" }));
  const count = width > 3 ? 2 : 3000;
  let loaded;
  const lineOf = (_, row) => `${columns.map((_, column) => row + column)}\n`;
  const text = Array.from({ length: count }, lineOf).join("");
  const fields = columns.map(({ name }) => ({ name, type: "S" }));
  const load = async (loader) => {
    loaded = loader.wanted;
    await loader.take(await Input.prepare([planText(text, ["csv"], fields)]));
  };
  const resolve = (name) => Promise.resolve({ name, label: name, columns, load });
  const engine = new Engine({ resolve, queries: [query] });
  try {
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
