/** Records what q 3.1.6 answers to each case: `deno task record:q`. */
import { Workdir } from "../../support/workdir.ts";
import { ANSWERS_PATH, answersOf, originalEnvironment } from "./answers.ts";
import { CASES } from "./cases.ts";
import { FILES } from "./files.ts";

await using dir = new Workdir(FILES);
const answers = await answersOf(dir, CASES, await originalEnvironment(dir));
const lines = Object.entries(answers).map((entry) =>
  entry.map((part) => JSON.stringify(part)).join(": ")
);
Deno.writeTextFileSync(ANSWERS_PATH, `{\n${lines.join(",\n")}\n}\n`);
console.log(`Recorded ${lines.length} answers.`);
