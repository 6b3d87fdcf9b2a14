import { assert } from "../support/assert.ts";
import { checkFailures } from "../support/commands.ts";
import { freePort } from "../support/workdir.ts";
import { fatesIn, outcomeOf, SlurmDir, withDays } from "./support.ts";

const POOL = "ess create database shop; ess create vector v s,pkey:user; ess udbd start -q";

/** Streams the days. Each is noted in `ran` and printed, and on those named `action` follows. */
function stream(dir, days, action, ...flags) {
  const command = `echo %file >> ran; printf %file
    case %file in *[${days}]) ${action} ;; esac; echo`;
  return dir.spawn("ess", ["stream", "days", "*", "*", command, ...flags]);
}

const daysIn = (text) => text.split("\n").map((line) => line.replace(/^day-2024030/, "")).join("");
const daysRun = (dir) => [...daysIn(dir.read("ran"))].sort().join("");

Deno.test("a failed command and a killed task name their files, and none runs twice", async () => {
  await using dir = await withDays();
  const failed = await outcomeOf(stream(dir, "4", "exit 9"));
  assert.deepEqual([failed.code, fatesIn(failed.stderr)], [9, { 4: "failed" }], failed.stderr);
  assert.match(failed.stderr, /^ess on n2: day-20240304.csv: the command ended with exit code 9/);

  dir.write("ran", "");
  const quit = await outcomeOf(stream(dir, "12", "exit 9", "--quitonerror"));
  assert.deepEqual([quit.code, fatesIn(quit.stderr)[6]], [9, "not processed"]);
  assert.match(daysRun(dir), /^(1|2|12)$/);

  dir.write("ran", "");
  const { code, stdout, stderr } = await outcomeOf(stream(dir, "4", "kill -9 $PPID; exit"));
  assert.deepEqual([code, fatesIn(stderr)], [137, { 4: "cut off", 6: "not processed" }], stderr);
  assert.match(stderr, /the task on n2 was killed.*4 of 6 files done/s);
  assert.match(daysIn(stdout), /^1234?5$/);
  assert.equal(daysRun(dir), "12345");
});

Deno.test("servers that cannot start on one node leave none on the other", async () => {
  await using dir = await withDays();
  // On one machine, both nodes want this port of 127.0.0.1.
  const port = freePort();
  await dir.printed(`ess create database a --ports ${port}`);
  const { code, stderr } = await dir.bash("ess udbd start");
  assert.equal(code, 3);
  assert.match(stderr, /the servers did not start on n[12]/);
  await dir.until(`! echo 2> /dev/null > /dev/tcp/127.0.0.1/${port}`);
  assert.equal(await dir.printed("ess udbd status || echo $?"), "No Udb server is running.\n31\n");
});

Deno.test("Ctrl-C ends its own steps and their commands, and no others", async () => {
  await using dir = await withDays(POOL);
  const other = dir.spawn("ess", ["exec", "touch up%node_id; until [ -e go ]; do sleep 0.1; done"]);
  const child = stream(dir, "34", "sleep 60 & echo $! > pid%node_id; wait");
  await dir.until("[ -s pid1 -a -s pid2 -a -e up1 -a -e up2 ]");
  child.kill("SIGINT");
  const { signal, stderr } = await outcomeOf(child);
  assert.deepEqual(
    [signal, fatesIn(stderr)],
    ["SIGINT", { 3: "cut off", 4: "cut off", 5: "not processed", 6: "not processed" }],
    stderr,
  );
  await dir.until("! grep -s 'State:.[RS]' /proc/{$(cat pid1),$(cat pid2)}/status");
  await dir.until("! squeue -hs -o %j | grep aq-stream");
  dir.write("go", "");
  assert.equal((await outcomeOf(other)).code, 0);
  await dir.printed("ess udbd status");
});

Deno.test("Ctrl-C in the queue leaves no job, and Slurm's refusal is passed on", async () => {
  await using dir = new SlurmDir();
  const child = dir.spawn("ess", ["cluster", "set", "slurm", "--begin=now+600", "-J", "late"]);
  await dir.until("squeue -h --name=late | grep PD");
  child.kill("SIGINT");
  assert.equal((await outcomeOf(child)).signal, "SIGINT");
  await dir.until('[ -z "$(squeue -h --name=late)" ]');
  const { code, stderr } = await dir.bash("ess cluster set slurm --partition=none");
  assert.equal(code, 3);
  assert.match(stderr, /invalid partition.*Slurm gave no nodes/is);
});

Deno.test("a lost node's files are named, and later commands use the other node", async () => {
  await using dir = await withDays(POOL);
  const noteStep = "grep PPid /proc/$PPID/status | cut -f2 > step";
  const child = stream(dir, "4", `${noteStep}; until [ -e go ]; do sleep 0.1; done`);
  await dir.until("[ -s step ]");
  // With its slurmstepd frozen, the node falls silent and closes nothing, as in a power cut.
  const step = Number(dir.read("step"));
  Deno.kill(step, "SIGSTOP");
  try {
    await dir.printed("scontrol update NodeName=n2 State=DOWN Reason=test");
    const { code, stderr } = await outcomeOf(child);
    assert.notEqual(code, 0);
    assert.deepEqual(fatesIn(stderr), { 4: "cut off", 6: "not processed" }, stderr);
    assert.equal(daysRun(dir), "12345");

    assert.match(await dir.printed("ess cluster status || echo $?"), /^n2 +lost .*\n3\n$/m);
    assert.match(
      await dir.printed("ess udbd status || echo $?"),
      /^n1: \S+ running.*\nn2: lost.*\n31\n$/m,
    );
    assert.match(await dir.printed("ess udbd start || true"), /on n2 are lost; ess udbd restart/);
    const again = await dir.bash(`ess udbd restart -q
      ess stream days '*' '*' --bulk 'aq_pp -d s:user X -imp shop:v'; aq_udb -exp shop:v | grep -c 'u[1-6]'`);
    assert.equal(again.stdout, "6\n", again.stderr);
    assert.match(again.stderr, /the node n2 is lost/);
  } finally {
    dir.write("go", "");
    Deno.kill(step, "SIGCONT");
    await dir.printed("scontrol update NodeName=n2 State=RESUME");
  }
  await dir.printed("scancel --name=aq");
  await checkFailures(dir, [["ess exec true", 3, "has ended; use ess cluster set slurm"]]);
  await dir.printed("ess server reset; ess cluster set local");
});
