import { assert } from "../../support/assert.ts";
import { Workdir } from "../../support/workdir.ts";
import { ANSWERS_PATH, answersOf } from "./answers.ts";
import { CASES } from "./cases.ts";
import { FILES } from "./files.ts";

Deno.test("q gives the output and exit status that were recorded from q 3.1.6", async () => {
  const recorded = JSON.parse(Deno.readTextFileSync(ANSWERS_PATH));
  assert.deepEqual(Object.keys(recorded), CASES, "run deno task record:q");
  await using dir = new Workdir(FILES);
  const answers = await answersOf(dir, CASES);
  const differences = CASES.filter((command) => `${answers[command]}` !== `${recorded[command]}`)
    .map((command) =>
      `${command}\n  ours:     ${JSON.stringify(answers[command])}\n  recorded: ${
        JSON.stringify(recorded[command])
      }`
    );
  assert.ok(differences.length === 0, `\n${differences.join("\n")}`);
});
