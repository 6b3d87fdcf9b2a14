import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { Workdir } from "../../support/workdir.ts";

/** Runs rules in a folder of their own, and prints each file's name and lines on one line. */
const written = (rules, before = ":") =>
  `cd $(mktemp -d -p .); ${before}; aq_pp -f ../main -d s:k i:n ${rules}
  for file in *; do echo $file: $(zcat -f $file | tr -d '"'); done`;

Deno.test("fvar writes each row to the file that a variable names", async () => {
  await using dir = new Workdir({ main: "a,1\nb,2\na,3\n" });
  const byKey = "-var s:out /dev/null -eval out k";
  await checkOutputs(dir, [
    [written(`${byKey} -o,fvar out -c n`, "echo old >a"), "a: n 1 3", "b: n 2"],
    [written(`${byKey} -o,fvar,app,notitle out -c n`, "echo old >a"), "a: old 1 3", "b: 2"],
    [written("-var s:out first -o,fvar out -c n -eval out k"), "a: n 2", "b: n 3", "first: n 1"],
    [written("-var s:out first -skip -o,fvar,notitle out"), "first:"],
    [written(`-var s:out '""' -eval out 'k + ".gz"' -o,fvar out -c n`), "a.gz: n 1 3", "b.gz: n 2"],
    [
      written(`${byKey} -if -filt 'n > 2' -o,fvar out -c n -else -o,fvar out -c n -endif`),
      "a: n 1 3",
      "b: n 2",
    ],
    [written(`${byKey} -o,fvar,notitle out -c n -o,notitle b -c k`), "a: 1 3", "b: 2 a b a"],
    [written(`${byKey} -var i:sum 0 -eval sum sum+n -ovar,fvar out -c sum`), "a: sum 6"],
    ["aq_pp -f main -d X i:n -var s:out - -o,fvar,noq out | xargs", "n 1 2 3"],
  ]);
  const on = (rules) => `aq_pp -f main -d s:k i:n ${rules}`;
  await checkFailures(dir, [
    [on("-o,fvar out"), 2, "fvar needs a string variable"],
    [on("-o,fvar k"), 2, "fvar needs a string variable"],
    [on("-var i:out 0 -ovar,fvar out"), 2, "fvar needs a string variable"],
    [on(`-var s:out '""' -o,fvar out`), 13, "main line 1: out is empty, and so names no output"],
    [on(`-var s:out '""' -ovar,fvar out`), 13, "out is empty, and so names no output"],
    [on("-var s:out no/file -o,fvar out"), 21, "cannot create no/file"],
    [on("-var s:out /dev/full -o,fvar out"), 22, "cannot write to /dev/full"],
    [on(`-var s:out x -eval out '"main"' -o,fvar out`), 2, "the output main is also the input"],
  ]);
  assert.equal(dir.read("main"), "a,1\nb,2\na,3\n");
});

Deno.test("a file that comes up again in later blocks keeps its rows", async () => {
  await using dir = new Workdir();
  await checkOutputs(dir, [[
    `seq 3000 >main; AQ_BLOCK_SIZE=509 aq_pp -f main -d i:n -var s:out /dev/null \
      -eval out 'ToS(n % 3) + ".gz"' -o,fvar,noq out; zcat -f 1.gz | cmp - <(echo n; seq 1 3 3000)`,
  ]]);
});

Deno.test("only the variable's first value can name a stream", async () => {
  // None of these is an address, so a stream would be refused before it was opened.
  await using dir = new Workdir({ main: "connect@,1\nfifo@,2\nlisten@,3\n" });
  const byKey = "-var s:out /dev/null -eval out k";
  await checkOutputs(dir, [
    [written(`${byKey} -o,fvar,notitle out -c n`), "connect@: 1", "fifo@: 2", "listen@: 3"],
    [written(`${byKey} -ovar,fvar,notitle out`), "listen@: listen@"],
    ...["-o", "-ovar"].map((rule) => [
      `mkfifo ./${rule}; cat ./${rule} >./${rule}.got &
      aq_pp -f main -d s:k i:n -var s:out fifo@${rule} ${rule},fvar,noq out -c out; wait
      head -2 ./${rule}.got`,
      "out",
      `fifo@${rule}`,
    ]),
  ]);
});
