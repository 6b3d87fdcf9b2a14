import { fileSource } from "../../../core/io/_source.ts";
import { assert } from "../../support/assert.ts";
import { Workdir } from "../../support/workdir.ts";

/** Each command reads `FILE`, and is held up by its output until that has been cut. */
const COMMANDS = [
  "aq_pp -f,eok FILE -d s:a -threads 1",
  "AQ_BLOCK_SIZE=8192 aq_pp -f FILE -d s:a -threads 3",
  "aq_pp -d s:a <FILE",
  "ess select local; ess cat FILE",
];

Deno.test("a file that shrinks while it is read is a failure", async () => {
  await using dir = new Workdir();
  await Promise.all(COMMANDS.map(async (command, index) => {
    const script = `seq 1000000 >FILE; set +e -o pipefail
      { ${command}; } | { head -c 99999; truncate -s 5000000 FILE; cat; } >/dev/null`;
    const { code, stderr } = await dir.bash(script.replaceAll("FILE", `file${index}`));
    assert.match(stderr, /^.*it shrank from 6888896 to 5000000 bytes while it was being read.*\n$/);
    assert.equal(code, 12, command);
  }));
});

Deno.test("a thread does not read a file that has taken the name of its input", async () => {
  await using dir = new Workdir({ old: "1\n2\n", new: "3\n" });
  const source = fileSource(`${dir.path}/old`);
  await dir.bash("mv new old");
  assert.throws(() => fileSource(source.file.path, source.file), /it was replaced/);
  source.close();
});
