/** Parquet output, read back by hyparquet. */
import { zstdDecompressSync } from "node:zlib";
import { parquetMetadata, parquetReadObjects } from "hyparquet";
import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs, printedBy, runSilently } from "../../support/commands.ts";
import { startServers } from "../../support/udb.ts";
import { Workdir } from "../../support/workdir.ts";

const GROUP_ROWS = 122_880;
const compressors = { ZSTD: (input) => new Uint8Array(zstdDecompressSync(input)) };

function rowsIn(dir, name, options = {}) {
  const file = dir.readBytes(name).slice().buffer;
  return parquetReadObjects({ file, compressors, ...options });
}

function metadataOf(dir, name) {
  return parquetMetadata(dir.readBytes(name).slice().buffer);
}

/** For each column of a row group, its NULLs and its bounds. */
function statisticsOf({ columns }) {
  return columns.map(({ meta_data: { statistics } }) => {
    return [Number(statistics.null_count), statistics.min_value, statistics.max_value];
  });
}

Deno.test("Parquet keeps the extremes of each type, and repairs text", async () => {
  await using dir = new Workdir();
  const long = "é".repeat(40);
  const printed = await printedBy(
    dir,
    `printf '%b\\n' '${long},0,18446744073709551615,-9223372036854775808,4294967295,-2147483648,::1' \\
      ',inf,1,9223372036854775807,0,2147483647,10.0.0.1' 'a\\xffb,0.1,9007199254740993,-5,7,-1,' |
    aq_pp -d s:s f:f l:l ls:ls i:i is:is ip:ip -o all.parquet`,
  );
  assert.match(printed, /^aq_pp: column s has bytes that are not UTF-8.*enc=\n$/);
  assert.deepEqual((await rowsIn(dir, "all.parquet")).map(Object.values), [
    [long, 0, 2n ** 64n - 1n, -(2n ** 63n), 2 ** 32 - 1, -(2 ** 31), "::1"],
    ["", Infinity, 1n, 2n ** 63n - 1n, 0, 2 ** 31 - 1, "10.0.0.1"],
    ["a\ufffdb", 0.1, 2n ** 53n + 1n, -5n, 7, -1, "0.0.0.0"],
  ]);
  assert.deepEqual(statisticsOf(metadataOf(dir, "all.parquet").row_groups[0]), [
    [0, "", `${"é".repeat(31)}ê`],
    [0, -0, Infinity],
    [0, 1n, 2n ** 64n - 1n],
    [0, -(2n ** 63n), 2n ** 63n - 1n],
    [0, 0, 2 ** 32 - 1],
    [0, -(2 ** 31), 2 ** 31 - 1],
    [0, "0.0.0.0", "::1"],
  ]);
});

Deno.test("every tool writes Parquet, with NULL for a missing value", async () => {
  await using dir = new Workdir({ "in.csv": "k,t,v\nb,1,NA\na,2,1.5\n", old: "old" });
  await startServers(dir, 1, { db: "@Table:t\ns,pkey:k\ni:t" });
  const [b, a] = [{ k: "b", t: 1, v: null }, { k: "a", t: 2, v: 1.5 }];
  const cases = [
    ["aq_pp -f in.csv -o,parquet old", "old", [b, a]],
    ["aq_cat -f in.csv -o cat.PARQUET", "cat.PARQUET", [b, a]],
    ["aq_ord -f in.csv -sort k -o,parquet - >ord", "ord", [a, b]],
    ["aq_cnt -f in.csv -kX cnt.parquet - v", "cnt.parquet", [{ v: null, Count: 1 }, {
      v: 1.5,
      Count: 1,
    }]],
    ["aq_pp -d s:k -o none.parquet.gz; gunzip none.parquet.gz", "none.parquet", []],
    [
      "aq_pp -f,+1 in.csv -d s:k i:t -imp db:t; aq_udb -exp db:t -o udb.parquet -c k",
      "udb.parquet",
      [{ k: "b" }, { k: "a" }],
    ],
  ];
  await Promise.all(cases.map(async ([command, name, expected]) => {
    await runSilently(dir, command);
    const text = (rows) => JSON.stringify(rows, (_, x) => typeof x === "bigint" ? Number(x) : x);
    assert.equal(text(await rowsIn(dir, name)), text(expected), command);
  }));
});

Deno.test("row groups are the same on any thread, with dictionaries where values repeat", async () => {
  await using dir = new Workdir();
  const count = 4 * GROUP_ROWS + 5;
  await runSilently(
    dir,
    `seq 0 ${
      count - 1
    } | awk '{ print "id-" $1 ",k" $1 % 300 "," ($1 % 100 < 30 ? "" : $1 % 7 == 0) }' >in
    aq_pp -f,null in -d s:id s:k f:v -threads 1 -o one.parquet
    AQ_BLOCK_SIZE=99999 aq_pp -f,null in -d s:id s:k f:v -threads 3 -o many.parquet
    cmp one.parquet many.parquet`,
  );
  const groups = metadataOf(dir, "many.parquet").row_groups;
  assert.deepEqual(groups.map(({ num_rows }) => Number(num_rows)), [
    ...Array(4).fill(GROUP_ROWS),
    5,
  ]);
  assert.deepEqual(
    groups[3].columns.map(({ meta_data }) => meta_data.encodings.includes("RLE_DICTIONARY")),
    [false, true, true],
  );
  assert.deepEqual(statisticsOf(groups[0]), [[0, "id-0", "id-99999"], [0, "k0", "k99"], [
    36870,
    -0,
    1,
  ]]);
  const rowStart = 3 * GROUP_ROWS;
  const rows = await rowsIn(dir, "many.parquet", { rowStart });
  assert.equal(rows.length, count - rowStart);
  const wrong = rows.find(({ id, k, v }, index) => {
    const n = rowStart + index;
    return id !== `id-${n}` || k !== `k${n % 300}` || v !== (n % 100 < 30 ? null : +(n % 7 === 0));
  });
  assert.equal(wrong, undefined);
});

Deno.test("what Parquet cannot do is refused, and a failure leaves no file", async () => {
  await using dir = new Workdir({ "old.parquet": "old", in: "1\nx\n" });
  await checkFailures(dir, [
    ["aq_pp -d i:n -o,app old.parquet", 2, "parquet output cannot be appended"],
    ["aq_pp -d i:n -o a.parquet -c n+%x", 2, "a print format has no meaning in Parquet"],
    ["aq_pp -d i:n -o a.parquet -c n n", 2, 'two columns called "n"'],
    ["aq_pp -d i:n -var s:o a.parquet -o,fvar o", 2, "fvar cannot write parquet"],
    ["aq_pp -d i:n -var i:v 0 -o b.parquet -ovar b.parquet", 2, "cannot share its destination"],
    ["aq_pp -f in -d i:n -o c.parquet -o old.parquet", 13, "in line 2"],
  ]);
  await checkOutputs(dir, [["ls; cat old.parquet; echo", "in", "old.parquet", "old"]]);
});

Deno.test("a name gives way to an attribute, and .json only warns", async () => {
  await using dir = new Workdir({ in: "1\n" });
  const warning = "gets CSV, whatever its name; add the attribute jsn, or csv to keep it so";
  await checkOutputs(dir, [
    ["aq_pp -f in -d i:n -o a.jsonl; cat a.jsonl", `aq_pp: a.jsonl ${warning}`, '"n"', "1"],
    ["aq_pp -f in -d i:n -o,csv b.json -o,tsv b.parquet; cat b.*", '"n"', "1", "n", "1"],
    ["aq_cat -f in -o c.json; cat c.json", "1"],
  ]);
});
