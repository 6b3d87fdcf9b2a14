import { ConnectionModule } from "../../../server/modules/connection_module.ts";
import { settingsOf } from "../../../tools/udbd/server_options.ts";
import { assert } from "../../support/assert.ts";
import { Workdir } from "../../support/workdir.ts";
import { init } from "./support.ts";

const SUBJECT = { database: "web", specText: "@PKey:\ns:user\n@Table:hit\ni:time\n" };
const TEXT = init('aq.output("i:a"); return {};');
/** Only ever a string here: nothing connects to it. */
const REMOTE = "192.0.2.7";

Deno.test("source from another machine runs only under -allow_mod", async () => {
  await using dir = new Workdir({ "mod/m.js": TEXT });
  const load = (peer, settings, source) =>
    new ConnectionModule({ folder: dir.path, ...settings }, peer)
      .load(SUBJECT, { spec: "m", source, table: ".", operation: "-scn" });
  const source = { file: "m.js", text: TEXT };
  const allowed = settingsOf([{ name: "-allow_mod", attributes: [], args: [] }]);
  for (
    const args of [
      ["127.0.0.1", {}, source],
      ["::1", {}, source],
      ["::ffff:127.0.0.1", {}, source],
      [REMOTE, allowed, source],
      [REMOTE, {}, undefined],
    ]
  ) assert.deepEqual(await load(...args), { columns: [{ name: "a", type: "I" }] });

  const marker = { file: "m.js", text: `Deno.writeTextFileSync("${dir.path}/ran", "");` };
  for (const peer of [REMOTE, `::ffff:${REMOTE}`]) {
    await assert.rejects(load(peer, {}, marker), { exitCode: 34, message: /-allow_mod/ });
  }
  assert.ok(!dir.exists("ran"));
});
