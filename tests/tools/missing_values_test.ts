import { assert } from "../support/assert.ts";
import { checkFailures, checkOutputs } from "../support/commands.ts";
import { fc, seed } from "../support/property.ts";
import { Workdir } from "../support/workdir.ts";

const MARKERS = ["", "-", "NA", "N/A", "n/a", "#N/A", "NULL", "null", "\\N"];
const FILES = {
  "s.csv": "id,score\n1,10\n2,NA\n3,0\n",
  "names.csv": "0,zero\n,none\n",
  "tags.csv": "2,a\n2,b\n",
  "price.csv": 'id,price\n1,$230.05\n2,($5.00)\n3,"$1,200.00"\n4,\n',
  "quoted.json": '{"n":"90"}\n{"n":"12000"}\n{"n":"8"}\n',
  "ids.csv": "id\n4\n",
};
const ZERO_WARNING =
  "aq_pp: warning: column score has missing values, which count as 0 here; drop them with " +
  "-filt '!IsNull(score)', or choose their value with IfNull(score, 0)";

Deno.test("a missing value stays missing through rules, joins and streams", async () => {
  await using dir = new Workdir(FILES);
  const scores = "aq_pp -notitle -f s.csv";
  await checkOutputs(dir, [
    [`${scores} -filt 'id > 1' -c id score+%5.1f`, "2,", "3,  0.0"],
    [`${scores} -o,aq - | aq_pp -filt 'id == 2' -o,jsn -`, '{"id":2,"score":null}'],
    [`${scores} -o,bin - | aq_pp -f,bin - -d ls:a ls:b -notitle -filt 'IsNull(b)'`, "2,"],
    [`${scores} -filt 'score < 5' -c id 2>&1 >/dev/null`, ZERO_WARNING],
    [`${scores} -filt '!IsNull(score) && score < 5'`, "3,0"],
    [`${scores} -eval score 'IfNull(score, 7)' -c score`, "10", "7", "0"],
    [`${scores} -cmb,null,req names.csv is:score s:name`, '2,,"none"', '3,0,"zero"'],
    [`${scores} -cmb,all,req tags.csv ls:id s:tag`, '2,,"a"', '2,,"b"'],
    ["aq_pp -notitle -f ids.csv -eval id 2 -cmb,+1,null s.csv ls:id f:score", "2,"],
    ["aq_pp -notitle -f,qui s.csv ids.csv -filt 'id == 4'", "4,"],
    ["aq_pp -notitle -f names.csv -d i:n X", "0", "0"],
    ["printf '1,-999\\n2,\\n' | aq_pp -notitle -f,null=-999 - -d i:a f:b", "1,", "2,"],
    ["printf 'n,land\\n1,NA\\n2,US\\n' | aq_pp -notitle -c land", '"NA"', '"US"'],
    [`echo '{"a":1,"b":2}{"a":null}' | sed 's/}{/}\\n{/' | aq_pp -notitle`, "1,2", ","],
  ]);
  await checkFailures(dir, [
    ["printf 't,k\\n1,a\\nNA,b\\n' | aq_sess -t t -k k -tout 5", 13, "the time is missing"],
    ["printf 'a,b\\n1,9222930537510620737\\n' | aq_pp", 13, "stands for a missing value"],
  ]);
});

Deno.test("only a stream with a missing value has version 2", async () => {
  const fixture = new URL("../fixtures/formats/version2.aq", import.meta.url);
  await using dir = new Workdir({ ...FILES, "old.aq": Deno.readFileSync(fixture) });
  await checkOutputs(dir, [
    ["aq_pp -notitle -f old.aq", "1,10", "2,", "3,0"],
    ["aq_pp -f s.csv -o,aq - | cmp - old.aq"],
    ["aq_pp -f s.csv -filt 'id != 2' -o,aq - | LC_ALL=C grep -aoP '\\x89AQ\\xff' | wc -l", "1"],
  ]);
});

Deno.test("the command's use of a column decides between text and numbers", async () => {
  await using dir = new Workdir(FILES);
  await checkOutputs(dir, [
    [`aq_pp -notitle -f s.csv -filt 'score != "0"' -c score`, '"10"', '"NA"'],
    ["aq_pp -notitle -f price.csv -filt 'id == 3'", '3,"$1,200.00"'],
    ["aq_pp -notitle -f price.csv -filt '!IsNull(price) && price < 0'", "2,-5"],
    ["aq_ord -notitle -f price.csv -sort price -c id", "2", "1", "3", "4"],
    ["aq_ord -notitle -f price.csv -sort,dec price -c id -blk 1 b", "3", "1", "2", "4"],
    ["aq_ord -notitle -f quoted.json -sort n", '"8"', '"90"', '"12000"'],
    ["aq_cnt -f quoted.json -kX,notitle - - STATS:n | cut -d, -f2", "12098"],
    ["printf 'a,p\\nx,9%%\\ny,\u200b1%%\\n' | aq_cnt -kX,notitle - - STATS:p", "2,10,5,4,1,9"],
    ["printf '€ 1.234,50\\n' | aq_pp -notitle -f,tsv - -d f,symbols,grouping=.:p", "1234.5"],
    [
      `printf 'a,b\\nNA,$1\\n2,$5\\n' | aq_pp -notitle -filt 'a != "NA" && b > 1'`,
      '"2",5',
    ],
  ]);
  await checkFailures(dir, [
    [
      "printf 'a,p\\nx,$1\\ny,€2\\n' | aq_cnt -f,qui - -kX - - STATS:p",
      2,
      "needs a numeric column",
    ],
  ]);
});

Deno.test("statistics, their merges and sorts agree with a model that skips missing values", async () => {
  const value = fc.oneof(fc.integer({ min: 1, max: 99 }), fc.constantFrom(...MARKERS));
  const sample = await fc.sample(fc.tuple(fc.integer({ min: 0, max: 5 }), value), {
    seed,
    numRuns: 6000,
  });
  const rows = [...sample, [6, "NA"]];
  const text = (part) => `key,value\n${part.map((row) => `${row}\n`).join("")}`;
  await using dir = new Workdir({
    "all.csv": text(rows),
    "a.csv": text(rows.slice(0, 100)),
    "b.csv": text(rows.slice(100)),
  });
  const isPresent = ([, value]) => typeof value === "number";
  const expected = [...Map.groupBy(rows, ([key]) => key)].map(([key, group]) => {
    const values = group.filter(isPresent).map(([, value]) => value);
    if (values.length === 0) return [key, group.length, ...Array(5).fill(NaN)];
    const sum = values.reduce((sum, value) => sum + value);
    const mean = sum / values.length;
    const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
    const spread = Math.sqrt(squares / values.length);
    return [key, group.length, sum, mean, spread, Math.min(...values), Math.max(...values)];
  });
  const rounded = (table) => table.map((row) => row.map((cell) => parseFloat(cell).toFixed(8)));
  const cellsOf = ({ stdout }) => stdout.trimEnd().split("\n").map((line) => line.split(","));
  const count = (file, output) => `aq_cnt -f ${file} -kX,${output} - key STATS:value`;
  for (
    const result of await Promise.all([
      dir.bash(count("all.csv", "notitle -"), { env: { AQ_THREADS: "3", AQ_BLOCK_SIZE: "256" } }),
      dir.bash(`${count("a.csv", "aq a")}; ${count("b.csv", "aq b")}; aq_cnt -fX,aq a b -notitle`),
      dir.bash(
        `${count("a.csv", "notitle c")}; ${count("b.csv", "notitle d")}; ` +
          "aq_cnt -fX c d -d i:key STATS:value -notitle",
      ),
    ])
  ) assert.deepEqual(rounded(cellsOf(result)), rounded(expected), result.stderr);

  for (
    const [option, sign, blocks] of [["", 1, ""], [",dec", -1, ""], [",dec", -1, "-blk 999 x"]]
  ) {
    const sorted = [
      ...rows.filter(isPresent).sort((first, second) => sign * (first[1] - second[1])),
      ...rows.filter((row) => !isPresent(row)).map(([key]) => [key, ""]),
    ];
    const { stdout } = await dir.bash(`aq_ord -notitle -f all.csv -sort${option} value ${blocks}`);
    assert.ok(stdout === sorted.map((row) => `${row}\n`).join(""), option + blocks);
  }
});
