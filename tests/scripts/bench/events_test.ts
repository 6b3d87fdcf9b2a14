import { EVENTS } from "../../../scripts/bench/data/events.ts";
import { assert } from "../../support/assert.ts";
import { Workdir } from "../../support/workdir.ts";

Deno.test("a user's events have distinct times, and many arrive out of order", async () => {
  await using dir = new Workdir();
  EVENTS.write(`${dir.path}/events.csv`, 5000, dir.path);
  const lines = Deno.readTextFileSync(`${dir.path}/events.csv`).trim().split("\n");
  const rows = lines.slice(1).map((line) => line.split(","));
  assert.equal(rows.length, 20_000);
  assert.equal(new Set(rows.map(([time, user]) => `${user} ${time}`)).size, rows.length);
  const histories = [...Map.groupBy(rows, ([, user]) => user).values()];
  const unordered = histories.filter((events) =>
    events.some(([time], index) => index > 0 && time < events[index - 1][0])
  );
  assert.ok(unordered.length > histories.length / 2);
});
