import { gzipSync } from "node:zlib";
import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs, printedBy } from "../../support/commands.ts";
import { prepared, withSales } from "./support.ts";

const ALL = "ess stream sales '*' '*'";
const DEFINE = "ess create database shop --durable; ess create vector total s,pkey:user i,+add:n";
const IMPORT = "aq_pp -d s:user i:n -imp,once=%file shop:total";
const EXPORT = "aq_udb -exp shop:total -sort user -o,notitle -";

Deno.test("only what has failed runs again, and only a success is printed", async () => {
  await using dir = await withSales(
    "tar cf t.tar a b; ess category add t t.tar --noprobe",
    { a: "1\n", b: "2\n" },
  );
  const failsOnce = "cat; echo %FILE >> ran; [ %FILE = a -o -e again ] || ! touch again";
  await checkOutputs(dir, [
    [
      `ess stream t '*' '*' '${failsOnce}' --retries 2; cat ran`,
      "1",
      "ess: t.tar/b: the command ended with exit code 1; its output of 2 bytes is dropped",
      "ess: t.tar: running it again, attempt 2 of 3",
      ...["2", "a", "b", "b"],
    ],
    [
      `${ALL} 'seq 300000; [[ %file != *2 ]]' --retries 1 --threads 2 2> /dev/null | wc -l ||
       echo $?`,
      ...["600000", "1"],
    ],
    [
      `ess stream t '*' '*' 'cat; mkdir %FILE.tried 2> /dev/null && exit 1; true' --retries 1 \\
         --s3out local:out/%FILE 2> /dev/null; cat out/*`,
      ...["1", "2"],
    ],
  ]);
  await checkFailures(dir, [
    ["ess create database p; ess create database p --durable", 2, "p is not durable"],
    [`${ALL} cat --bulk --retries 1`, 2, "--retries cannot run one again"],
    [`${ALL} 'aq_pp -imp,once=x a:b' --bulk --threads 2`, 2, "use once=%file"],
    [`${ALL} ': -imp a:b' --retries 1`, 0, "may be imported twice"],
  ]);
});

Deno.test("in once=, %file differs for every file and member", async () => {
  const names = ["d/a.1", "d/a.2", "d/e/a.1", "d/x y,ddef,%.csv"];
  await using dir = await prepared(
    Object.fromEntries(names.map((name) => [name, "ann,1\n"])),
    "tar cf d/t.tar d/a.1; tar rf d/t.tar d/a.1; ess category add d d --noprobe",
  );
  const tags = [
    ...names.slice(0, 3),
    "d/t.tar/d/a.1",
    "d/t.tar/d/a.1%%2",
    "d/x y%2Cddef%2C%25.csv",
  ];
  await checkOutputs(dir, [
    ["ess stream d '*' '*' 'echo -imp,once=%file'", ...tags.map((tag) => `-imp,once=${tag}`)],
    [
      `ess stream d '*' '*' --limit 1 'echo -imp,ddef,once="n %file",spec=%file "-imp,once=%file" %file'`,
      "-imp,ddef,once=n d/a.1,spec=a -imp,once=d/a.1 a",
    ],
  ]);
});

Deno.test("a tag is never spent on a part of a file, and a durable database lasts until it is dropped", async () => {
  const whole = gzipSync("ann,1\n".repeat(50_000));
  await using dir = await prepared(
    { "a b,ddef.gz": whole.subarray(0, -8), whole },
    `${DEFINE}; ess category add a '*.gz' --noprobe`,
  );
  const stream = (command) => `ess stream a '*' '*' '${command}'`;
  const cut = await dir.bash(stream(IMPORT));
  assert.match(cut.stderr, /ess did not pass on all of the input\n.*0 rows were applied/);

  // The import's input ends at a whole line, as it may when ess is killed.
  const kill = `{ head -9; kill -9 $PPID; cat > /dev/null; } | ${IMPORT} 2> said; echo $? > code`;
  const killed = await printedBy(
    dir,
    `cp whole a*.gz; ${stream(kill)} || until [ -s code ]; do sleep 0.05; done; cat said code`,
  );
  assert.match(killed, /the ess that fed this command has ended.*\n12\n$/s);

  await checkOutputs(dir, [[
    `${stream(`head -3 | ${IMPORT}`)}; ess udbd stop -q
     rm .conf/ess.json .conf/shop.spec; ${DEFINE}
     ${stream(IMPORT)} 2>&1 | grep -c skipped; ${EXPORT}`,
    ...["1", '"ann",3'],
  ]]);
  await checkFailures(dir, [
    ["ess create database shop", 2, "add --durable"],
    ["ess create database shop --durable --ports 2", 34, "on disk for 1 server on this machine"],
  ]);
  await checkOutputs(dir, [["ess server reset; ls .conf/udb | grep -c shop || true", "0"]]);
});
