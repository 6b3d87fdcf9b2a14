import { checkOutputs } from "../../support/commands.ts";
import { Workdir } from "../../support/workdir.ts";

/** What follows a long stretch of text, in quotes and then without. */
const QUOTED_ENDINGS = ["", ",", ",b", '""', '""b', "\n", "\nb"];
const BARE_ENDINGS = ["", '"b'];

Deno.test("a wide field ends where it should, at any place in a step of the scanner", async () => {
  const [input, expected] = [[], []];
  for (let length = 900; length < 964; length++) {
    const text = "a".repeat(length);
    for (const ending of QUOTED_ENDINGS) {
      input.push(`"${text}${ending}","c",${length}\n`);
      expected.push(input.at(-1));
    }
    for (const ending of BARE_ENDINGS) {
      input.push(`${text}${ending},"c",${length}\r\n`);
      expected.push(`"${text}${ending.replace('"', '""')}","c",${length}\n`);
    }
  }
  await using dir = new Workdir({ input: input.join(""), expected: expected.join("") });
  await checkOutputs(dir, [["aq_pp -f input -d s:a s:c i:n -notitle | cmp - expected"]]);
});
