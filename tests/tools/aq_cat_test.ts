import { assert } from "../support/assert.ts";
import { checkFailures, checkOutputs } from "../support/commands.ts";
import { fc } from "../support/property.ts";
import { Workdir } from "../support/workdir.ts";

const FILES = {
  a: '1,"x,""y""",007\n2,"two\nlines", 5" pipe\n',
  b: "3,,z",
  crlf: "a,b\r\n\r\nc,d\r\n",
  cr: "a,b\rc,d\r",
  tsv: '"a\tb"\tc\n',
  escaped: "a\\,b,c\\\nd\n",
  bad: 'a,b\n"open,c\nshort\nd,e\n',
  empty: "",
};
const SPEC = "-d i:n s:text";

Deno.test("without -d, records and fields pass through as they stand", async () => {
  await using dir = new Workdir(FILES);
  await checkOutputs(dir, [
    ["aq_cat -f b empty a", "3,,z", '1,"x,""y""",007', '2,"two', 'lines", 5" pipe'],
    ["aq_cat -f a b -c 3-2 1", '007,"x,""y""",1', ' 5" pipe,"two', 'lines",2', "z,,3"],
    ["aq_cat -f,+1r a -f b -c 1 1", "2,2", "3,3"],
    ["aq_cat -f crlf | cmp - crlf"],
    ["aq_cat -f crlf cr -c 2 1", "b,a", "d,c", "b,a", "d,c"],
    ["aq_cat -f crlf -c 1", "a", "", "c"],
    ["aq_cat -f cr", "a,b", "c,d"],
    ["aq_cat -f,tsv tsv -c 3 2", 'c\tb"'],
    ["aq_cat -f,csv,tsv tsv -c 2 1", 'c\t"a\tb"'],
    ["aq_cat -f,esc escaped -c 2 1", "c\\", "d,a\\,b"],
    ["aq_cat -f a -o - -c 1 -o - -c 3", "1", "007", "2", ' 5" pipe'],
    ["aq_cat -f b -o x -c 3 -o,app x2; aq_cat -f b -o,app x2; cat x x2", "z", "3,,z", "3,,z"],
    ["aq_cat -f,eok,qui bad -c 2 -stat", "b", "e", "aq_cat: rec=4 err=2 out=2"],
    ["aq_cat -f b - < b", "3,,z", "3,,z"],
    ["gzip < b | aq_cat -f - - empty", "3,,z"],
    ["aq_cat -f missing -o never -test; test ! -e never"],
  ]);
});

Deno.test("with -d, inputs of any format become one output", async () => {
  await using dir = new Workdir(FILES);
  await dir.bash(`aq_cat -f b ${SPEC} -o,bin b.bin -o,aq b.aq`);
  await checkOutputs(dir, [
    [`aq_cat -f,bin b.bin -f,+1r a ${SPEC} -c '~text'`, '"n"', "3", "2"],
    ["aq_cat -f,aq b.aq b.aq -c n:m+%03d -notitle", "003", "003"],
    ["aq_cat -f,aq <(cat b.aq) <(cat b.aq) b.aq -c n", '"n"', "3", "3", "3"],
    [`aq_cat -f a ${SPEC} -c n -o - -c n:m+%02d`, '"n"', '"m"', "1", "01", "2", "02"],
    [`aq_cat -f empty ${SPEC}`, '"n","text"'],
  ]);
});

Deno.test("mistakes are named", async () => {
  await using dir = new Workdir(FILES);
  await checkFailures(dir, [
    ["aq_cat -f a -c name", 2, "without -d, choose fields by number"],
    ["aq_cat -f a -c '~1'", 2, "without -d, choose fields by number"],
    ["aq_cat -f a -c 0", 2, "numbered from 1 to 2048"],
    ["aq_cat -f a -c 1-99999999999", 2, "numbered from 1 to 2048"],
    ["aq_cat -f a -o,bin -", 2, "bin needs -d"],
    ["aq_cat -f,div a", 2, "-d is missing"],
    ["aq_cat -f,nox a", 2, "nox needs -d"],
    ["aq_cat -f a -f,tsv tsv -c 1", 2, "different separators"],
    [`aq_cat -f a ${SPEC} -c txt`, 2, 'no column "txt"; did you mean "text"?'],
    ["aq_cat -f <(cat a) b -o b", 2, "is also the input"],
    ["aq_cat -f <(cat a) missing", 11, "cannot open missing"],
    ["aq_cat -f bad", 13, "bad line 2: column 1: a quote is not closed"],
    ["aq_cat -f <(cat b) a -c 4", 13, "line 1: 3 fields where -c needs 4"],
    ["aq_cat -f <(cat b) a -o /dev/full", 22, "cannot write"],
  ]);
});

Deno.test("200 named pipes may be fed in any order", async () => {
  await using dir = new Workdir({ part: '1,"a\nb"\n'.repeat(10_000) });
  await dir.bash(`aq_cat -f part ${SPEC} -o,aq part.aq`);
  const counting = (name, count, file, input, reading) => `
    mkfifo ${name}{1..${count}}
    for n in {${count}..1}; do cat ${file} > ${name}$n; done &
    aq_cat ${input} ${name}{1..${count}} | aq_cnt ${reading} ${SPEC} -kX,notitle - - n text`;
  await checkOutputs(dir, [
    [counting("p", 200, "part", "-f", ""), '1,"a', 'b",2000000'],
    [counting("q", 40, "part.aq", "-f,aq", "-f,+1 -"), '1,"a', 'b",400000'],
    ["mkfifo r s; (: > s; echo x > r) & aq_cat -f r s", "x"],
  ]);
});

Deno.test("a record that arrives in pieces stays whole, and holds up no other", async () => {
  await using dir = new Workdir();
  await checkOutputs(dir, [[
    `mkfifo slow quick out
    aq_cat -f slow quick > out &
    exec 3< out 4> slow 5> quick
    printf '1,a\\n2,"b\\n' >&4; read -r first <&3
    echo 3,c >&5; read -r second <&3
    echo 'b"' >&4; exec 4>&- 5>&-
    echo $first $second; cat <&3`,
    ...["1,a 3,c", '2,"b', 'b"'],
  ]]);
});

Deno.test("any fields come through byte for byte, on one thread or many", async () => {
  const field = fc.constantFrom("", "a", '""', '"a,b"', '"\n"', '"""q"",\r\n"', '5" x', " é ");
  const row = fc.array(field, { minLength: 3, maxLength: 5 });
  const rows = Array(7).fill(await fc.sample(row, { seed: 1, numRuns: 2000 })).flat();
  const textOf = (rows) => rows.map((fields) => `${fields.join(",")}\n`).join("");
  await using dir = new Workdir({ f: textOf(rows) });
  for (const env of [{ AQ_THREADS: "1" }, { AQ_THREADS: "3", AQ_BLOCK_SIZE: "211" }]) {
    await dir.bash("cat f | aq_cat -o piped; aq_cat -f f -o whole -o some -c 3 1", { env });
    assert.ok(dir.read("piped") === textOf(rows) && dir.read("whole") === textOf(rows));
    assert.ok(dir.read("some") === textOf(rows.map((fields) => [fields[2], fields[0]])));
  }
});
