/** Runs the cases, with whichever q is first on the PATH. */

export const ANSWERS_PATH = new URL("../../fixtures/q/answers.json", import.meta.url);
const AT_ONCE = 4;

/** For each command, its exit status and its output. */
export async function answersOf(dir, commands, env = {}) {
  const answers = Object.fromEntries(commands.map((command) => [command, undefined]));
  const waiting = [...commands];
  await Promise.all(Array.from({ length: AT_ONCE }, async () => {
    for (let command = waiting.shift(); command !== undefined; command = waiting.shift()) {
      const { code, stdout } = await dir.bash(command, { env: { LC_ALL: "C.UTF-8", ...env } });
      answers[command] = [code, stdout.replaceAll(dir.path, ".")];
    }
  }));
  return answers;
}

/** The environment in which `q` is q 3.1.6. */
export async function originalEnvironment(dir) {
  const original = Deno.env.get("ORIGINAL_Q") ?? "/usr/bin/q";
  const { stdout } = await dir.bash('"$Q" --version 2>&1', { env: { Q: original } });
  if (!stdout.startsWith("q version 3.1.6")) {
    throw new Error(
      `${original} is not q 3.1.6; install python3-q-text-as-data, or set ORIGINAL_Q`,
    );
  }
  Deno.mkdirSync(`${dir.path}/.original`);
  Deno.symlinkSync(original, `${dir.path}/.original/q`);
  return { PATH: `${dir.path}/.original:${dir.env.PATH}` };
}
