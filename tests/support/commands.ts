/** Tables of shell commands, run side by side in one scratch folder. */
import { assert } from "./assert.ts";

/**
 * Checks cases of the form `[command, ...lines]`: the command succeeds and prints just these lines,
 * on stdout and stderr together.
 */
export async function checkOutputs(dir, cases) {
  await Promise.all(cases.map(async ([command, ...lines]) => {
    const { code, stdout } = await dir.bash(`exec 2>&1\n${command}`);
    assert.deepEqual(
      { command, code, stdout },
      { command, code: 0, stdout: lines.map((line) => `${line}\n`).join("") },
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
