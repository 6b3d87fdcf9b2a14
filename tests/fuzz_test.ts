import { ROOT } from "../scripts/paths.ts";
import { assert } from "./support/assert.ts";
import { seed } from "./support/property.ts";

Deno.test("mutated input gives every parser only results or clean errors", async () => {
  const args = ["task", "--quiet", "fuzz", "--seed", `${seed}`, "--cases", "50"];
  const { code, stdout } = await new Deno.Command(Deno.execPath(), {
    args,
    cwd: ROOT,
    stderr: "inherit",
  }).output();
  const report = new TextDecoder().decode(stdout);
  assert.match(report, /^seed \d+: 50 cases of each of \d+ targets, 0 faults\n$/, report);
  assert.equal(code, 0);
});
