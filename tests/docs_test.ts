/** Runs the `console` blocks of the docs. CONTRIBUTING.md gives their form. */
import { documentPages, ROOT } from "../scripts/paths.ts";
import { assert } from "./support/assert.ts";
import { checkExamples, examplesOf, fits } from "./support/examples.ts";
import { Workdir } from "./support/workdir.ts";

Deno.test("examples are read with their continuations and gaps", () => {
  const page = "```console\n$ a \\\n  b\n1\n$ cat <<EOF\n$ x\nEOF\n$ c\n```\n```sh\n$ d\n```\n";
  assert.deepEqual(examplesOf(page), [
    { command: "a \\\n  b\n", output: "1\n" },
    { command: "cat <<EOF\n$ x\nEOF\n", output: "" },
    { command: "c\n", output: "" },
  ]);
  assert.ok(fits("a\nb\nc\nd\n", "a\n...\nd\n") && fits("a\n", "a\n...\n"));
  assert.ok(!fits("a\nb\n", "a\n") && !fits("ab\n", "a.\n") && !fits("a\nxd\n", "a\n...\nd\n"));
});

for (const page of documentPages()) {
  const examples = examplesOf(Deno.readTextFileSync(`${ROOT}/${page}`));
  if (examples.length === 0) continue;

  Deno.test(`the examples of ${page} print what it shows`, async () => {
    await using dir = new Workdir();
    await checkExamples(dir, examples);
  });
}
