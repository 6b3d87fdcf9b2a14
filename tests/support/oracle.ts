import { assert } from "./assert.ts";

/** The bytes that another program prints for an input, in the C locale. */
export async function outputOf(program, args, input) {
  const options = { args, stdin: "piped", stdout: "piped", env: { LC_ALL: "C" } };
  const child = new Deno.Command(program, options).spawn();
  const [{ code, stdout }] = await Promise.all([
    child.output(),
    new Blob([input]).stream().pipeTo(child.stdin),
  ]);
  assert.equal(code, 0, `${program} ${args.join(" ")}`);
  return stdout;
}
