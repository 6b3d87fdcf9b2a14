import { JOBS } from "../../scripts/bench/jobs.ts";
import { ROOT } from "../../scripts/paths.ts";
import { assert } from "../support/assert.ts";
import { Workdir } from "../support/workdir.ts";

Deno.test("the benchmark runs aq's side of every job, and keeps only its data", async () => {
  await using dir = new Workdir();
  const { code, stdout, stderr } = await dir.run(Deno.execPath(), [
    ...["run", "-A", "--no-config", `${ROOT}/scripts/bench.ts`],
    ...["--no-peers", "--rows", "1000", "--repeats", "1", "--cache", "cache"],
  ], { env: { DENO_NO_UPDATE_CHECK: "1" } });
  assert.equal(code, 0, stderr);
  for (const { name } of JOBS) assert.match(stdout, new RegExp(`^${name} +\\d+ ms`, "m"));
  assert.match((await dir.bash("ls cache")).stdout, /^(\S+-v\d+-\d+\.\S+\n)+$/);
});
