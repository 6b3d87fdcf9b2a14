import { gzipSync } from "node:zlib";
import { EXECUTABLE } from "../../../scripts/paths.ts";
import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { prepared, withSales } from "./support.ts";

const ALL = "ess stream sales '*' '*'";

Deno.test("stream pipes the files of a range to a command", async () => {
  await using dir = await withSales();
  await checkOutputs(dir, [
    [
      "ess stream sales 2014-09-02 '*' 'aq_pp -f,+1,sep=%delim - -d %cols -o,notitle - -c price'",
      ...["4", "1", "0.5"],
    ],
    [
      "ess stream sales 2014-09-02 2014-09-03 | tail -3",
      "cid,7,1",
      "user,item,price",
      "bob,46,0.5",
    ],
    [`${ALL} 'wc -l' --bulk`, "8"],
    [`${ALL} 'echo %path %file' --exclude '*0901*' --limit=1`, "logs purchase_20140902"],
    [`${ALL} 'echo %thread_id/%num_threads' --thread=3 --master | sort`, "1/3", "2/3", "3/3"],
    [`${ALL} true --progress --limit 1`, "ess: 1 of 1: logs/purchase_20140901.csv.gz"],
    [`${ALL} true --debug 2>&1 | sed -n 1p`, "ess: 3 files, 2014-09-01 to 2014-09-03, into: true"],
    ["ess stream sales 2015 2016 false", "ess: warning: sales has no file from 2015 to 2016"],
    ["echo in | ess exec 'cat; echo %node_id/%num_nodes; exit 7' || echo $?", "in", "1/1", "7"],
    [`PATH=/usr/bin:/bin '${EXECUTABLE}' ess exec 'seq 2 | aq_cnt -d i:n'`, '"row"', "2"],
    ["ess probe sales | grep -ci price > /dev/null && echo named", "named"],
    ["ess probe sales --file purchase_20140902.csv --pcmd 'wc -c' --size 30", "27"],
    [
      `ess category add up '*.tsv' --preprocess 'tr "\\t" ";" | sed s/ann/%file/'
       ess stream up '*' '*' 'echo %cols %delim; sed -n 2p'`,
      "S:user S:page ;",
      "browse_20140901;/a,b",
    ],
  ]);
  await checkFailures(dir, [
    [`${ALL} 'echo %file' --bulk`, 2, "%file has no value"],
    [`${ALL} --threads 0`, 2, "from 1 up"],
    ["ess stream sales yesterday '*'", 2, "is not a date"],
    ["ess stream sales '*'", 2, "To is missing"],
    [
      "ess category add bad '*.tsv' --noprobe --preprocess 'exit 5'; ess stream bad '*' '*' cat",
      13,
      "logs/browse_20140901.tsv: the preprocess command ended with exit code 5",
    ],
  ]);
});

Deno.test("a failed file is named, and the others still run", async () => {
  const cut = gzipSync("user,item,price\n".repeat(99)).subarray(0, -9);
  await using dir = await withSales("", { "logs/purchase_20140902_cut.gz": cut });
  await checkOutputs(dir, [
    [
      `${ALL} 'cat > /dev/null; echo ran' || echo $?`,
      ...["ran", "ran", "ran"],
      "ess: logs/purchase_20140902_cut.gz: cannot read it: its gzip data is cut short or damaged (it ends early)",
      "ran",
      "ess: 1 of 4 files failed",
      "12",
    ],
    [
      `${ALL} 'exit 9' --quitonerror || echo $?`,
      "ess: logs/purchase_20140901.csv.gz: the command ended with exit code 9",
      "ess: 1 of 4 files failed; 3 not run, from logs/purchase_20140902.csv",
      "9",
    ],
  ]);
});

Deno.test("file names are only ever text", async () => {
  const names = ["a b", `it's "x"`, "$(touch ran)", "`touch ran`;é日本", "-n"];
  const files = Object.fromEntries(names.map((name) => [`in/${name}.txt`, `${name}\n`]));
  await using dir = await prepared(files, "mkdir out; ess category add odd in --delimiter NA");
  await checkOutputs(dir, [
    [`ess stream odd '*' '*' 'cat > out/%file.txt; cmp "out/%FILE" '"'%path/%FILE'"; diff -r in out`],
    [
      `ess category add one 'in/"a b.txt" in/-n.txt' --noprobe; ess stream one '*' '*'`,
      "-n",
      "a b",
    ],
  ]);
  assert.equal(dir.exists("ran"), false);
});

Deno.test("large and parallel outputs keep their lines whole", async () => {
  const line = (letter) => `${letter.repeat(99_999)}\n`;
  const files = Object.fromEntries([..."abcd"].map((name) => [name, line(name).repeat(20)]));
  await using dir = await prepared(files, "ess category add big '?' --delimiter NA");
  const big = "ess stream big '*' '*'";
  await checkOutputs(dir, [
    [`${big} cat --threads 4 | tr -s a-d | sort -u`, ..."abcd"],
    [`${big} --threads 4 | sort | cmp - <(cat a b c d)`],
    [`${big} cat --threads 2 --bulk | sort | cmp - <(cat a b c d)`],
    [`${big} 'head -c 1' --threads 4 | sort`, ..."abcd"],
    [`${big} cat | head -c 0 || echo $?`, "141"],
    [`${big} cat --threads 2 | head -c 0 || echo $?`, "141"],
  ]);
});

Deno.test("files that threads decompress ahead keep their order and their failures", async () => {
  await using dir = await prepared(
    {},
    `for n in 1 2 3 4; do head -c 1200000 /dev/urandom | base64 > $n; gzip -1k $n; done
     head -c 20000000 <(yes) >> 2; gzip -1kf 2; head -c 900000 1.gz > 3.cut.gz
     ess category add good '?.gz' --noprobe
     ess category add all '*.gz' --noprobe`,
  );
  const cut =
    "ess: 3.cut.gz: cannot read it: its gzip data is cut short or damaged (it ends early)";
  await checkOutputs(dir, [
    ["AQ_THREADS=3 ess stream good '*' '*' cat --bulk | cmp - <(cat 1 2 3 4)"],
    ["AQ_THREADS=3 ess stream good '*' '*' 'head -c 9' --bulk | cmp - <(head -c 9 1)"],
    [
      `(AQ_THREADS=3 ess stream all '*' '*' 2> err || echo $? >> err) | tail -n 9 > last
       cmp last <(tail -n 9 4); cat err`,
      cut,
      "ess: 1 of 5 files failed",
      "12",
    ],
  ]);
});

Deno.test("the members of archives are streamed one by one", async () => {
  await using dir = await prepared(
    { "file_1_Site_12345": "site,n\na,1\n", "sub/file_1_Placement_12345": "place\nb\n" },
    `zip -qr My_filename.zip file_* sub; zip -q lone.zip file_*; gzip -k file_*
     tar cf a.tar ./file_*5 sub; tar czf a.tgz sub file_*.gz; tar cjf a.tar.bz2 sub file_*5
     seq 200000 > long; tar cf cut.bad long; truncate -s 99999 cut.bad
     zip -q0 - long | tr 7 8 > sum.bad`,
  );
  const stream = (name, options, command = "'echo %path %FILE; tail -1'") =>
    `ess category add ${name} ${options} --noprobe; ess stream ${name} '*' '*' ${command}`;
  await checkOutputs(dir, [
    [stream("site", "My*.zip --archive '*Site*'"), "My_filename.zip file_1_Site_12345", "a,1"],
    [
      stream("place", "My*.zip --archive '*Placement*'"),
      "My_filename.zip/sub file_1_Placement_12345",
      "b",
    ],
    [stream("lone", "lone.zip"), ". lone.zip", "a,1"],
    [stream("tars", "'a.t*' --archive '*Site*'", "'tail -1'"), "a,1", "a,1", "a,1"],
    [stream("all", "a.tgz", "'echo %cols' --archive 'file*.gz'"), "S:site I:n"],
    [stream("raw", "a.tgz --compression none", "| cmp - a.tgz")],
    ["ess lsa My_filename.zip", "file_1_Site_12345", "sub/file_1_Placement_12345"],
    ["ess lsa a.tar.bz2 --pattern '*Site*'", "file_1_Site_12345"],
  ]);
  await checkFailures(dir, [
    [stream("cut", "cut.bad", "'cat > /dev/null'"), 12, "cut.bad/long: cannot read it"],
    [stream("sum", "sum.bad", "'cat > /dev/null'"), 12, "sum.bad: cannot read it"],
    [stream("forced", "lone.zip --compression gz"), 12, "does not hold gzip data"],
    ["ess lsa long", 12, "not a zip or tar archive"],
  ]);
});

Deno.test("links, and tars of every kind, give the files that they stand for", async () => {
  const sparse = ["gnu", ...["0.0", "0.1", "1.0"].map((form) => `pax --sparse-version=${form}`)];
  await using dir = await prepared(
    { a: "1\n", b: "2\n" },
    `ln a hard; ln -s a soft; zip -qy links.zip a soft; tar czf links.tgz b a hard soft
     tar cf v7.old -H v7 a; tar cf label.old -V label b; tar cf nest.tar links.tgz v7.old
     for n in $(seq 30); do echo $n >> holes; truncate -s +12K holes; done
     ${sparse.map((format, index) => `tar cSf ${index}.sparse -H ${format} holes`).join("\n")}`,
  );
  const stream = (name, options, command = "'echo %path/%FILE $(cat)'") =>
    `ess category add ${name} ${options} --noprobe; ess stream ${name} '*' '*' ${command}`;
  const leftOut = (path) => `ess: warning: ${path}/soft is left out: it is a symbolic link`;
  await checkOutputs(dir, [
    [stream("zip", "links.zip"), "links.zip/a 1", leftOut("links.zip")],
    [stream("tar", "links.tgz", "cat"), "2", "1", "1", leftOut("links.tgz")],
    [stream("old", "'*.old'"), "label.old/b 2", "v7.old/a 1"],
    [
      stream("nest", "nest.tar --archive 'hard *.old'"),
      "nest.tar/links.tgz/hard 1",
      "nest.tar/v7.old/a 1",
    ],
    [stream("sparse", "'*.sparse'", "'cmp - holes && echo %FILE'"), ...sparse.map(() => "holes")],
  ]);
});

Deno.test("Ctrl-C ends the commands, with what they have put in the background", async () => {
  await using dir = await withSales();
  const command = "exec 3> held; (sleep 100 &); echo ready; sleep 100 | cat";
  await dir.run("mkfifo", ["held"]);
  const child = dir.spawn("ess", ["stream", "sales", "*", "*", command]);
  // This pipe ends only when the last process that has it open is gone.
  const held = dir.run("cat", ["held"]);
  const reader = child.stdout.getReader();
  await reader.read();
  child.kill("SIGINT");
  assert.equal((await child.status).signal, "SIGINT");
  assert.equal((await reader.read()).done, true);
  assert.equal((await held).code, 0);
  assert.equal(await new Response(child.stderr).text(), "");
});

Deno.test("any part of a pipeline can fail it, but a closed pipe cannot", async () => {
  await using dir = await withSales();
  const status = (command) => `${command} 2> /dev/null || echo $?`;
  const stream = (command) => status(`ess stream sales '*' '*' --limit 1 '${command}'`);
  await checkOutputs(dir, [
    [stream("aq_pp -d i:user | gzip > out.gz"), 13],
    [stream("yes | head -1"), "y"],
    [status("ess exec '(exit 7) | cat'"), 7],
    [status("ess exec '(exit 7) | yes | head -1'"), "y", 7],
    [status("ess exec 'cd . && yes | head -1'"), "y"],
    [status("ess exec 'yes | head -1 && echo skipped'"), "y", 141],
    [status("ess exec 'set +o pipefail; false | cat'")],
  ]);
});
