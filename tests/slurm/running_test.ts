import { EXECUTABLE, ROOT } from "../../scripts/paths.ts";
import { assert } from "../support/assert.ts";
import { checkFailures, checkOutputs } from "../support/commands.ts";
import { checkExamples, examplesOf } from "../support/examples.ts";
import { KEYS, Store } from "../support/s3.ts";
import { SlurmDir, withDays } from "./support.ts";

const UNSHARED = Deno.env.get("AQ_SLURM_UNSHARED");
const DAYS = "ess stream days '*' '*'";
const DEFINE = "ess create database shop; ess create vector total s,pkey:user i,+add:n";
const LOAD = `${DAYS} 'aq_pp -f,+1 - -d %cols -imp shop:total'`;

Deno.test("the tutorial prints the same on two nodes", async () => {
  await using dir = new SlurmDir();
  const examples = examplesOf(Deno.readTextFileSync(`${ROOT}/docs/tutorial.md`));
  const set = { command: "ess cluster set slurm --nodes 2 2> queue.log\n", output: "" };
  const spread = {
    command: "ess udbd ckmem | grep 'database visits.* [1-9][0-9]* keys' | cut -d: -f1\n",
    output: "n1\nn1\nn2\nn2\n",
  };
  await checkExamples(dir, [set, ...examples.toSpliced(-1, 0, spread)]);
  await dir.until("! squeue -hs | grep -q aq-udbd");
  await dir.printed("ess cluster terminate");
  await dir.until('[ -z "$(squeue -h)" ]');
});

Deno.test("stream shares the files and keeps their order, and exec runs on each node", async () => {
  await using dir = await withDays("head -c 300000 /dev/urandom | tee a.bin b.bin > c.bin");
  const lines = `awk 'BEGIN { s = ENVIRON["ESS_NODE_ID"]; while (length(s) < 9000) s = s s
    for (n = 0; n < 100; n++) print s }'`;
  dir.write("lines.sh", lines);
  const kinds = "tr -s 12 | sort | uniq -c | tr -d ' '";
  await checkOutputs(dir, [
    [
      `${DAYS} '[ %node_id = 2 ] || sleep 0.1; echo $(tail -1) %node_id/%num_nodes $SLURMD_NODENAME'`,
      ...[1, 2, 3, 4, 5, 6].map((day) => `u${day},1 ${day % 2 ? "1/2 n1" : "2/2 n2"}`),
    ],
    [`${DAYS} --bulk --threads 2 'grep , || true' | grep -c '^u[1-6]'`, "6"],
    [`${DAYS} --master --limit 1 'echo %num_nodes$SLURMD_NODENAME'`, "1"],
    [`ess category add bin '*.bin' --delimiter NA --compression none
      ess stream bin '*' '*' cat | cmp - <(cat ?.bin)`],
    ["ess exec 'printf %node_id$SLURMD_NODENAME' | sort", "1n1", "2n2"],
    ["ess exec --master 'echo %num_nodes$SLURMD_NODENAME'", "1"],
    [`ess exec 'sh lines.sh' | ${kinds}`, "1001", "1002"],
    [`ess exec 'sh lines.sh >&2' 2>&1 | ${kinds}`, "1001", "1002"],
    [`${DAYS} --threads 2 'sh lines.sh' | ${kinds}`, "3001", "3002"],
    ["ess exec yes | head -1 || echo $?", "y", "141"],
    ["ess exec 'exit $((%node_id * 7 - 7))' || echo $?", "ess: the command failed on n2", "7"],
    ["ess cluster set slurm --nodes 2; ess cluster status | grep -c running", "3"],
  ]);
});

Deno.test("a pool has servers on each node, and a token of its own", async () => {
  await using dir = await withDays(DEFINE);
  assert.match(await dir.printed(`${LOAD} --limit 1 || true`), /run ess udbd start first/);
  const total = "ess exec 'aq_udb -exp shop:total -o,notitle -' | wc -l";
  await checkOutputs(dir, [[
    `ess udbd start | cut -d' ' -f1,3; ${LOAD}; ${total}; stat -c %a .conf/pool.token
     ess create database late --ports 2; grep -c '127.*:' .conf/late.spec; ${total}`,
    ...["n1: started,", "n2: started,", "6", "600", "4", "6"],
  ]]);
  await checkFailures(dir, [
    [
      `sed '/@Token/,+1d' .conf/shop.spec > own.spec; echo guess > other
       AQ_UDB_TOKEN_FILE=other aq_udb -cnt,spec=own.spec shop`,
      33,
      "the token is wrong",
    ],
    ["ess cluster set local", 2, "run ess udbd stop first"],
    ["ess cluster set slurm --nodes 1", 2, "run ess cluster terminate first"],
  ]);
  await checkOutputs(dir, [[
    `cp .conf/pool.token old; ess server restart; ! cmp -s old .conf/pool.token || echo same
     ess cluster terminate; grep -c -e Server -e Token .conf/shop.spec || ${LOAD}; ${total}`,
    ...["0", "6"],
  ]]);
});

Deno.test("nodes read a bucket, with keys that no command line or open file shows", async () => {
  await using store = await Store.with({ "a.csv": "1\n", "b.csv": "2\n" });
  await using dir = new SlurmDir({ secret: KEYS.AWS_SECRET_ACCESS_KEY });
  const seen = "grep -lsxz -e --node /proc/[0-9]*/cmdline | xargs grep -lsFf secret | wc -l";
  await checkOutputs(dir, [[
    `ess select s3://data --endpoint ${store.endpoint} --aws_access_key S3RVER \\
       --aws_secret_access_key "$(cat secret)"
     ess category add all '*.csv' --delimiter NA; ess cluster set slurm --nodes 2 2> queue.log
     ess stream all '*' '*' 'echo $ESS_SLURM_NODE $(cat) $(${seen})'
     ess exec 'aq_pp -f s3://data/b.csv -d i:n -o,notitle -'
     find .conf ~ "$TMPDIR" -type f -perm /077 -exec grep -lFf secret {} + || true`,
    ...["n1 1 0", "n2 2 0", "2", "2"],
  ]]);
});

Deno.test("inside an allocation, ess uses it, leaves it running, and bars its requeue", async () => {
  await using dir = new SlurmDir({
    "job.sh": `#!/bin/bash
      ess cluster set slurm --nodes 3
      ess cluster set slurm; ${DEFINE}; ess udbd start -q
      ess exec 'echo $SLURM_JOB_ID' | grep -cx $SLURM_JOB_ID
      echo a,1 | aq_pp -d s:user i:n -imp shop:total; aq_udb -exp shop:total -o,notitle -
      ess cluster terminate
      scontrol show job $SLURM_JOB_ID | grep -o -e 'JobState=[A-Z]*' -e 'Requeue=.'
      touch finished`,
  });
  await dir.printed("sbatch --requeue --nodes 2 --ntasks-per-node 3 --output log job.sh");
  await dir.until("[ -e finished ]");
  const [refusal, ...rest] = dir.read("log").split("\n");
  assert.match(refusal, /--nodes 3: this allocation, job \d+, can give from 1 to 2 nodes/);
  assert.deepEqual(rest, ["2", '"a",1', "JobState=RUNNING", "Requeue=0", ""]);
});

Deno.test("each task of an array uses its own job, though the last has the array's id", async () => {
  await using dir = new SlurmDir({
    "job.sh": `#!/bin/bash
      mkdir task$SLURM_ARRAY_TASK_ID; cd task$SLURM_ARRAY_TASK_ID
      ess cluster set slurm && ess exec 'echo ran' && ess cluster iplist
      scontrol show job \${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID | grep -o 'Requeue=.'
      touch finished`,
  });
  await dir.printed("sbatch --requeue --array=1-2%1 --output log%a job.sh");
  await dir.until("[ -e task1/finished -a -e task2/finished ]");
  for (const log of ["log2", "log1"]) assert.equal(dir.read(log), "ran\n127.0.0.1\nRequeue=0\n");
});

Deno.test("a folder or an executable that a node lacks is named, and the job is given back", {
  ignore: UNSHARED === undefined,
}, async () => {
  await using dir = new SlurmDir();
  const set = "cluster set slurm --nodes 2 --job-name=unshared || echo $?";
  const ending = "ess: ess did not start on n2, so nothing was run\n3\n$";
  assert.match(
    await dir.printed(`cd ${UNSHARED}; ess ${set}`),
    new RegExp(`(^|\n)ess on n2: cannot use ${UNSHARED}: it is not shared; .*\n${ending}`),
  );
  assert.match(
    await dir.printed(`cp ${EXECUTABLE} ${UNSHARED}; ${UNSHARED}/aq ess ${set}`),
    new RegExp(`(^|\n)ess: n2 cannot read ${UNSHARED}/aq; .*${ending}`, "s"),
  );
  await dir.until('[ -z "$(squeue -h --name=unshared)" ]');
});

Deno.test("--s3out stores an output from each node, or all of them as one", async () => {
  await using dir = await withDays();
  const stream = `${DAYS} 'echo %node_id' --s3out`;
  await dir.printed(`${stream} local:out/%file; ${stream} local:all`);
  assert.equal(
    await dir.printed("cat out/* | xargs; sort all | xargs"),
    "1 2 1 2 1 2\n1 1 1 2 2 2\n",
  );
});
