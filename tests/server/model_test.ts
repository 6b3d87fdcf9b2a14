/** Random commands through real servers, against a naive model. */
import { scale, seed as SEED } from "../support/property.ts";
import { startServers } from "../support/udb.ts";
import { Workdir } from "../support/workdir.ts";
import { begin, perform } from "./model/session.ts";

/** Imports into every table, then takes `count` random steps, and then compares all that is left. */
async function episode(dir, steps, count, importSizes) {
  const { random } = steps;
  const importSome = () => steps.import(random.pick(importSizes));
  const scan = () => steps.scan();
  const order = () => steps.order();
  const reorder = () => steps.order(steps.lastOrder);
  const kinds = [
    ...[importSome, importSome, importSome, scan, scan, scan, scan, scan],
    ...[order, reorder, reorder, () => steps.clear()],
  ];
  const tables = ["hit", "item", "profile"];
  for (const table of tables) await perform(dir, steps.import(importSizes[0], table, ""));
  for (let step = 0; step < count; step++) await perform(dir, random.pick(kinds)());
  for (const table of tables) await perform(dir, steps.exportAll(table));
  await perform(dir, steps.exportVar());
  await perform(dir, steps.info());
}

for (const [serverCount, threads] of [[1, 1], [1, 2], [1, 8], [3, 2]]) {
  Deno.test(`random commands match the model on ${serverCount} x ${threads} threads`, async () => {
    await using dir = new Workdir();
    const options = { args: ["-threads", `${threads}`], env: { AQ_DEBUG: "parts" } };
    const pool = await startServers(dir, serverCount, {}, options);
    const seed = SEED * 100 + serverCount * 10 + threads;
    const small = await begin(dir, pool, "small", seed, 60);
    await episode(dir, small, 18 * scale, [600, 1, 5, 20, 1025]);
    if (serverCount === 1 && threads > 1) return;
    // A scan pauses after 8,192 keys and rows on one server. A pool has only to merge many batches.
    const [keyCount, rowCount] = serverCount === 1 ? [7000, 11_000] : [4000, 6000];
    const large = await begin(dir, pool, "large", seed + 1, keyCount);
    await episode(dir, large, 6 * scale, [rowCount, 100, 2049]);
  });
}
