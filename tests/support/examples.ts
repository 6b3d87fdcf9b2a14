/** The `console` blocks of the docs. CONTRIBUTING.md gives their form. */
import { assert } from "./assert.ts";
import { freePort } from "./workdir.ts";

const BLOCK = /^```console\n(.*?)^```$/gms;
/** A command with its continuation lines or here-document, and then its output. */
const EXAMPLE = /^\$ (.*<< ?'?EOF'?\n(?:.*\n)*?EOF\n|(?:.*\\\n)*.*\n)((?:(?!\$ ).*\n)*)/gm;
const SEPARATOR = "\x1e\x1e";
/** One shell runs the whole page, so variables, `cd` and `$?` carry from command to command. */
const PRELUDE = `exec 2>&1\n_next() { local code=$?; printf '${SEPARATOR}'; return $code; }\n`;

export function examplesOf(text) {
  return [...text.matchAll(BLOCK)].flatMap(([, block]) => {
    assert.ok(block.startsWith("$ "), `a console block starts with a command:\n${block}`);
    return [...block.matchAll(EXAMPLE)].map(([, command, output]) => ({ command, output }));
  });
}

/** Whether `actual` is the text `shown`, in which a line `...` stands for any lines. */
export function fits(actual, shown) {
  const pattern = shown.split(/^\.\.\.\n/m).map(RegExp.escape).join("(?:[^\\n]*\\n)*?");
  return new RegExp(`^${pattern}$`).test(actual);
}

/** Runs the examples in one shell, and checks that each prints what it shows. */
export async function checkExamples(dir, examples) {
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
}
