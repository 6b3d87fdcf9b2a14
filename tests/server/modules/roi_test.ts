import { assert } from "../../support/assert.ts";
import { checkFailures, checkOutputs } from "../../support/commands.ts";
import { Workdir } from "../../support/workdir.ts";
import { READ, serve } from "./support.ts";

const roi = (database, pages) =>
  `aq_udb -exp ${database} -mod 'roi("profile.steps", "hit.page", ${pages})' -o,notitle - -c profile.steps`;

/** The most steps that a regular expression finds in a visit whose pages are single letters. */
function expectedSteps(visit, steps) {
  const parts = steps.map((step) => step.endsWith(",seq") ? step[0] : `.*${step}`);
  return parts.findLastIndex((_, last) =>
    new RegExp(parts.slice(0, last + 1).join("")).test(visit)
  ) + 1;
}

Deno.test("roi counts the pages that each key has visited in order", async () => {
  const visits = Array.from({ length: 3 ** 6 }, (_, number) => number.toString(3).padStart(6, "0"));
  await using dir = new Workdir({
    "all.csv": visits.flatMap((visit) => [...visit].map((page) => `${visit},0,${page}\n`)).join(""),
    "some.csv": 'a,0,/a?x=1\nb,0,/a#top\nc,0,/A\nd,0,/ab\ne,0,"/a,:*"\n',
  });
  await serve(dir, 1, ["all", "some"]);
  await dir.bash(
    ["all", "some"].map((name) => `${READ.replace("hits", name)} -imp ${name}:hit`).join("\n"),
  );
  for (const funnel of ["0 1 2", "0 0 0", "0 1,seq 2", "0 0,seq 1,seq", "0,seq 1 2,seq 1,seq 0"]) {
    const steps = funnel.split(" ");
    const { stdout } = await dir.bash(roi("all", steps.map((step) => `"${step}"`).join(", ")));
    assert.equal(
      stdout,
      visits.map((visit) => `${expectedSteps(visit, steps)}\n`).join(""),
      funnel,
    );
  }
  await checkOutputs(dir, [
    [`${roi("some", '"/a"')} | xargs`, "1 1 0 0 0"],
    [`${roi("some", '"/a,ncas"')} | xargs`, "1 1 1 0 0"],
    [`${roi("some", '"/a?"')} | xargs`, "0 0 0 1 0"],
    [`${roi("some", '"*a*"')} | xargs`, "1 1 0 1 1"],
    [`${roi("some", '"/a\\?x=1"')} | xargs`, "1 0 0 0 0"],
    [
      "aq_udb -exp some -mod 'roi:profile.steps:hit.page:/A\\,\\:\\*,ncas' -o,notitle - -c profile.steps | xargs",
      "0 0 0 0 1",
    ],
  ]);
  await checkFailures(dir, [
    ["aq_udb -scn some -mod roi", 3, "module roi: write roi("],
    [roi("some", '"/a,nocas"'), 3, 'did you mean "ncas"?'],
    [`aq_udb -scn some -mod 'roi("hit.time", "hit.page", "/")'`, 3, "type I in a vector"],
  ]);
});
