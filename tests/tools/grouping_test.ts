import { assert } from "../support/assert.ts";
import { checkFailures, checkOutputs, printedBy } from "../support/commands.ts";
import { seed } from "../support/property.ts";
import { Workdir } from "../support/workdir.ts";

const FILES = {
  "in.csv": "k,x,s\nb,NA,q\na,1,p\na,-4,r\nc,2,p\na,7,p\nc,3,\n",
  "names.csv": "k,name\na,Ann\na,Al\nc,Cy\n",
  "web.log": ["10:59:59 +0000", "10:00:01 +0000", "10:30:00 +0100", "11:00:00 +0000"]
    .map((time) => `1.2.3.4 - - [17/May/2015:${time}] "GET /a?b HTTP/1.1" 200 5\n`).join(""),
};
const CNT = "aq_cnt -notitle -f in.csv";

Deno.test("groups are ordered, cut, and made of the rows that rules leave", async () => {
  await using dir = new Workdir(FILES);
  await checkOutputs(dir, [
    ["aq_cnt -f in.csv -by k p99.9:X -top 1", '"k","Count","x.p99.9"', '"a",3,6.9880000000000004'],
    [`${CNT} -by k SUM:x -sort,dec SUM:x`, '"c",2,5', '"a",3,4', '"b",1,'],
    [`${CNT} -kx - - k -sort k -top 1 -by,notitle s -top 2`, '"a"', '"p",3', '"q",1'],
    [`${CNT} -filt 'k == "z"' -by SUM:x UNIQ:s FIRST:s`, "0,,0,"],
    [`${CNT} -cmb,all names.csv s:k s:name -by name -top 1`, '"Ann",3'],
    [`${CNT} -uniq k -eval s:u 'ToUpper(s)' -by u`, '"Q",1', '"P",2'],
    [
      "TZ=UTC aq_cnt -notitle -f web.log -by hour MIN:ts",
      ...['"2015-05-17 10:00",2,1431856801', '"2015-05-17 09:00",1,1431855000'],
      '"2015-05-17 11:00",1,1431860400',
    ],
    [
      "printf '9007199254740993\\n9007199254740992\\n-2\\n' | aq_cnt -d ls:n -by,notitle SUM:n MAX:n",
      "3,18014398509481983,9007199254740993",
    ],
    [
      `${CNT} -kX part - k SUM:x LAST:s; aq_cnt -notitle -fX part part -d s:k SUM:ls:x LAST:s:s -top 1`,
      '"a",6,8,"p"',
    ],
    ["aq_pp -notitle -f in.csv -uniq s -top 3 -c s", '"q"', '"p"', '"r"'],
    ["printf '1\\n1\\n2\\nbad\\n' | aq_pp -notitle -d i:n -uniq -top 2", "1", "2"],
  ]);
});

Deno.test("a mistake in grouping is named, with its remedy", async () => {
  await using dir = new Workdir(FILES);
  await checkFailures(dir, [
    [`${CNT} -by k SUM:s`, 2, "text takes COUNT, UNIQ, FIRST and LAST"],
    [`${CNT} -by k P0:x`, 2, 'unknown aggregate "P0"'],
    [`${CNT} -by k -sort x.sum`, 2, 'no column "x.sum"'],
    [`${CNT} -top 3`, 2, "add -by Column"],
    [`${CNT} -kX,aq p - k P5:x; aq_cnt -fX,aq p`, 2, "count the original files in one run"],
    [`${CNT} -kX,aq d - k STDDEV:x; aq_cnt -fX,aq d`, 2, "add AVG:x"],
    ["printf '18446744073709551615\\n1\\n' | aq_cnt -d l:n -kX out - SUM:n", 13, "STATS:n sums it"],
    [`${CNT} -kX,aq e - k LAST:x; aq_cnt -fX,aq e -by LAST:x`, 2, "name all the key columns"],
    ["aq_pp -f in.csv -c k -uniq", 2, "put it before -o and -c"],
  ]);
});

const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = (values) => sum(values) / values.length;
const percentile = (percent) => (values) => {
  const sorted = values.toSorted((first, second) => first - second);
  const place = (sorted.length - 1) * percent / 100;
  const below = sorted[Math.floor(place)];
  return below + (sorted[Math.ceil(place)] - below) * (place % 1);
};

const MERGEABLE = {
  COUNT: (values) => values.length,
  SUM: sum,
  AVG: mean,
  STDDEV(values) {
    const middle = mean(values);
    return Math.sqrt(mean(values.map((value) => (value - middle) ** 2)));
  },
  MIN: (values) => Math.min(...values),
  MAX: (values) => Math.max(...values),
  FIRST: (values) => values[0],
  LAST: (values) => values.at(-1),
};
const MODELS = {
  ...MERGEABLE,
  UNIQ: (values) => new Set(values).size,
  MEDIAN: percentile(50),
  P1: percentile(1),
  "P99.9": percentile(99.9),
};

/** Rows with a few large groups and many small ones, with ties, empty text and missing numbers. */
function randomRows(count) {
  let state = seed;
  const below = (limit) => (state = (state * 48271 + 11) % 2147483647) % limit;
  return Array.from({ length: count }, () => ({
    key: below(2) === 0 ? ["", "big"][below(2)] : `k${below(1 + below(900))}`,
    n: below(5) === 0 ? null : (below(41) - 20) * 1e9,
    x: below(5) === 0 ? null : (below(20001) - 10000) / 8,
    s: "text".repeat(below(6)),
  }));
}

function checkGroups(printed, rows, terms) {
  const groups = [...Map.groupBy(rows, ({ key }) => key)];
  const found = printed.trimEnd().split("\n").map((line) => Object.values(JSON.parse(line)));
  assert.deepEqual(
    found.map((row) => row.slice(0, 2)),
    groups.map(([key, members]) => [key, members.length]),
  );
  groups.forEach(([key, members], group) =>
    terms.forEach((term, index) => {
      const [name, column] = term.split(":");
      const values = members.map((row) => row[column]).filter((value) => value !== null);
      const hasFigure = values.length > 0 || name === "COUNT" || name === "UNIQ";
      const expected = hasFigure ? MODELS[name](values) : null;
      const actual = found[group][index + 2];
      const isRounded = hasFigure && /^(AVG|STDDEV|MEDIAN|P)/.test(name);
      if (!isRounded) return assert.equal(actual, expected, `${term} of ${key}`);
      const tolerance = column === "n" ? 1e-2 : 1e-8;
      assert.ok(Math.abs(actual - expected) < tolerance, `${term} of ${key}: ${actual}`);
    })
  );
}

Deno.test("every aggregate agrees with a naive model, on threads, after rules and merged", async () => {
  const rows = randomRows(30000);
  const text = (part) => part.map((row) => `${Object.values(row)}\n`).join("");
  await using dir = new Workdir({
    all: text(rows),
    a: text(rows.slice(0, 700)),
    b: text(rows.slice(700)),
  });
  const termsOf = (models) => [
    ...["n", "x"].flatMap((column) => Object.keys(models).map((name) => `${name}:${column}`)),
    ...["FIRST", "LAST", "UNIQ"].filter((name) => name in models).map((name) => `${name}:s`),
  ];
  const count = (file) => `aq_cnt -f,null ${file} -d s:key ls:n f:x s:s`;
  const terms = termsOf(MODELS);
  const by = `-by,jsn key ${terms.join(" ")}`;
  for (const threads of ["AQ_THREADS=1", "AQ_THREADS=3 AQ_BLOCK_SIZE=1024"]) {
    checkGroups(await printedBy(dir, `${threads} ${count("all")} ${by}`), rows, terms);
    checkGroups(
      await printedBy(dir, `${threads} ${count("all")} -filt 's != "text"' ${by}`),
      rows.filter(({ s }) => s !== "text"),
      terms,
    );
  }
  const mergeable = termsOf(MERGEABLE);
  const save = (file) => `${count(file)} -kX,aq ${file}.cnt - key ${mergeable.join(" ")}`;
  const merge = `${save("a")}; ${save("b")}; aq_cnt -fX,aq a.cnt b.cnt -by,jsn .`;
  checkGroups(await printedBy(dir, merge), rows, mergeable);
});
