import { columnsOf, merged, wrap } from "../../server/model/database.ts";
import { csvLine, fieldsOf } from "../../server/model/steps.ts";
import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { startServers } from "../../support/udb.ts";
import { Workdir } from "../../support/workdir.ts";
import { startMydb } from "./support.ts";

const OUTPUTS = [
  [
    `define '@PKey: s:Col1 @Table:Test i:Col3 s:Col2 f:seen'
     put a,x,1,skip -- -d s:Col1 s:other i:col3 s:Col4 -alias other Col2 -var i:seen 7 \
       -imp,nodelay $db:Test -stat
     put b -- -d s:Col1 -imp,ddef $db:Test; put c a -- -d s:Col1 -imp $db; put d -- -d s:Col1 -imp $db:.
     rows -exp $db:Test; rows -exp $db`,
    ...["aq_pp: rec=1 err=0 out=1", "a,1,x,7 b,0,,0", "a b c d"],
  ],
  [
    `define '@PKey: s:k @Table:t i:n'; into() { put "\${@:2}" -- -d s:k i:n -imp,$1 $db:t; }
     into nobnk a,1 ,2; into nonew a,3 b,4; into noold a,5 c,6 c,7 ,8; rows -exp $db:t`,
    "a,1 a,3 c,6 c,7 ,8",
  ],
  [
    `define '@PKey: s:k i:n'; put ,0 -- -d s:k i:n -imp,nobnk,spec=.conf/$db.spec own
     rows -exp,spec=.conf/$db.spec own`,
    ",0",
  ],
  [
    `define '@PKey: s:k @Table:t i:n'; put a,1 b,2 -- -d s:k i:n -imp $db:t -test -test
     aq_udb -probe $db 2> /dev/null || echo $?; put -- -d s:k i:n -imp $db:t; rows -inf $db`,
    ...["34", "0,0,0"],
  ],
  [
    `define '@PKey: s:k @Table:t i:n @Table:u i:n'
     put a,1 b,2 -- -d s:k i:n -if -filt 'n == 1' -imp $db:t -else -imp $db:u -endif -o,notitle -
     rows -exp $db:t; rows -exp $db:u`,
    ...['"a",1', '"b",2', "a,1", "b,2"],
  ],
  [
    `define '@PKey: s:a ip:b f:c is:d ls:e l:g i:h s:z @Vector:v i,+add:n'
     most=18446744073709551615
     put x,::1,0,-1,-9,$most,1,y x,::1,-0,-1,-9,$most,1,y xy,,1.5,0,0,0,0, x,0.0.0.0,1.5,0,0,0,0,y \
       -- -d s:a ip:b f:c is:d ls:e l:g i:h s:z -eval i:n 1 -imp $db:v
     rows -exp $db:v; rows -exp $db -filt 'd < 0 || z == ""' -sort b -c a g`,
    "x,::1,0,-1,-9,18446744073709551615,1,y,2 xy,0.0.0.0,1.5,0,0,0,0,,1 x,0.0.0.0,1.5,0,0,0,0,y,1",
    "xy,0 x,18446744073709551615",
  ],
  [
    `define '@PKey: s:k @Table:t s,+key:item i,+add:n'; into() { put "$@" -- -d s:k s:item i:n -imp $db:t; }
     into a,x,1 b,x,2 a,y,4 a,x,8; aq_udb -scn $db:t -if -filt 'item == "y"' -eval item '"z"' -endif
     into a,z,16 a,y,32; rows -exp $db:t`,
    "a,x,9 a,z,20 a,y,32 b,x,2",
  ],
  [
    `define '@PKey: s:k @Vector:v i,+min:low s,+first:name'; into() { put $1 -- -d s:k i:low s:name -imp $db$2; }
     into a,1,x; into a,5,y :v; rows -exp $db:v; aq_udb -clr $db:v; into a,7,z :v; rows -exp $db:v`,
    ...["a,5,y", "a,7,z"],
  ],
];

const FAILURES = [
  ["put a -- -d s:user -imp mydb:Test1", 2, "use -imp,ddef"],
  ["put a -- -d s:usr -imp,ddef mydb:Test1", 2, "add -alias usr user"],
  ["put a,b -- -d s:user s:c1 -imp mydb:Test1", 2, "ToI()"],
  ["put a -- -d s:user -imp,nonew,noold mydb", 2, "exclude each other"],
  ["put a -- -d s:label -imp,ddef,nonew mydb:var", 2, "Var has none"],
  ["put a -- -d s:user -local -imp mydb", 2, "must follow -imp"],
];

const INTEGERS = [0n, 1n, 6n, -1n, -9n, 2n ** 31n - 1n, 2n ** 31n, 2n ** 53n + 1n, 2n ** 63n - 1n];
const NUMBER_MERGES = ["+first", "+last", "+add", "+min", "+max"];
const CHOICES = [
  ...["i", "is", "l", "ls"].map((type) => [type, [...NUMBER_MERGES, "+bor"], INTEGERS]),
  ["f", NUMBER_MERGES, [0, 1.5, -2.25, 1024]],
  ["s", ["+first", "+last", "+add"], ["", "a", "bc"]],
  ["ip", ["+first", "+last"], ["0.0.0.0", "10.0.0.1", "::1"]],
];

/** Imports every sequence of three values into a column for each type and attribute. */
async function checkMerges(dir, pool) {
  const words = CHOICES.flatMap(([type, merges]) =>
    merges.flatMap((merge) => [`${type},${merge}`, `${type},${merge},+nozero`])
  ).map((word) => `${word}:${word.replace(/\W+/g, "_")}`).join(" ");
  pool.writeSpec("all", `@PKey: i:k @Vector:v ${words} @Table:t i,+key:part ${words}`);
  const columns = columnsOf(words);
  const valueOf = (type, index) => {
    const values = CHOICES.find((choice) => choice[0] === type)[2];
    return wrap(type, values[index % values.length]);
  };
  const rowOf = (value) => Object.fromEntries(columns.map((each) => [each.name, value(each)]));
  const { length } = INTEGERS;
  const keys = Array.from({ length: length ** 3 }, (_, key) => key);
  const turns = [1, length, length ** 2].map((unit) =>
    keys.map((key) => rowOf(({ type }) => valueOf(type, Math.floor(key / unit) % length)))
  );
  const text = (rows) => rows.map((row, key) => `${key},${csvLine(columns, row)}\n`).join("");
  const fields = ["-d", "i:k", ...fieldsOf(columns), "-eval", "i:part", "1"];
  const { stderr } = await dir.run("aq_pp", [...fields, "-imp", "all:v", "-imp", "all:t"], {
    stdin: turns.map(text).join(""),
  });
  const wrapping = columns.filter(({ name }) => /^(is?|ls?)_add/.test(name));
  assert.deepEqual(
    stderr.split("\n").slice(0, -1).map((line) => line.match(/around in (\S+);/)[1]).sort(),
    ["t", "v"].flatMap((table) => wrapping.map(({ name }) => `${table}.${name}`)).sort(),
  );
  const expected = keys.map((key) =>
    rowOf((column) =>
      turns.map((rows) => rows[key][column.name]).reduce((old, value) => merged(column, old, value))
    )
  );
  for (const query of ["all:v", "all:t -c '~part'"]) {
    const { stdout } = await dir.bash(`aq_udb -exp ${query} -sort -o,notitle -`);
    assert.deepEqual(stdout.split("\n"), text(expected).split("\n"));
  }
}

/** The largest sum that fits each type is no wrap. */
const FULL_SUMS = [
  `define '@PKey: s:k @Vector:v i,+add:a is,+add:b l,+add:c ls,+add:d'
   put k,4294967294,-2147483647,18446744073709551614,-9223372036854775807 k,1,-1,1,-1 \
     -- -d s:k i:a is:b l:c ls:d -imp $db:v; rows -exp $db:v`,
  "k,4294967295,-2147483648,18446744073709551615,-9223372036854775808",
];

Deno.test("imports", async () => {
  await using dir = new Workdir();
  await startMydb(dir);
  await checkOutputs(dir, [...OUTPUTS, FULL_SUMS]);
  await checkFailures(dir, FAILURES);
});

Deno.test("every merge attribute on every type, with one warning for each sum that wraps", async () => {
  await using dir = new Workdir();
  await checkMerges(dir, await startServers(dir, 2));
});
