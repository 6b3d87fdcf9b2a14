import { ROOT } from "../../../scripts/paths.ts";
import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { Workdir } from "../../support/workdir.ts";

const FILES = {
  "gifts.csv": "name,city,gift\nHale,Łódź,26\nOkoro,Lagos,\nHale,Xian,-3\n",
  "ragged.csv": 'a,b\n1,2,3\n4\n5,"q""r",7" x,8\n',
  "euro.csv": 'Price list\n\nprice;note\n1.234,5;x\n2,5;"y;z"\n3,25;w\n',
  "padded.csv": 'id, note\n1, "x, y"\n2, z\n',
  "fixed.txt": "id   name   qty\n1    ann      5\n22   bob     17\n",
  "table.html": "<table><tr><th>a<th>b<tr><td>1<td>x &amp; y<tr><td>2</table>",
  "lines.json": '{"a":1,"b":{"c":"7"}}\n\n{"a":2.5}\n',
  "web.log": '192.0.2.1 - - [17/May/2015:10:05:03 +0000] "GET / HTTP/1.1" 200 512\n',
  "list.xml": "<a><b>1</b></a>",
  "mixed.csv": `n\n${"7\n".repeat(71)}${"x\n".repeat(29)}`,
};

const rowsOf = (args) => `loginf ${args} -stat -o /dev/null`;

async function reportOf(dir, command) {
  const { stdout, stderr } = await dir.bash(command);
  assert.equal(stderr, "");
  return { ...JSON.parse(stdout), "Process Time": 0 };
}

Deno.test("the JSON report", async () => {
  await using dir = new Workdir(FILES);
  const { Column: [name, city, gift], ...report } = await reportOf(dir, "loginf < gifts.csv");
  assert.deepEqual(report, {
    "Process Time": 0,
    "Report String Encoding": false,
    "Source Files": 1,
    "Has BOM": 0,
    "Bytes": { Source: 57, Count: 42, Percent: 73.6842 },
    "Lines": { Source: 4, Count: 3, Percent: 75 },
    "Rows": { Count: 3, Length: { Min: 13, Max: 16, Avg: 14 } },
    "Columns": { Min: 3, Max: 3, Avg: 3 },
  });
  assert.deepEqual(gift, {
    "Index": 3,
    "Label": "gift",
    "pp-Type": "IS",
    "pp-Attr": "",
    "pp-Name": "gift",
    "pp-Sample": "26",
    "Bytes": { Count: 4, Percent: 9.52381 },
    "Rows": { Count: 3, Percent: 100 },
    "Length": { Min: 0, Max: 2, Avg: 1.33333 },
    "Unique Estimate": 3,
    "Type-Empty": { Rows: { Count: 1, Percent: 33.3333 } },
    "Type-Integer": {
      Rows: { Count: 2, Percent: 66.6667 },
      Value: { Min: -3, Max: 26 },
      Sample: ["26", "-3"],
    },
  });
  assert.deepEqual(name["Type-String"].Sample, ["Hale", "Okoro"]);
  assert.equal(city["Type-String"]["Sample-Has binary"], "Łódź");
  const encoded = await reportOf(
    dir,
    String.raw`printf '\xef\xbb\xbfa\n\xff\n' | loginf -f,qui - -o - -b64`,
  );
  assert.deepEqual([encoded["Has BOM"], encoded.Column[0]["pp-Sample"]], [1, "/w=="]);
});

Deno.test("formats, column specs and limits", async () => {
  await using dir = new Workdir(FILES);
  const formatOf = (text) => `printf '${text}' | loginf -f,auto,qui - -o_typ -`;
  await checkOutputs(dir, [
    [
      "loginf -f euro.csv -o_typ - -o_pp_col -",
      '";" Separated CSV',
      "F,decimal=,,grouping=.:price",
      "S:note",
    ],
    [
      "loginf -f,auto fixed.txt -o_typ - -o_pp_col -",
      "Fixed-Width",
      "I,n=5,trm:id",
      "S,n=5,trm:name",
      "I,trm:qty",
    ],
    ["loginf -f lines.json -o_typ - -o_pp_col -", "JSON", "F:a", "S:b_c:b.c"],
    [
      "for file in table.html list.xml web.log; do loginf -f $file -o_typ -; done",
      "HTML Table",
      "XML",
      "Web Log",
    ],
    [
      "loginf -f gifts.csv gifts.csv -o_typ -; loginf -f gifts.csv fixed.txt -o_typ - 2> /dev/null",
      "CSV",
      "Mixed",
    ],
    [formatOf("a\\tb\\n1\\t2\\n"), '"\\t" Separated'],
    [formatOf("a b c\\nd\\n"), '"\\n" Separated'],
    [formatOf(""), '"\\n" Separated'],
    [
      "aq_pp -f,+1 gifts.csv -d s:a X f:c -o,bin - | loginf -o_typ - -o_pp_col -",
      "Aq Tool Binary",
      "S:col_1",
      "F:col_2",
    ],
    ["aq_pp -f,+1 gifts.csv -d s:a X ls:c -o,aq - | loginf -f,aq - -o_pp_col -", "S:a", "LS:c"],
    [String.raw`printf 'a,b,\n1,,\n' | loginf -o_pp_col -`, "I:a", "S:b"],
    ["echo a,b | loginf -o_pp_col -", "S:a", "S:b"],
    ["loginf -f gifts.csv -d 3 -lim 1 -o_pp_col -", "X", "X", "I:gift"],
    ["loginf -f,notitle gifts.csv -d 1 -o_pp_col -", "S:col_1"],
    ["for n in 28.9 29; do loginf -f mixed.csv -pp_eok $n -o_pp_col -; done", "S:n", "I:n"],
    ["(echo n; seq 99; echo x) | loginf -pp_eok 1 -o_pp_col -", "I:n"],
    ["(echo n; seq 99; echo x) | loginf -lim 50 -o_pp_col -", "I:n"],
    [rowsOf("-f mixed.csv mixed.csv -lim 30"), "loginf: rec=60 err=0"],
    [rowsOf("-f,lim=2,+1,notitle mixed.csv"), "loginf: rec=2 err=0"],
    [rowsOf("-f ragged.csv"), "loginf: rec=3 err=0"],
    [rowsOf("-f,csv,sep=';' euro.csv"), "loginf: rec=4 err=0"],
    [`printf 'a\\n1\\n"2\\n' | ${rowsOf("-f,csv - -lim 1")}`, "loginf: rec=1 err=0"],
    [
      "loginf -f ragged.csv -o_pp_col -",
      "loginf: warning: the spec ends before column 2, which only 2 of 3 rows have; -pp_eok lets it keep such columns",
      "I:a",
    ],
    [
      "printf '1,2\\n3,4\\n' | loginf -o /dev/null",
      "loginf: standard input: warning: the first record is taken for titles, although it holds the number 1; title or notitle settles it",
    ],
    [
      "printf 'n\\n18446744073709551615\\n' | loginf | grep -o 'Max.*615'",
      'Max" : 18446744073709551615',
    ],
    ["seq -s, 4096 | loginf -f,notitle - | grep -c Index", "4096"],
    [
      String.raw`printf 'a\n\033[2J日本\n' | loginf -o_txt - | grep -o 'e\.g.*'`,
      "e.g. \\x1b[2J日本",
    ],
  ]);
});

Deno.test("the command to start from reads the file", async () => {
  await using dir = new Workdir({ ...FILES, "a'b\n$(c).csv": "n\n1\n" });
  const last = (file) => `eval "$(loginf -f ${file} -o_txt - | tail -1) -o,notitle -" 2> /dev/null`;
  await checkOutputs(dir, [
    [last("ragged.csv"), '1,"2","3",0', "4,,,0", '5,"q""r","7"" x",8'],
    [last("euro.csv"), '1234.5,"x"', '2.5,"y;z"', '3.25,"w"'],
    [last("padded.csv"), '1,"x, y"', '2,"z"'],
    [last("fixed.txt -d 3"), "5", "17"],
    [last("table.html"), '1,"x & y"'],
    [last("lines.json -d 1"), "1", "2.5"],
    [last("web.log -d 1 6"), "192.0.2.1,200"],
    [last("a*.csv"), "1"],
  ]);
});

Deno.test("every output is the same for any number of threads, and from a pipe", async () => {
  const row = (n) =>
    [n, `"u,${n * n % 5003}"`, n % 7 || "", n / 8, '5" x'].slice(0, n % 97 ? 4 : n % 5 + 1);
  const rows = Array.from({ length: 30_000 }, (_, n) => `${row(n)}\n`);
  await using dir = new Workdir({ "big.csv": `id,user,day,share\n${rows.join("")}` });
  const outputs = "-o - -o_html - | grep -v 'Process Time\\|<title>\\|<h1>\\|<pre>'";
  const [one, ...others] = await Promise.all([
    `loginf -threads 1 -f big.csv ${outputs}`,
    `AQ_BLOCK_SIZE=500 loginf -threads 3 -f big.csv ${outputs}`,
    `cat big.csv | AQ_BLOCK_SIZE=500 loginf -threads 3 ${outputs}`,
  ].map((command) => dir.bash(command)));
  assert.match(one.stdout, /"Count" : 30000/);
  for (const other of others) assert.equal(other.stdout, one.stdout);
});

Deno.test("workers send back the results of a wide file", async () => {
  const row = (n) => `${Array.from({ length: 1000 }, (_, column) => n + column)}\n`;
  await using dir = new Workdir({
    "wide.csv": Array.from({ length: 200 }, (_, n) => row(n)).join(""),
  });
  const { Column } = await reportOf(
    dir,
    "AQ_BLOCK_SIZE=8000 loginf -threads 2 -f,notitle wide.csv",
  );
  assert.equal(Column[0]["Unique Estimate"], 200);
  assert.deepEqual(Column[999]["Type-Integer"].Value, { Min: 999, Max: 1198 });
});

Deno.test("raw results", async () => {
  await using dir = new Workdir(FILES);
  // The fixture is the raw result of the first 1,100 of these rows.
  const rows = (from, to) =>
    `seq ${from} ${to} | awk 'BEGIN { print "id,tag" } { print $1 ",t" $1 % 3 }'`;
  const fixture = `${ROOT}/tests/fixtures/loginf/version1.raw.gz`;
  await dir.bash(
    `${rows(1, 1100)} | loginf -o_raw a.raw; ${rows(101, 3000)} | tee b.csv | loginf -o_raw b.raw`,
  );
  const [whole, ...merged] = await Promise.all([
    `${rows(1, 1100)} | loginf -f - b.csv`,
    `loginf -f b.csv -f_raw ${fixture}`,
    "cat a.raw b.raw | loginf -f_raw -",
  ].map((command) => reportOf(dir, command)));
  assert.deepEqual([whole.Rows.Count, whole.Column[1]["Unique Estimate"]], [4000, 3]);
  for (const report of merged) assert.deepEqual(report, whole);

  const raw = dir.readBytes("a.raw");
  dir.write("later.raw", raw.with(4, 2));
  dir.write("damaged.raw", raw.with(900, raw[900] ^ 1));
  await checkFailures(dir, [
    ["loginf -f_raw gifts.csv", 13, "gifts.csv: it is not a raw result"],
    ["loginf -f_raw later.raw", 13, "version 2; a newer aq wrote it"],
    ["loginf -f_raw damaged.raw", 13, "it is damaged"],
    ["head -c 999 a.raw | loginf -f_raw -", 12, "it is cut short"],
    ["loginf -f_raw a.raw -o_raw a.raw", 2, "is also the input"],
  ]);
});

Deno.test("failures name their cause, and leave the outputs as they were", async () => {
  await using dir = new Workdir({ ...FILES, "old.json": "old" });
  await checkFailures(dir, [
    [
      "loginf -f gifts.csv -cmax 2 -o old.json -o_txt new.txt",
      13,
      "more than 2 columns; raise -cmax",
    ],
    ["loginf -f ragged.csv -cmax 2", 13, "ragged.csv line 2: the record has more than 2 fields"],
    ["loginf -f ragged.csv -cmax 3", 13, "ragged.csv line 4: the record has more than 3 fields"],
    [String.raw`printf 'a,b\n1,"x\n2,3\n' | loginf`, 13, "line 2: column b: a quote is not closed"],
    [String.raw`printf '\x89PNG\r\n\x1a\n\0\0' | loginf`, 13, "it is a PNG image"],
    ["loginf -f absent.csv", 11, "cannot open absent.csv"],
    ["loginf -f gifts.csv -o no/such.json", 21, "cannot create no/such.json"],
    ["loginf -d s:name", 2, "-d takes column numbers from 1"],
    ["loginf -pp_eok 101", 2, "a percentage from 0 to 100"],
    ["loginf -cmax 0", 2, "-cmax must be 1 to"],
  ]);
  assert.deepEqual([dir.read("old.json"), dir.exists("new.txt")], ["old", false]);
});

Deno.test("where nothing is quoted, a separator is no quote", async () => {
  await using dir = new Workdir({ "bare.txt": "a|b|c\n|x|\n|y|\n1|2|3\n" });
  const { Columns } = await reportOf(dir, "loginf -f,sep='|',noq bare.txt");
  assert.deepEqual(Columns, { Min: 3, Max: 3, Avg: 3 });
});

Deno.test("-o_pp_atr gives the attributes that read the input with its spec", async () => {
  await using dir = new Workdir({
    semicolons: "a;n\nx;1\n",
    tabs: "a\tn\nx\t1\n",
    spaces: "a n\nx 1\n",
  });
  const read = (option, file) =>
    `aq_pp -f$(loginf ${option} ${file} -o_pp_atr -) ${file} -d s:a i:n -o,notitle -`;
  await checkOutputs(dir, [
    [read("-f", "semicolons"), '"x",1'],
    [read("-f", "tabs"), '"x",1'],
    [read("'-f,sep= '", "spaces"), '"x",1'],
    ["loginf -f semicolons -pp_eok 1 -o_pp_atr -", ",csv,sep=;,+1,noblank,eok"],
  ]);
});
