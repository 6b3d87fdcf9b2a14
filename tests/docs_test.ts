/** Runs the `console` blocks of the docs. CONTRIBUTING.md gives their form. */
import { documentPages, ROOT } from "../scripts/paths.ts";
import { assert } from "./support/assert.ts";
import { freePort, Workdir } from "./support/workdir.ts";

const BLOCK = /^```console\n(.*?)^```$/gms;
/** A command with its continuation lines or here-document, and then its output. */
const EXAMPLE = /^\$ (.*<< ?'?EOF'?\n(?:.*\n)*?EOF\n|(?:.*\\\n)*.*\n)((?:(?!\$ ).*\n)*)/gm;
const SEPARATOR = "\x1e\x1e";
/** One shell runs the whole page, so variables, `cd` and `$?` carry from command to command. */
const PRELUDE = `exec 2>&1\n_next() { local code=$?; printf '${SEPARATOR}'; return $code; }\n`;

function examplesOf(text) {
  return [...text.matchAll(BLOCK)].flatMap(([, block]) => {
    assert.ok(block.startsWith("$ "), `a console block starts with a command:\n${block}`);
    return [...block.matchAll(EXAMPLE)].map(([, command, output]) => ({ command, output }));
  });
}

/** Whether `actual` is the text `shown`, in which a line `...` stands for any lines. */
function fits(actual, shown) {
  const pattern = shown.split(/^\.\.\.\n/m).map(RegExp.escape).join("(?:[^\\n]*\\n)*?");
  return new RegExp(`^${pattern}$`).test(actual);
}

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
    const port = `${freePort()}`;
    const script = PRELUDE + examples.map(({ command }) => `${command}_next\n`).join("");
    const { stdout } = await dir.run("bash", ["--norc", "-c", script], { env: { PORT: port } });
    const printed = stdout.split(SEPARATOR);
    assert.equal(printed.length, examples.length + 1, `the shell ended early:\n${printed.at(-1)}`);
    examples.forEach(({ command, output }, index) => {
      const shown = output.replaceAll("$PORT", port);
      if (fits(printed[index], shown)) return;
      assert.equal(`$ ${command}${printed[index]}`, `$ ${command}${shown}`);
    });
  });
}
