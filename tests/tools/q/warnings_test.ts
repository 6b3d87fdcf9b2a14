/** Where the answer of q 3.1.6 is likely wrong, q gives it with one warning. */
import { assert } from "../../support/assert.ts";
import { sameOnThreads } from "../../support/commands.ts";
import { Workdir } from "../../support/workdir.ts";

const Q = "q -H -d ,";
const PAST_SAMPLE = "1,2\n".repeat(120);
const hit = (size) => `192.0.2.1 - - [17/May/2015:10:05:03 +0000] "GET / HTTP/1.1" 200 ${size}\n`;

/** The input, the flags, the query, the output, and a part of the only warning. */
const CASES = [
  [
    'a,b\n9,"1,200"\nNA,3\n10,4\n',
    Q,
    "select max(a), sum(b) from -",
    "NA,8.0",
    'a has the text "NA"',
  ],
  [`a,b\n${PAST_SAMPLE}x,2\n`, Q, "select a from - order by 1 desc limit 1", "x", 'text "x"'],
  [`a,b\n${"1,\n".repeat(120)}1,9\n1,10\n`, Q, "select max(b) from -", "9", 'text "9"'],
  [`a,b\n${PAST_SAMPLE}${"9".repeat(20)},2\n`, Q, "select max(a) from -", "1e+20", "last digits"],
  ["a,b\nC:\\x\\,1\n", Q, "select a from -", '"C:x,1"', "line 2: warning: a backslash"],
  ['a,b\n1,"5 in\n2,"x"\n', Q, "select count(*) from -", "1", "line 2: warning: a quote"],
  ["a;b\n1;2\n", Q, "select count(*) from -", "1", "use -d ';'"],
  [`5 +0000] cut\n${hit("-")}${hit(1)}`, "q", "select count(*) from -", "3"],
  [
    'a,b,c,d\nNA,"x,\ny",01234,9223372036854775807\n9,p\\,q,K1A,\n10,"s \\"t\\"",90210,1\n',
    Q,
    "select count(a), max(cast(a as int)), max(b), max(c), max(d) from - where a <> 'NA'",
    '2,10,"s ""t""",K1A,1',
  ],
  ["a\n1\n\n2\n", Q, "select sum(a) from -", "3"],
];

Deno.test("a likely misreading gives one warning, and a clean file none", async () => {
  await using dir = new Workdir(Object.fromEntries(CASES.map(([text], at) => [`in${at}`, text])));
  await Promise.all(CASES.map(async ([, command, query, output, warning], at) => {
    const { code, stdout, stderr } = await dir.bash(`${command} "${query}" "${query}" < in${at}`);
    assert.deepEqual([query, code, stdout], [query, 0, `${output}\n${output}\n`]);
    const isRight = warning === undefined
      ? stderr === ""
      : stderr.includes(warning) && /^.*aq_sql.*\n$/.test(stderr);
    assert.ok(isRight, `${query}: ${stderr}`);
  }));
});

Deno.test("threads warn of the same line, and not of blank lines inside quotes", async () => {
  const rows = '1,"x\n\ny"\n'.repeat(3000);
  await using dir = new Workdir({ big: `a,b\n${rows}\n${rows}\n` });
  const { stderr } = await sameOnThreads(dir, `${Q} "select count(*) from big"`, 256);
  assert.equal(
    stderr,
    "q: big line 9002: warning: a blank line counts as a row; aq_sql skips it\n",
  );
});

Deno.test("a log is never said to have titles", async () => {
  await using dir = new Workdir({ log: hit(1) });
  const { stderr } = await dir.bash('q "select status from log"');
  assert.match(stderr, /c1 to c8; aq_sql names the columns of a log\n$/);
});
