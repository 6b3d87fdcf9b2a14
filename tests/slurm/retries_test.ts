import { assert } from "../support/assert.ts";
import { fatesIn, outcomeOf, SlurmDir, withDays } from "./support.ts";

const DEFINE = "ess create database shop --durable; ess create vector total s,pkey:user i,+add:n";
const IMPORT = "aq_pp -d s:user i:n -imp,once=%file shop:total";
const EXPORT = "aq_udb -exp shop:total -sort user -o,notitle -";
const USERS = ["ann", "bob", "cid", "dee", "eve", "fay"];

Deno.test("a task is killed in mid-file, and the totals are exact, also in the next job", async () => {
  // Each file is larger than a pipe, so the task dies with most of it unsent.
  const rows = USERS.map((user) => `${user},1\n`).join("").repeat(50_000);
  await using dir = new SlurmDir(
    Object.fromEntries([1, 2, 3, 4].map((day) => [`2024-03-0${day}/sales.csv`, rows])),
  );
  await dir.printed(`ess category add sales '*.csv'; ess cluster set slurm --nodes 2; ${DEFINE}`);
  const command = `echo %path $ESS_SLURM_NODE
    if [ %path = 2024-03-02 ] && mkdir killed 2> /dev/null; then
      { head -c 60000; kill -9 $PPID; cat > /dev/null; } | ${IMPORT} 2> said; touch over
    else ${IMPORT}; fi`;
  const load = `ess stream sales '*' '*' '${command}' --retries 1`;
  const { code, stdout, stderr } = await dir.bash(load);
  assert.equal(code, 0, stderr);
  assert.match(stdout, /^2024-03-01 n1\n2024-03-02 n1\n2024-03-03 n1\n2024-03-04 n[12]\n$/);
  assert.match(stderr, /the task on n2 was killed.*02\/sales.csv: .*attempt 2 of 2, on n1/s);
  await dir.until("[ -e over ]");
  assert.match(dir.read("said"), /the input may be cut short/);
  const totals = USERS.map((user) => `"${user}",200000\n`).join("");
  assert.equal(await dir.printed(EXPORT), totals);

  await dir.printed("ess cluster terminate");
  assert.match(await dir.printed("ess udbd start || true"), /on disk for 2 servers on 2 nodes/);
  await dir.printed("ess cluster set slurm --nodes 2; ess udbd start");
  assert.equal(await dir.printed(`${load} &> /dev/null; ${EXPORT}`), totals);
  await dir.printed("ess drop database shop");
  assert.equal(await dir.printed("find .conf -name 'shop.*'"), "");
});

Deno.test("a file that always fails takes turns on the nodes, and prints nothing", async () => {
  await using dir = await withDays();
  const command = `echo %file; [[ %file != *4 ]] || { echo $ESS_SLURM_NODE >> ran; exit 9; }`;
  const { code, stdout, stderr } = await dir.bash(
    `ess stream days '*' '*' '${command}' --retries 2 --threads 2 | sort`,
  );
  assert.deepEqual([code, fatesIn(stderr)], [9, { 4: "failed" }], stderr);
  assert.equal(stdout.replace(/day-2024030|\n/g, ""), "12356");
  assert.equal(dir.read("ran"), "n2\nn1\nn2\n");
});

Deno.test("Ctrl-C ends the retries, and a lost node's files go to the other node", async () => {
  await using dir = await withDays();
  const stream = (action) => {
    const command = `echo %file; case %file$ESS_SLURM_NODE in *4n2) ${action} ;; esac`;
    return dir.spawn("ess", ["stream", "days", "*", "*", command, "--retries", "3"]);
  };
  const stopped = stream("touch up; sleep 60");
  await dir.until("[ -e up ]");
  stopped.kill("SIGINT");
  const { signal, stderr: said } = await outcomeOf(stopped);
  assert.deepEqual([signal, fatesIn(said)[4]], ["SIGINT", "cut off"], said);
  assert.doesNotMatch(said, /again/);

  const child = stream(
    "grep PPid /proc/$PPID/status | cut -f2 > step; until [ -e go ]; do sleep 0.1; done",
  );
  await dir.until("[ -s step ]");
  const step = Number(dir.read("step"));
  Deno.kill(step, "SIGSTOP");
  try {
    await dir.printed("scontrol update NodeName=n2 State=DOWN Reason=test");
    const { code, stdout, stderr } = await outcomeOf(child);
    assert.deepEqual([code, stdout.replace(/day-2024030|\n/g, "")], [0, "123456"], stderr);
  } finally {
    dir.write("go", "");
    Deno.kill(step, "SIGCONT");
    await dir.printed("scontrol update NodeName=n2 State=RESUME");
  }
});
