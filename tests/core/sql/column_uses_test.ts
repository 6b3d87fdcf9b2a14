import { columnUses, rangedTokens } from "../../../core/sql/syntax.ts";
import { assert } from "../../support/assert.ts";

/** Each query, and what it does with the column `n`. A star stands for `m` and `n`. */
const CASES = [
  ["select max(t.N), sum(distinct [n]) from t", "aggregate"],
  ["select sum(coalesce(n, 0))", "aggregate"],
  ["select avg(case when m then n end)", "aggregate"],
  ["select count(n), max(length(n)), max(cast(n as int)), sum(n is null)", ""],
  ["select 'sum(n)', n || '1' > 2 /* n + 1 */ -- order by n", ""],
  ["select n, * from t where n = 'x' or n > '$5' or n < \"$9\" or n = m", ""],
  [String.raw`select n from t:*:* where m == "\" + n"`, ""],
  ["select 1 where n >= -1.5", "comparison"],
  ["select 1 where .5 < n", "comparison"],
  ["select 1 where n not between '1' and '2'", "comparison"],
  ["select 1 where 2.5 == n", "equality"],
  ["select m * n, round(n, 1)", "arithmetic"],
  ["select m from t order by length(m), n desc", "sort"],
  ["select m, n x from t order by x", "sort"],
  ["select max(m, 1), t.n as x from t order by 2", "sort"],
  ["select t.* from (select 1 from u) t order by 2 limit 1", "sort"],
  ["select rank() over (order by n)", "sort"],
  ["select cast(n as int) n from t order by n, 1", ""],
  ["select m from t order by m limit n", ""],
];

Deno.test("the uses of a column come from the tokens of a query", () => {
  for (const [sql, expected] of CASES) {
    const uses = columnUses(sql, rangedTokens(sql), ["m", "N"]).get("n") ?? [];
    assert.deepEqual([sql, [...uses].join()], [sql, expected]);
  }
});
