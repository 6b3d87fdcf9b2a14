import { Ledger } from "../../../core/run/ledger.ts";
import { assert } from "../../support/assert.ts";

Deno.test("the ledger lets go of the decoder of an input that has ended", async () => {
  const ledger = new Ledger({ sources: [], paths: [] }, false);
  const asked = [];
  const begin = (name) =>
    ledger.beginInput({ options: {} }, {
      get position() {
        return asked.push(name);
      },
    });
  const [, second] = ["first", "second", "third"].map(begin);
  ledger.endInput(second);
  asked.length = 0;
  await ledger.showProgress();
  await ledger.close();
  assert.deepEqual(asked, ["first", "third"]);
});
