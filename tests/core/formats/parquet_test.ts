/** Reading Parquet. tests/fixtures/parquet/fixtures.sql tells how the files were made. */
import { readdirSync } from "node:fs";
import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs, printedBy, sameOnThreads } from "../../support/commands.ts";
import { Store } from "../../support/s3.ts";
import { Workdir } from "../../support/workdir.ts";

const FOLDER = new URL("../../fixtures/parquet/", import.meta.url);
const FILES = Object.fromEntries(
  readdirSync(FOLDER).map((name) => [name, Deno.readFileSync(new URL(name, FOLDER))]),
);

/** The first lines of the table `rows`. */
function rows(count) {
  return Array.from({ length: count }, (_, id) => {
    const list = ["", '"[]"', '"[0]"', '"[0,1]"'][id % 4];
    return `${id},${0 - id * 7919},"k${id % 7}",${id % 5 ? id / 4 : ""},"n${id}",${list}`;
  });
}

Deno.test("Parquet gives each type, codec and writer its values", async () => {
  await using dir = new Workdir(FILES);
  const alike = ["snappy", "gzip", "lz4", "brotli", "empty", "polars", "clickhouse"];
  await checkOutputs(dir, [
    [
      "aq_cat -f types.parquet",
      '"id","ok","low","high","u32","f32","price","long","day","stamp","instant","clock","uuid",' +
      '"the_text","place_city","place_at_x","list","map"',
      '1,"true",-9223372036854775807,18446744073709551615,4294967295,0.5,-12.25,' +
      '"12345678901234567890.125","1969-12-31","1969-12-31 23:59:59.25",' +
      '"2024-03-03 08:00:00+00:00","01:02:03.5","00112233-4455-6677-8899-aabbccddeeff","é ""q""",' +
      '"Oslo",1,"[{""k"":9007199254740993,""v"":[1.5,null]},null]","{""1"":""a"",""2"":null}"',
      "2,,,,,,,,,,,,,,,,,",
      '3,"false",7,0,0,-2,0.5,"9.500","2024-02-29","2024-02-29 00:00:00",' +
      '"1900-01-01 00:00:00.000001+00:00","00:00:00",,,,,"[]","{}"',
    ],
    [
      `aq_pp -f ${alike.map((name) => `${name}.parquet`).join(" ")} -notitle`,
      ...Array(5).fill(rows(60)).flat(),
      // ClickHouse has no null array.
      ...rows(60).map((row) => row.replace(/,$/, ',"[]"')),
    ],
    ["aq_ord -f types.parquet -sort long -c id -notitle", "3", "1", "2"],
  ]);
});

Deno.test("Parquet is matched to -d and to other files, in pipes, joins and ess", async () => {
  await using dir = new Workdir({ ...FILES, "ids.csv": "id\n3\n" });
  await checkOutputs(dir, [
    [
      "mkdir tmp; gzip < types.parquet | TMPDIR=tmp aq_pp -d s:price f:id -notitle; ls tmp",
      ...['"-12.25",1', ",2", '"0.50",3'],
    ],
    ["aq_pp -f,parquet,+59 snappy.parquet -d i:n X s:k X X X -notitle", '59,"k3"'],
    ["aq_pp -f ids.csv -cmb types.parquet ls,key:id s:day -notitle", '3,"2024-02-29"'],
    ["loginf -f groups.parquet -o_pp_col - | head -1", "LS:id"],
    [
      "mkdir logs; cp groups.parquet logs/a_2024-01-01; cp lz4.parquet logs/a_2024-01-02\n" +
      "{ ess select logs; ess category add a 'a_*'; } &> /dev/null; ess summary a columnspec\n" +
      "ess query 'select count(share), max(id) from a:*:*'",
      "LS:id LS:step S:key F:share S:name S:list",
      "4048,4999",
    ],
    [
      "aq_pp -f,eok empty.parquet other.parquet -c id key",
      '"id","key"',
      "aq_pp: other.parquet: warning: column extra is not in the first input, and is left out",
      "aq_pp: other.parquet: warning: it has no column step, name, list, which is left empty or zero",
      'aq_pp: other.parquet record 1: column id (LS): "2.5" is not a whole number; use type F',
    ],
  ]);
});

Deno.test("threads share the row groups of Parquet, and their parts", async () => {
  await using dir = new Workdir(FILES);
  const { stdout } = await sameOnThreads(
    dir,
    "aq_pp -f,parquet,+3 $(yes groups.parquet | head -4) -notitle; aq_cnt -f groups.parquet -by key",
    512,
  );
  const counts = [0, 1, 2, 3, 4, 5, 6].map((key) => `"k${key}",${key < 2 ? 715 : 714}`);
  const lines = [...Array(4).fill(rows(5000).slice(3)).flat(), '"key","Count"', ...counts];
  assert.ok(stdout === `${lines.join("\n")}\n`);
});

Deno.test("Parquet that is damaged or cannot be read is refused, with the cause", async () => {
  const spoiled = FILES["snappy.parquet"].slice().fill(0xff, 30, 60);
  await using dir = new Workdir({ ...FILES, spoiled });
  await checkFailures(dir, [
    ["head -c -1 gzip.parquet | aq_pp", 12, "standard input: it is cut short"],
    ["aq_pp -f,eok spoiled", 12, "spoiled: column id: the Parquet data is damaged: a page is not"],
    ["cat lz4.parquet lz4.parquet | aq_pp", 12, "several Parquet files joined end to end"],
    ["aq_pp -f other.parquet", 13, "column extra: the VARIANT type is not supported"],
    ["aq_pp -f lz4.parquet -d s:kye", 13, "it has no column kye; in -d, name some of its own (id,"],
    ["aq_pp -f,+1 lz4.parquet -d s:key", 13, "use -f,parquet, and skip no line of titles"],
  ]);
  await checkOutputs(dir, [["aq_pp -f spoiled -c key -notitle | tail -1", '"k3"']]);
});

Deno.test("Parquet on S3 is read by range, and only its used columns", async () => {
  await using store = await Store.with({ "a.parquet": FILES["groups.parquet"] });
  await using dir = store.workdir();
  assert.equal(
    await printedBy(dir, "aq_cnt -f s3://data/a.parquet -by UNIQ:key"),
    '"Count","key.uniq"\n5000,7\n',
  );
  // The first request finds the format, and the second the footer.
  const sizes = store.requests.slice(2).map(({ headers }) => {
    const [start, end] = headers.range.match(/\d+/g);
    return end - start;
  });
  assert.equal(sizes.length, 3);
  assert.ok(sizes.every((size) => size < 500), `${sizes}`);
});
