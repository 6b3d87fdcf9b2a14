import { assert } from "../support/assert.ts";
import { checkFailures, checkOutputs, sameOnThreads } from "../support/commands.ts";
import { Workdir } from "../support/workdir.ts";

const FILES = {
  "a.json": '{"id":1,"user":{"name":"ann"}}\n{"id":2,"user":{"name":"bob"}}\n',
  "a.xml": "<r>\n<i><n>1</n></i>\n<i><n>2</n></i>\n</r>\n",
  "bad.json": '{"id":1}\n{\n  "id": 2\n  "more": 3\n}\n',
};

Deno.test("objcnv and logcnv run as aq_pp does, and every tool reads the formats", async () => {
  await using dir = new Workdir(FILES);
  await checkOutputs(dir, [
    ["objcnv -jsn -f a.json -d i:id s:n:user.name -c n", '"n"', '"ann"', '"bob"'],
    [
      "objcnv -xml -base 'r.i[*]' -d i:n -o,notitle - -stat <a.xml",
      1,
      2,
      "objcnv: rec=2 err=0 out=2",
    ],
    ["objcnv -bz 100 -f,jsn,+1 a.json -f,jsn,eok,qui bad.json -d i:id -notitle", 2, 1],
    ["echo ab12 | logcnv -d s,n=2:a i,n=2:n -notitle", '"ab",12'],
    ["logcnv -f,+1 a.json -d X sep:: i:id sep:, -notitle", 2],
    ["aq_cnt -f,jsn a.json -d s:n:user.name -k names n", '"row","names"', "2,2"],
    ["echo '<td>&euro;</tr>' | aq_pp -f,tab - -d s:a -notitle", '"€"'],
    ["gzip <a.xml | aq_pp -f,xml - -d s:n:r.i[*].n -eval i:row '$RowNum' -c row -notitle", 1, 2],
  ]);
});

Deno.test("mistakes with JSON and XML are explained", async () => {
  await using dir = new Workdir(FILES);
  await checkFailures(dir, [
    ["objcnv -f a.json -d i:id", 2, "give -jsn or -xml"],
    ["objcnv -jsn -xml -d i:id", 2, "jsn and xml exclude each other"],
    ["aq_pp -f a.json -d i:id:id", 2, "use -f,jsn or -f,xml"],
    ["aq_pp -f,jsn a.json -d i:id:a..b", 2, 'column id: "a..b" is not a key path'],
    ["aq_pp -f,jsn,base=a[x] a.json -d i:id", 2, '"a[x]" is not a key path'],
    ["aq_pp -f,jsn,base=a a.json -d i,base=b:id", 2, "give only one"],
    ["aq_pp -f,xml,nox a.json -d i:id", 2, "nox has no meaning"],
    ["aq_pp -f,tab a.json -d i,n=2:id", 2, "no meaning in the tab format"],
    ["aq_pp -f,fix a.json -d s:a s:b", 2, "column a needs its length"],
    ["aq_pp -f,xml a.xml -d s:a:[*].n", 2, "starts with the name of the outermost element"],
    ["aq_pp -f,jsn bad.json -d i:id", 13, "bad.json line 4: bad JSON: expected a comma or }"],
    ["aq_pp -f,jsn a.json -d i:n:user.name", 13, '"ann" is not a number; to skip bad records'],
    ["aq_pp -f,jsn a.json -d i:n:[*].id", 13, "the record is an object"],
    ["aq_pp -f,xml a.xml -d i:n", 13, "try base=r"],
    [`echo '<?xml version="1.0" encoding="x"?>' | aq_pp -f,xml - -d i:n`, 12, 'encoding "x"'],
  ]);
});

Deno.test("a document may be far longer than a record", async () => {
  const filler = "x".repeat(200);
  const items = Array.from({ length: 90_000 }, (_, n) => `{"n":${n},"s":"${filler}"}`).join();
  await using dir = new Workdir({
    "big.json": `{"k":"v","other":[${items}],"rows":[${items}]}`,
    "big.xml": `<r><k>v</k>${`<i><n>5</n><s>${filler}</s></i>`.repeat(90_000)}</r>`,
  });
  await checkOutputs(dir, [
    ["objcnv -jsn -f big.json -d s:k i:n:rows[*].n | tail -1", '"v",89999'],
    ["objcnv -xml -f big.xml -base r -d s:k i:n:i[*].n -notitle | grep -c '\"v\",5'", 90000],
  ]);
});

Deno.test("many threads read JSON as one does, however it is laid out", async () => {
  const records = Array.from({ length: 9700 }, (_, n) => ({ n, a: [{ n: 0 }, `é"\n${n}`] }));
  const lines = records.map((record) => JSON.stringify(record));
  const pretty = records.map((record) => JSON.stringify(record, null, 1));
  const cut = (text, n) => n % 97 === 5 ? text.slice(0, 1 + n % (text.length - 1)) : text;
  await using dir = new Workdir({
    lines: lines.join("\n"),
    joined: lines.join(),
    flush: pretty.join(",\n").replace(/^ +/gm, ""),
    array: `[${lines.join(",\n")}]`,
    cutLines: lines.map(cut).join("\n"),
    cutPretty: pretty.map(cut).join("\n"),
  });
  const options = "-d i:n s:text:a[1] -eval l:row '$RowNum' -stat";
  for (
    const [command, counts] of [
      [`aq_pp -f,jsn lines joined flush array ${options}`, "rec=38800 err=0"],
      [`aq_pp -f,jsn,eok cutLines cutPretty ${options}`, "rec=19400 err=200"],
      [`cat cutLines cutPretty | aq_pp -f,jsn,eok - ${options}`, "rec=19400 err=200"],
    ]
  ) {
    const { stderr } = await sameOnThreads(dir, command, 503);
    assert.ok(stderr.includes(counts), stderr.slice(-200));
  }
});

Deno.test("the help of objcnv has no table of the rules that it lacks", async () => {
  await using dir = new Workdir();
  const { stdout } = await dir.run("objcnv", ["--help"]);
  assert.match(stdout, /^Column attributes:$/m);
  assert.doesNotMatch(stdout, /-cmb|functions:/);
});
