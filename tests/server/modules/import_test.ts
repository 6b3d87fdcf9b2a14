import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { Workdir } from "../../support/workdir.ts";
import { init, READ, serve } from "./support.ts";

Deno.test("modules in imports", async () => {
  await using dir = new Workdir({
    "edit.ts": init(
      `const time = aq.incoming("time", "I"), page = aq.incoming("page"), total = aq.column("total");
      let count: number = 0;
      return {
        row() { count++; page.value += aq.hasKey; return time.value !== args[0]; },
        end() { total.value = count; },
      };`,
    ),
    "mod/unique.js": init(
      `const arriving = aq.incoming("page"), stored = aq.column("page"), hits = aq.table();
      return { row() { for (const _ of hits.rows()) if (stored.value === arriving.value) return false; } };`,
    ),
    "mod/largest.js": init(`const arriving = aq.incoming(args[0]), stored = aq.column(args[0]);
      return { merge() { stored.value = Math.max(stored.value, arriving.value); return false; } };`),
    "mod/fails.js": init(`const time = aq.incoming("time");
      return { row() { if (time.value === 3) throw new Error("three"); } };`),
    "mod/blind.js": init(
      'const steps = aq.column("profile.steps"); return { row: () => steps.value };',
    ),
    "many.csv": Array.from({ length: 5000 }, (_, row) => `u${row % 7},${row},p${row % 300}\n`).join(
      "",
    ),
  });
  await serve(dir, 1, ["a", "b", "c", "d", "e", "f", "g"]);
  const show = (table) => `aq_udb -exp ${table} -o,notitle -`;
  const many = READ.replace("hits", "many");
  await checkOutputs(dir, [
    [
      `${READ} -imp a:hit -mod 'edit(4)' edit.ts; ${show("a:hit")} -c page | xargs; ${
        show("a")
      } | xargs; ${show("a:var")}`,
      "/false /carttrue /buytrue /false",
      "ann bob",
      "5,",
    ],
    // The second import sees both rows that are grouped by key and rows that are not yet.
    [
      `${many} -filt 'time < 1000' -imp b:hit -mod unique; aq_udb -ord,dec b:hit time
      ${many} -imp b:hit -mod unique; aq_udb -cnt b:hit -o,notitle -`,
      '"pkey",7',
      '"row",2100',
    ],
    [
      `${READ} -alias time score -imp,ddef c:profile -mod 'largest("score")'; ${
        show("c:profile")
      } -c score | xargs`,
      "5 3 4",
    ],
    [
      `${READ} -alias time hits -eval page '"/"' -imp d:seen -mod 'largest("hits")'; ${
        show("d:seen")
      } -c hits | xargs`,
      "5 3 4",
    ],
    [`${READ} -alias time total -imp,ddef e:var -mod 'largest("total")'; ${show("e:var")}`, "5,"],
  ]);
  await checkFailures(dir, [
    [`${READ} -imp g:hit -mod absent`, 34, 'no module "absent"'],
    [`${READ} -imp g:hit -mod roi`, 34, "not for an import"],
    [`${READ} -imp g:hit -mod 'largest("tim")'`, 3, 'did you mean "time"?'],
    [`${READ} -mod fails`, 2, "-mod must follow -imp"],
  ]);
  assert.match((await dir.bash(`${READ} -imp g:hit -mod blind`)).stderr, /test hasKey first/);

  const { code, stderr } = await dir.bash(`${READ} -imp f:hit -mod fails`);
  assert.equal(code, 13);
  assert.match(stderr, /module fails \(mod\/fails.js line 3\): three\n.* 2 rows were applied/);
  await checkOutputs(dir, [[`${show("f:hit")} -c time`, "1", "2"]]);
});
