import { assert } from "../support/assert.ts";
import { checkFailures, checkOutputs } from "../support/commands.ts";
import { Workdir } from "../support/workdir.ts";

const FILES = {
  "in.csv": "bob,US,-2,10.0.0.1\nann,PT,1,::1\nbob,US,4,10.0.0.1\nbob,,5,\n",
  "queries.csv": "b=2&a=1\n\na=1&&c&a=1\n",
  "empty.csv": "",
};
const SPEC = "-d s:user s:country is:n ip:ip";
const CNT = `aq_cnt -f in.csv ${SPEC}`;
const FIGURES = '"n.sum","n.avg","n.stddev","n.min","n.max"';

Deno.test("keys are counted and listed as first seen", async () => {
  await using dir = new Workdir(FILES);
  await checkOutputs(dir, [
    [CNT, '"row"', "4"],
    [`${CNT} -k users USER -k pairs user country`, '"row","users","pairs"', "4,2,3"],
    [`${CNT} -kx - k ip user`, '"ip","user"', '10.0.0.1,"bob"', '::1,"ann"', '0.0.0.0,"bob"'],
    [
      `${CNT} -kX - - country stats:N`,
      `"country","Count",${FIGURES}`,
      ...['"US",2,2,1,3,-2,4', '"PT",1,1,1,0,1,1', ",1,5,5,0,5,5"],
    ],
    [`${CNT} -kX,fmt_g,notitle - - STATS:n`, "4,8,2,2.73861,-2,5"],
    [
      `${CNT} -kX a users user -kx b - n -kx c '' n -k ips ip; cat a`,
      ...['"row","users","ips"', "4,2,3", '"user","Count"', '"bob",3', '"ann",1'],
    ],
    [`${CNT} -o - -kx,notitle - users user`, '"bob"', '"ann"', '"row","users"', "4,2"],
    [`aq_cnt -f empty.csv ${SPEC} -kX - k n -o -`, '"n","Count"', '"row","k"', "0,0"],
    [
      `printf '0\\n-0\\n0.0\\nnan\\nnan\\n' | aq_cnt -d f:x -kX,notitle - - x`,
      ...["0,3", "nan,2"],
    ],
    [
      `echo 18446744073709551615,4294967295,0.5 | aq_cnt -d l:a i:b f:c \\
        -kX,notitle,fmt_g - - a STATS:a STATS:b STATS:c | cut -d, -f1,3,8,13`,
      "18446744073709551615,1.84467e+19,4.29497e+09,0.5",
    ],
  ]);
});

Deno.test("the older editions' options", async () => {
  await using dir = new Workdir(FILES);
  await checkOutputs(dir, [
    [
      "aq_cnt -f queries.csv -d s:q -kX - wqy:parts q -k whole q",
      ...['"q","Count"', '"b=2",1', '"a=1",3', '"c",1', '"row","parts","whole"', "3,3,3"],
    ],
    [`${CNT} -tag day1 -stat -bz 1024 -notitle -k u user`, "4,2", "aq_cnt:day1 rec=4 err=0"],
    [
      "aq_cnt -f,eok,qui in.csv -d X X i:n -stat -verb",
      ...["aq_cnt: reading in.csv", '"row"', "3", "aq_cnt: rec=4 err=1"],
    ],
  ]);
});

Deno.test("-fX merges counts in every format", async () => {
  await using dir = new Workdir(FILES);
  await dir.bash(
    `${CNT} -kX csv - country user STATS:n -kX,bin bin - country user STATS:n \\
      -kX,aq aq - country user STATS:n -kx,aq keys - user
    aq_cnt -f in.csv -d s:count -kX,aq counts - count`,
  );
  const doubled = [
    `"country","user","Count",${FIGURES}`,
    ...['"US","bob",4,4,1,3,-2,4', '"PT","ann",2,2,1,0,1,1', ',"bob",2,10,5,0,5,5'],
  ];
  await checkOutputs(dir, [
    ["aq_cnt -fX,+1 csv csv -d s:country s:user STAT:n -kX - - country user stats:n", ...doubled],
    ["aq_cnt -fX,bin bin bin -d s:country s:user stats:n -kX - - .", ...doubled],
    ["cat aq aq | aq_cnt -fX,aq -", ...doubled],
    ["aq_cnt -fX,aq aq -kX,notitle - - user", '"bob",3', '"ann",1'],
    ["aq_cnt -fX,+1 csv -d X s:user -notitle", '"bob",3', '"ann",1'],
    ["aq_cnt -fX,aq aq aq -k users user -k all . -o -", '"row","users","all"', "8,2,3"],
    ["aq_cnt -fX,aq counts counts", '"count","Count"', '"bob",6', '"ann",2'],
  ]);
  await checkFailures(dir, [
    ["aq_cnt -fX,aq keys", 2, "this input has no Count column"],
    ["aq_cnt -fX,aq aq -kX - - user STATS:m", 2, 'no statistics of "m"'],
    ["aq_cnt -fX csv -d s:country s:user", 13, "if this line is a title"],
    ["aq_cnt -fX csv -d stats:n s:user", 2, "the STATS: columns come last"],
    ["aq_cnt -fX,aq aq -f in.csv", 2, "-f and -fX exclude each other"],
  ]);
});

Deno.test("a mistake is named, and no output is touched", async () => {
  await using dir = new Workdir({ ...FILES, "old.csv": "kept" });
  await checkFailures(dir, [
    [`${CNT} -o old.csv -k k usr`, 2, 'aq_cnt: -k k usr: no column "usr"; did you mean "user"?'],
    [`${CNT} -k user`, 2, "-k lacks its Column"],
    [`${CNT} -k a user -kx old.csv A n`, 2, 'the key name "A" is used twice'],
    [`${CNT} -kx - - user STATS:n`, 2, "STATS: belongs to -kX"],
    [`${CNT} -kX - - n STATS:user`, 2, "needs a numeric column"],
    [`${CNT} -kX - - .`, 2, '"." stands for the columns of -fX input'],
    [`${CNT} -k wqy:q n`, 2, "exactly one string column"],
    [`${CNT} -d STATS:n`, 2, "STATS"],
    [`${CNT} -kx in.csv - n`, 2, "is also the input"],
    [`${CNT} -f missing.csv -o old.csv`, 11, "missing.csv"],
  ]);
  assert.deepEqual([dir.read("old.csv"), dir.read("in.csv")], ["kept", FILES["in.csv"]]);
});

/** Compares rows of a two-column key, a count and figures. The figures may differ by rounding. */
function assertSameCounts(text, expected) {
  const rows = text.trimEnd().split("\n").map((line) => line.split(","));
  assert.equal(rows.length, expected.length);
  rows.forEach((row, index) => {
    const wanted = expected[index];
    const isSame = row.length === wanted.length &&
      row.every((cell, at) =>
        at < 3 ? cell === `${wanted[at]}` : Math.abs(cell - wanted[at]) <= wanted[at] * 1e-12
      );
    assert.ok(isSame, `row ${index} is ${row}, not ${wanted}`);
  });
}

Deno.test("one thread, many threads and merged parts all give the counts of the whole", async () => {
  const rows = Array.from({ length: 30_000 }, (_, index) => {
    const key = index * 7919 % (1 + (index >> 4));
    return [`${key % 2 ? "a longer key " : "k"}${key >> 1}`, key % 3, index * 31 % 1009 / 8];
  });
  const expected = [...Map.groupBy(rows, ([name, kind]) => `${name},${kind}`).values()].map(
    (group) => {
      const values = group.map((row) => row[2]);
      const sum = values.reduce((total, value) => total + value);
      const mean = sum / values.length;
      const squares = values.reduce((total, value) => total + (value - mean) ** 2, 0);
      const figures = [
        Math.sqrt(squares / values.length),
        Math.min(...values),
        Math.max(...values),
      ];
      return [group[0][0], group[0][1], values.length, sum, mean, ...figures];
    },
  );
  const textOf = (part) => part.map((row) => `${row}\n`).join("");
  await using dir = new Workdir({ a: textOf(rows.slice(0, 12e3)), b: textOf(rows.slice(12e3)) });
  const count = (format) => `aq_cnt -d s:name i:kind f:x -kX,${format} - - name kind STATS:x`;
  const plain = "notitle,noq";
  const commands = [
    `${count(plain)} -f a b -threads 1`,
    `AQ_BLOCK_SIZE=256 ${count(plain)} -f a b -threads 3`,
    `AQ_DEBUG=parts AQ_BLOCK_SIZE=256 ${count(plain)} -f a b -threads 3`,
    `cat a b | AQ_DEBUG=parts AQ_BLOCK_SIZE=256 ${count(plain)} -threads 3`,
    `(${count("aq")} -f a; ${count("aq")} -f b) | aq_cnt -fX,aq - -kX,${plain} - - .`,
    `(${count(plain)} -f a; ${count(plain)} -f b) > parts
      AQ_BLOCK_SIZE=128 aq_cnt -fX parts -d s:name i:kind STATS:x -kX,${plain} - - . -threads 3`,
  ];
  for (const command of commands) {
    const { stdout, stderr } = await dir.bash(command);
    assert.equal(stderr, "");
    assertSameCounts(stdout, expected);
  }
});
