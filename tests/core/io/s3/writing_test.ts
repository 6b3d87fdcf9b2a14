import { assert } from "../../../support/assert.ts";
import { checkFailures, checkOutputs, runSilently } from "../../../support/commands.ts";
import { errorAnswer, KEYS, Store } from "../../../support/s3.ts";

/** 9 MB of lines, which take two parts. */
const LARGE = `${"x".repeat(999)}\n`.repeat(9000);
const print = (key) => `aq_cat -f s3://data/${key}`;
const stepsFor = (store, wanted) =>
  store.requests.filter(({ key, method }) => key === wanted && method !== "GET")
    .map(({ method, query }) => query.partNumber ?? method).sort().join(" ");

Deno.test("an output is uploaded in parts, through passing faults", async () => {
  await using store = await Store.with({ same: "2\n1\n" });
  const failed = new Set();
  store.answer = ({ key, method, query }, usual) => {
    if (key !== "large" || query.uploadId === undefined || failed.has(method)) return usual();
    failed.add(method);
    return method === "PUT" ? errorAnswer(503, "SlowDown") : errorAnswer(200, "InternalError");
  };
  await using dir = store.workdir({ LARGE, "a.csv": "id\n1\n" });
  await checkOutputs(dir, [
    [`aq_cat -f LARGE -o s3://data/large; ${print("large")} | cmp - LARGE`],
    [`aq_ord -f s3://data/same -d i:n -sort n -o s3://data/same; ${print("same")}`, '"n"', 1, 2],
    [
      "aq_pp -f a.csv -o s3://data/a+b.gz -o s3://data/a.xlsx -filt 'id > 1' -o,notitle " +
      `s3://data/none; ${print("a+b.gz s3://data/none s3://data/a.xlsx")}`,
      ...['"id"', 1, "id", 1],
    ],
  ]);
  assert.match(stepsFor(store, "large"), /^1 [12] 2 POST POST POST$/);
});

Deno.test("a run that fails or is interrupted makes no object, and drops its parts", async () => {
  await using store = await Store.with({ old: "kept\n" });
  const { promise: hasPart, resolve } = Promise.withResolvers();
  store.answer = ({ key, method }, usual) => {
    if (key === "stopped" && method === "PUT") resolve();
    const isDenied = key === "denied" || (key === "half" && method === "PUT");
    return isDenied ? errorAnswer(403, "AccessDenied") : usual();
  };
  await using dir = store.workdir({ LARGE });
  await checkFailures(dir, [
    ["printf '1\\nx\\n' | aq_pp -d i:n -o s3://data/old", 13, "line 2"],
    ["aq_cat -f LARGE -o s3://data/denied", 21, "cannot create s3://data/denied: access is denied"],
    ["aq_cat -f LARGE -o s3://data/half", 22, "cannot write to s3://data/half: access is denied"],
    ["aq_cat -f LARGE -o s3://data/folder/", 21, "it is a folder"],
    ["aq_cat -f LARGE -o,app s3://data/old", 2, "cannot be appended to"],
  ]);
  const child = dir.spawn("aq_cat", ["-o", "s3://data/stopped"], { stdin: "piped" });
  const stdin = child.stdin.getWriter();
  await stdin.write(new TextEncoder().encode(LARGE));
  await hasPart;
  // As at Ctrl-C in a pipeline, the input ends too.
  child.kill("SIGINT");
  await stdin.close();
  assert.equal((await child.output()).signal, "SIGINT");
  assert.equal(stepsFor(store, "old"), "DELETE POST");
  for (const key of ["half", "stopped"]) assert.match(stepsFor(store, key), /^1 (2 )?DELETE POST$/);
  await checkOutputs(dir, [[print("old"), "kept"]]);
});

Deno.test("ess --s3out stores each command's output, or all of it, in another datastore", async () => {
  await using from = await Store.with({
    "in/a-2024-01-01.csv": "1\n",
    "in/b-2024-01-02.csv": "2\n",
  });
  await using to = await Store.with();
  await using dir = to.workdir({ "out/.keep": "" });
  await dir.bash(
    `ess select s3://data/made --label to; ess select $PWD/out --label folder
    ess select s3://data --endpoint ${from.endpoint} --aws_access_key ${KEYS.AWS_ACCESS_KEY_ID} \\
      --aws_secret_access_key ${KEYS.AWS_SECRET_ACCESS_KEY}; ess category add c '*.csv'`,
  );
  const stream = "ess stream c '*' '*'";
  await runSilently(dir, `${stream} gzip --threads 2 --s3out=to:/%path/%file.gz`);
  await checkOutputs(dir, [
    [print("made/in/a-2024-01-01.gz s3://data/made/in/b-2024-01-02.gz"), 1, 2],
    [`${stream} --limit 2 --s3out s3://data/all; ${print("all")}`, 1, 2],
    [`${stream} --s3out folder:%FILE; cat out/*`, 1, 2],
    [`ess exec 'echo "it'"'"'s"' --s3out to:x; ${print("made/x")}`, "it's"],
  ]);
  await checkFailures(dir, [
    [`${stream} --limit 1 'cat; exit 5' --s3out to:bad/%file`, 5, "exit code 5"],
    ["ess exec 'echo no >&2; exit 6' --s3out to:bad", 6, "no"],
    [`${stream} --s3out too:x`, 2, 'no datastore "too"'],
  ]);
  for (const key of ["made/bad", "made/bad/a-2024-01-01"]) {
    assert.equal(stepsFor(to, key), "DELETE POST");
  }
  assert.ok(from.requests.every(({ method }) => method === "GET"));
});
