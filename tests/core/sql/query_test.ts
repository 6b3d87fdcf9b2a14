import { parseQuery, withTableNames } from "../../../core/sql/_query.ts";
import { assert } from "../../support/assert.ts";

Deno.test("the tables of a query", () => {
  for (
    const [sql, ...tables] of [
      ["select * from a.csv;", "a.csv"],
      ["select 1 from a x, ./b-1.gz as y, - z where f(1, 2) order by 1, 2", "a", "./b-1.gz", "-"],
      [
        "select 1 from a left join /x/*.log on (p, q) = (1, 2), c using (k, l)",
        "a",
        "/x/*.log",
        "c",
      ],
      ["select 1 from (select p, q from a) s, (b join c), (values (1), (2))", "a", "b", "c"],
      ["select 'from a', \"from\", t.`join` -- from b\n /* join c */ from /* d */ e", "e"],
      [
        `select 1 from 'a b''s.csv' join "c,d" join [e f] join [gh].csv`,
        "a b's.csv",
        "c,d",
        "e f",
        "[gh].csv",
      ],
      ["with recursive t(n) as (select 1 from a), U as (select 2) select * from T, u, b", "a", "b"],
      ["select p is not distinct from q, sum(r) over w from a window w as (), v as ()", "a"],
      ["select with, window from a window, b", "a", "b"],
      ["select value from a, json_each(a.tags, '$') j, b", "a", "b"],
      ["select 1 from a union select 1, 2 from app.db:::t limit 1, 2", "a", "app.db:::t"],
    ]
  ) assert.deepEqual([sql, ...parseQuery(sql).tables.map(({ text }) => text)], [sql, ...tables]);
});

Deno.test("a star that stands for columns, or NATURAL, needs them all", () => {
  for (
    const start of ["*", "distinct *", "p, *", "t.*", "1 from b natural join c union select 1"]
  ) {
    assert.equal(parseQuery(`select ${start} from a`).names, undefined, start);
  }
  const { names } = parseQuery("select count(*), P * `q r` from a* join b using (K)");
  assert.ok(["p", "q r", "k"].every((name) => names.has(name)));
});

Deno.test("only the names of tables are rewritten", () => {
  const query = parseQuery("select 'a' from a join 'b c' x on a = 1; -- end");
  assert.equal(withTableNames(query, ["A", "B"]), "select 'a' from A join B x on a = 1");
});
