import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { prepared, withSales } from "./support.ts";

const queries = (cases) => cases.map(([query, ...rest]) => [`ess query '${query}'`, ...rest]);

Deno.test("the forms of query print what they always have", async () => {
  await using dir = await withSales();
  await checkOutputs(
    dir,
    queries([
      ["select * from sales:2014-09-02:*", '"ann",30,4', '"cid",7,1', '"bob",46,0.5'],
      ["select item from sales:*:* where price >= 2 and item<>7 limit 2", "30", "30"],
      ["select user from sales:*:* order by item desc limit 3", '"bob"', '"bob"', '"ann"'],
      ["SELECT COUNT(item) FROM sales:*:2014-09-02", '"row"', "4"],
      ["select count(distinct USER) from sales:*:*", '"row","k_user"', "5,3"],
      ['select count(*) from sales:*:* where PatCmp(user,"b*")', '"row"', "2"],
      [
        "select count(user),item from sales:*:* group by item",
        '"item","Count"',
        "7,2",
        "30,2",
        "46,1",
      ],
    ]),
  );
  await checkFailures(
    dir,
    queries([
      ["select usr from sales:*:*", 2, 'did you mean "user"'],
      ["select * from sale:*:*", 2, 'did you mean "sales"'],
    ]),
  );
});

Deno.test("a query reports a bad record and goes on, but prints no count of a damaged file", async () => {
  await using dir = await withSales();
  dir.write("logs/purchase_20140904.csv", "user,item,price\nann,1,1\nann,x,1\nann,2,1\n");
  dir.write(
    "logs/purchase_20140905.gz",
    dir.readBytes("logs/purchase_20140901.csv.gz").slice(0, -4),
  );
  await checkOutputs(dir, [
    [
      "ess query 'select item from sales:2014-09-04:2014-09-04' 2> errors; grep -o '04.csv line 3' errors",
      ...["1", "2", "04.csv line 3"],
    ],
    ["ess query 'select count(*) from sales:2014-09-05:*' 2>&- || echo $?", "12"],
    ["ess query --check 'select * from sales:*:*'"],
  ]);
});

Deno.test("any other SQL runs on the engine of q", async () => {
  await using dir = await withSales("ess category add views '*.tsv'");
  await checkOutputs(
    dir,
    queries([
      ["select sum(price), null from sales:2014-09-01 00:00:2014-09-02 12:00", "17,"],
      [
        "select page, max(s.price) from views join sales:*:* s using (user) group by 1",
        ...['"/a,b",4', '"/c",10'],
      ],
      ["select user from sales:*:* where 1 + price * 2 = 3", '"cid"'],
      ["select count(distinct user) from sales:*:* where item in (7)", '"row","k_user"', "2,2"],
      [
        "select count(*) from sales:*:* where item between 7 and 30 and user > char(98) group by item",
        ...['"item","Count"', "30,1", "7,1"],
      ],
    ]),
  );
  await checkFailures(
    dir,
    queries([
      ["select * from sales:*:* where prize > 1", 1, 'did you mean "price"'],
      ["select * from sales:2014", 2, "write Category:From:To"],
      ["delete from sales", 2, "can only read"],
    ]),
  );
});

Deno.test("|| joins strings where it has text on one side, and is otherwise or", async () => {
  await using dir = await withSales();
  const cases = [
    ["user || 'x' = 'cidx'", 1],
    ["user = 'c' || 'id'", 1],
    ["user||item = 'bob30'", 1],
    ["price > 0 and user || item = 'ann7'", 1],
    ["user = 'cid' || price = 10", 2],
    ["user == 'cid' || 'bob' == user", 3],
    ["user = 'cid' || item", 5],
  ];
  await checkOutputs(
    dir,
    cases.map(([where, count]) => [
      `ess query "select count(*) from sales:*:* where ${where}" | tail -1`,
      count,
    ]),
  );
});

Deno.test("a query warns of a file whose titles are in another order", async () => {
  await using dir = await withSales();
  dir.write("logs/purchase_20140904.csv", "user,price,item\ndan,100,5\n");
  dir.write("logs/purchase_20140905.csv", "who,item,cost\neve,100,5\n");
  const warning = "ess: logs/purchase_20140904.csv: warning: its column 3 is titled item, which " +
    "is read from column 2; give files with other columns a category of their own";
  await checkOutputs(
    dir,
    queries([
      ["select item from sales:2014-09-04:*", warning, "100", "100"],
      ["select sum(item) from sales:2014-09-04:*", warning, "200"],
    ]),
  );
});

Deno.test("a detected spec is read at its widest, and rows that fit no spec are counted", async () => {
  await using dir = await prepared(
    { "n_20240101.csv": "n,id\n1,9007199254740993\n2,1\n" },
    `ess category add found 'n_*'; ess category copy found given
    ess category change columnspec given 'I:n L:id'`,
  );
  dir.write("n_20240102.csv", "n,id\n-5,-1\n2.5,1\n07,1\n");
  dir.write("n_20240103.csv", "n,id\n9007199254740993,1\n");
  const leftOut = (rows, name) =>
    `ess: warning: the result leaves out ${rows} of ${name} that did not fit its columns; ` +
    `ess category change columnspec ${name} Spec sets others`;
  const ending = (query) => `ess query '${query}' 2>&1 | tail -2`;
  await checkOutputs(dir, [
    ...queries([
      ["select sum(n), max(id), max(n / 2) from found:*:2024-01-02", "7.5,9007199254740993,3"],
      ["select n from found:*:2024-01-02 order by n limit 4", "-5", "1", "2", "2.5"],
    ]),
    [ending("select sum(n) from given"), "10", leftOut("3 rows", "given")],
    [ending("select count(*) from found:*:*"), "5", leftOut("1 row", "found")],
  ]);
});

Deno.test("a query skips missing values, and reads prices by value where it computes", async () => {
  await using dir = await prepared(
    { "data/t-20240101.csv": "id,score,price\n1,10,$9\n2,NA,$100\n3,20,$20\n" },
    "ess category add t 'data/t-*'",
  );
  await checkOutputs(
    dir,
    queries([
      ["select avg(score), count(score), sum(price) from t", "15,2,129"],
      ["select id, price from t:*:* where id = 2", '2,"$100"'],
      ["select id from t:*:* order by price desc", "2", "3", "1"],
      ['select id from t:*:* where score == "NA"', "2"],
    ]),
  );
});

Deno.test("a query can name the derived columns of a log", async () => {
  const hit = (day, path) =>
    `192.0.2.1 - - [${day}/May/2015:10:00:00 +0000] "GET ${path} HTTP/1.1" 200 5\n`;
  await using dir = await prepared(
    { "data/web-20150517.log": hit(17, "/a?x=1") + hit(17, "/a") + hit(18, "/b") },
    "ess category add web 'data/web-*'",
  );
  await checkOutputs(
    dir,
    queries([
      ["select path, max(ts) from web group by 1", '"/a",1431856800', '"/b",1431943200'],
      ['select method from web:*:* where path == "/b"', '"GET"'],
      ["select status as path, count(*) from web group by path", "200,3"],
    ]),
  );
});
