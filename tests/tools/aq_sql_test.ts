import { assert } from "../support/assert.ts";
import { startServers } from "../support/udb.ts";
import { Workdir } from "../support/workdir.ts";

const COUNT = 3000;
const ROWS = Array.from({ length: COUNT }, (_, id) => ({
  id,
  user: `u${id * 7 % 50}`,
  n: id * 13 % 21 - 5,
  price: id * 11 % 40 / 4,
  tag: ["a", "B", "", "é"][id * id % 7 % 4],
}));
const TITLES = Object.keys(ROWS[0]).join();
const csvOf = (rows) => `${TITLES}\n${rows.map((row) => `${Object.values(row)}\n`).join("")}`;

/** Each gives two columns. The first keys and the sort keys have many ties. */
const PARTS = [
  "select user, count(*) || ' ' || sum(n) || ' ' || avg(price) from T where n > -2 and tag != 'a' group by 1",
  "select tag, count(distinct user) || ' ' || median(price) || ' ' || min(n) from T group by 1",
  "select count(*), sum(n) from T where n > 99",
  "select distinct user, tag from T where price <= 2.5",
  "select id, user from T where tag < 'b' order by n desc limit 200",
  "select id, price from T where not n between -4 and 2.5 limit 5 offset 1200",
  "select n, max(price) from T where user >= 'u3' group by 1",
];

/** One query of all the parts. A table that is named twice is not pushed down, so each has its own name. */
function queryOn(tableFor) {
  return PARTS.map((part, at) => `select * from (${part.replace(" T ", ` ${tableFor(at)} `)})`)
    .join(" union all ");
}

/** `script` runs a query with `-verb`. */
async function assertSame(dir, script, tables, sql) {
  const env = { AQ_BLOCK_SIZE: "256", AQ_THREADS: "3", SQL: sql };
  const [pushed, plain] = await Promise.all([
    dir.bash(script, { env }),
    dir.bash(script, { env: { SQL: sql, AQ_DEBUG: "nopushdown" } }),
  ]);
  assert.equal(plain.code, 0, plain.stderr);
  assert.equal(pushed.code, 0, pushed.stderr);
  assert.equal(pushed.stdout, plain.stdout, script);
  assert.equal(pushed.stderr.match(/pushed down/g)?.length, tables, pushed.stderr);
}

Deno.test("the push-down changes no answer on threads, in any format, or on a pipe", async () => {
  await using dir = new Workdir({
    "a.csv": csvOf(ROWS),
    "a.jsonl": ROWS.map((row) => `${JSON.stringify(row)}\n`).join(""),
    "parts/1.csv": csvOf(ROWS.slice(0, 900)),
    "parts/2.csv": "",
    "parts/3.csv": csvOf(ROWS.slice(900)),
  });
  await dir.bash("aq_pp -f a.csv -o a.parquet");
  const sources = ["-", "a.parquet", "parts/*.csv", "a.jsonl", "a.csv", "./a.csv", "./parts/*.csv"];
  const script = `cat a.csv | aq_sql "$SQL" -verb`;
  await assertSame(dir, script, PARTS.length, queryOn((at) => sources[at]));
});

Deno.test("the push-down changes no answer in a pool of Udb servers", async () => {
  await using dir = new Workdir({ "a.csv": `${csvOf(ROWS)}${COUNT},u0,0,nan,B\n` });
  const tables = PARTS.map((_, at) => `@Table:t${at}\ni:id s,pkey:user is:n f:price s:tag`);
  await startServers(dir, 3, { db: tables.join("\n") });
  // Only the last table lacks the nan, and so has floats that the servers may aggregate.
  const imports = PARTS.map((_, at) =>
    `${at === PARTS.length - 1 ? `-filt 'id < ${COUNT}'` : ""} -imp db:t${at}`
  ).join(" ");
  assert.equal(
    (await dir.bash(`aq_pp -f,+1 a.csv -d i:id s:user is:n f:price s:tag ${imports}`)).code,
    0,
  );
  await assertSame(dir, `aq_sql "$SQL" -verb`, PARTS.length, queryOn((at) => `db:t${at}`));

  const sql = `select count(*) from db:t0 where user in (select user from t1 where id == 1) &&
    (tag == "n" || !(n < 14)) group by user n`;
  const expected = Map.groupBy(
    ROWS.filter(({ user, n }) => user === "u7" && n >= 14),
    ({ n }) => n,
  );
  const { stdout, stderr } = await dir.run("udbsql", ["-v", sql]);
  const lines = [14, 15].map((n) => `"u7",${n},${expected.get(n).length}\n`);
  assert.equal(stdout, `"user","n","count(*)"\n${lines.join("")}`);
  assert.match(stderr, /^aq_udb -exp db:t1 -filt 'id == 1' -c /m);
});

const LOG = ["01/Mar/2024:09:00:00", "02/Mar/2024:10:00:00"]
  .map((time) => `10.0.0.1 - - [${time} +0000] "GET /a?b HTTP/1.1" 200 5\n`).join("");

/** A query with its options, and its last line of output or a pattern for its message. */
const CASES = [
  [
    "select day, date(ts) from (select * from a.log) where ts > '2024-03-02'",
    '"2024-03-02","2024-03-02"',
  ],
  [
    "select * from days.csv full join a.log using (day) where note is null",
    /^"2024-03-02",,"10\.0\.0\.1",.*,5$/,
  ],
  ["select max(l.late) from late.jsonl l join days.csv d on l.id > 0", "7"],
  [
    "select null as a union all select '' union all select 'x' order by 1 desc",
    '{"a":null}',
    "-o,jsn",
    "-",
  ],
  ['select * from days.csv where note = "first"', /no column "first"; .* single quotes: 'first'$/],
  ["select ts::text from a.log", /write cast\(x as int\)$/],
];

Deno.test("aq_sql has derived columns, late keys and NULL text, and names remedies", async () => {
  await using dir = new Workdir({
    "a.log": LOG,
    "days.csv": "day,note\n2024-03-01,first\n",
    "late.jsonl": `${'{"id":1}\n'.repeat(70_000)}{"id":2,"late":7}\n${'{"id":1}\n'.repeat(5000)}`,
  });
  await Promise.all(CASES.map(async ([sql, expected, ...options]) => {
    const { stdout, stderr } = await dir.run("aq_sql", [sql, ...options]);
    const last = (stdout || stderr).trimEnd().split("\n").at(-1);
    (typeof expected === "string" ? assert.equal : assert.match)(last, expected);
  }));
});
