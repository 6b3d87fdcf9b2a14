import { RunStats } from "../../../core/run/_run_stats.ts";
import { assert } from "../../support/assert.ts";

Deno.test("the statistics of a run let go of the decoder of an input that has ended", async () => {
  const stats = new RunStats({ sources: [], paths: [] }, false);
  const asked = [];
  const begin = (name) =>
    stats.beginInput({ options: {} }, {
      get position() {
        return asked.push(name);
      },
    });
  const [, second] = ["first", "second", "third"].map(begin);
  stats.endInput(second);
  asked.length = 0;
  await stats.showProgress();
  await stats.close();
  assert.deepEqual(asked, ["first", "third"]);
});
