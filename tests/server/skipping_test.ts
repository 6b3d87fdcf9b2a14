/** Rules that let a scan pass over rows, against a loop that looks at every one. */
import { Random } from "../../scripts/random.ts";
import { checkOutputs, runSilently } from "../support/commands.ts";
import { seed } from "../support/property.ts";
import { startServers } from "../support/udb.ts";
import { Workdir } from "../support/workdir.ts";

// With the empty string, 31 names fill the bits of a word, and one more is past them.
for (const names of [3, 31, 32]) {
  Deno.test(`a funnel over ${names} kinds of event sees every row that matters`, async () => {
    const random = new Random(seed + names);
    const rows = Array.from({ length: 4000 }, (_, row) => ({
      user: random.skewedBelow(50),
      event: `e${row < names ? row : random.below(names)}`,
    }));
    const steps = [`e${names - 1}`, "e0", "e1"];
    const expected = Object.values(Object.groupBy(rows, ({ user }) => user)).map((own) => {
      let [step, at] = [0, 0];
      own.forEach(({ event }, index) => {
        if (event === steps[step]) [step, at] = [step + 1, index + 1];
      });
      const others = own.filter(({ event }, index) => event !== "e0" && index >= 2).length;
      return `${own[0].user},${step},${at},${others}`;
    });
    const rules = steps.map((event, step) =>
      `-filt 'step == ${step} && event == "${event}"' -eval step ${step + 1} -eval at '$RowNum'`
    );
    await using dir = new Workdir({
      rows: rows.map(({ user, event }) => `${user},${event}\n`).join(""),
    });
    await startServers(dir, 1, { db: "@PKey: i:user @Table:t s:event @Var: i:step i:at i:n" });
    await runSilently(dir, "aq_pp -f rows -d i:user s:event -imp db:t");
    await checkOutputs(dir, [[
      `aq_udb -exp db -pp t -bvar step 0 -bvar at 0 -if ${rules.join(" -elif ")} -endif \\
        -pp t -bvar n 0 -filt 'event != "e0" && $RowNum > 2' -eval n 'n + 1' -endpp \\
        -sort -o,notitle - -c user step at n`,
      ...expected,
    ]]);
  });
}
