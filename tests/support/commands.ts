/** Shell commands in a scratch folder, with what they must print. */
import { assert } from "./assert.ts";
import { Workdir } from "./workdir.ts";

/** Runs a script that must succeed, and returns what it prints on stdout and stderr together. */
export async function printedBy(dir, script) {
  const { code, stdout } = await dir.bash(`exec 2>&1\n${script}`);
  assert.equal(code, 0, `${script}\nexit ${code}: ${stdout}`);
  return stdout;
}

/** Runs a script that must succeed and print nothing. */
export async function runSilently(dir, script) {
  await checkOutputs(dir, [[script]]);
}

/**
 * Checks cases of the form `[command, ...lines]`, side by side: the command succeeds and prints just
 * these lines.
 */
export async function checkOutputs(dir, cases) {
  await Promise.all(cases.map(async ([command, ...lines]) => {
    assert.deepEqual(
      { command, printed: await printedBy(dir, command) },
      { command, printed: lines.map((line) => `${line}\n`).join("") },
    );
  }));
}

/** Checks cases of the form `[command, exit code, text]`: it prints one message, which holds the text. */
export async function checkFailures(dir, cases) {
  await Promise.all(cases.map(async ([command, expected, text]) => {
    const { code, stderr } = await dir.bash(command);
    const isRight = code === expected && stderr.includes(text) && /^.*\n$/.test(stderr);
    assert.ok(isRight, `${command}\nexit ${code}: ${stderr}`);
  }));
}

/**
 * Registers a test of shell lines, each `[script, stdout, stderr, exit code]`, run in order in one
 * folder. `pp` is aq_pp, and `rows` is aq_pp with no title on standard output.
 */
export function testCommands(name, cases, files = {}) {
  Deno.test(name, async () => {
    await using dir = new Workdir(files);
    const helpers = 'pp() { aq_pp "$@"; }; rows() { aq_pp "$@" -notitle; }; set +e\n';
    for (const [script, stdout, stderr = "", code = stderr === "" ? 0 : 13] of cases) {
      const result = await dir.bash(helpers + script);
      const messages = result.stderr.replaceAll(/^aq_pp: /gm, "").trimEnd();
      const matches = stderr instanceof RegExp && stderr.test(messages);
      assert.deepEqual(
        { script, stdout: result.stdout, stderr: matches ? stderr : messages, code: result.code },
        { script, stdout, stderr, code },
      );
    }
  });
}

/**
 * Checks that a command does on three threads, with blocks of `blockSize` bytes, what it does on one.
 * Returns that result. The input needs 40 blocks for a worker to start, and hundreds to keep it busy.
 */
export async function sameOnThreads(dir, command, blockSize) {
  const [one, many] = await Promise.all([
    dir.bash(command, { env: { AQ_THREADS: "1" } }),
    dir.bash(command, { env: { AQ_THREADS: "3", AQ_BLOCK_SIZE: `${blockSize}` } }),
  ]);
  assert.equal(many.stderr, one.stderr, command);
  assert.equal(many.code, one.code, command);
  assert.ok(many.stdout === one.stdout, command);
  return one;
}
