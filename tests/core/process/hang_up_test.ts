import { assert } from "../../support/assert.ts";
import { Workdir } from "../../support/workdir.ts";

const CASES = [
  // command, stdout
  ["nohup aq_pp -f pipe -d s:a -o,notitle -", '"late"\n'],
  ["nohup ess exec 'cat pipe'", "late\n"],
];

for (const [command, stdout] of CASES) {
  Deno.test(`${command} outlives a hang-up`, { ignore: Deno.build.os !== "linux" }, async () => {
    await using dir = new Workdir();
    // Deno takes the signal over after half a second.
    const result = await dir.bash(`mkfifo pipe; ${command} &
      exec 3> pipe; sleep 1; kill -HUP $!; sleep 0.2; echo late >&3; exec 3>&-; wait $!`);
    assert.deepEqual([result.code, result.stdout], [0, stdout], result.stderr);
  });
}
