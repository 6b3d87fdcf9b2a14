import { link } from "../../../scripts/build/link.ts";
import { assert } from "../../support/assert.ts";
import { Workdir } from "../../support/workdir.ts";

const BUNDLE = {
  "main.js": `import { log } from "./base.js";
    for (const load of [() => import("./one.js"), () => import("./two.js")]) await (await load()).run();
    console.log(log.join(" "));`,
  "base.js": 'var log = ["base"]; export { log };',
  "shared.js": `import { log as seen } from "./base.js"; import { sep } from "node:path";
    seen.push("shared" + sep); var note = (word) => seen.push(word); export { note as say };`,
  "one.js": `import { say } from "./shared.js";
    var run = async () => say("one" + (await import("./late.js")).default); export { run };`,
  "two.js": 'import { say } from "./shared.js"; var run = () => say("two"); export { run };',
  "late.js": 'import { say } from "./shared.js"; say("late"); export default 1;',
};

Deno.test("a linked bundle runs each chunk once, and repeats only those that may not have run", async () => {
  const files = link(new Map(Object.entries(BUNDLE)), ["main.js"]);
  assert.deepEqual([...files.keys()].sort(), ["late.js", "main.js", "one.js", "two.js"]);
  const holders = (text) =>
    [...files.keys()].filter((name) => files.get(name).includes(text)).sort();
  assert.deepEqual(holders('["base"]'), ["main.js"]);
  assert.deepEqual(holders('"shared" + sep'), ["one.js", "two.js"]);

  await using dir = new Workdir(Object.fromEntries(files));
  const { stdout, stderr } = await dir.run(Deno.execPath(), [
    "run",
    "-A",
    "--no-config",
    "main.js",
  ]);
  assert.equal(stdout, "base shared/ late one1 two\n", stderr);
});

const CHANGES = [
  // a statement in the exporting chunk, and whether `value` stays constant
  ["value.field = 1; value[0]++", true],
  ["other = value", true],
  ["value = 2", false],
  ["value ??= 2", false],
  ["value--", false],
  ["[other, value] = [1, 2]", false],
  ["({ field: { value = 1 } } = other)", false],
  ["({ ...value } = other)", false],
  ["for (value of other);", false],
];

Deno.test("a shared name that changes fails the build", () => {
  for (const [statement, isConstant] of CHANGES) {
    const texts = new Map([
      ["main.js", 'import { value } from "./a.js";'],
      ["a.js", `var value = 1, other; function run() { ${statement} }\nexport { value };`],
    ]);
    if (isConstant) assert.ok(link(texts, ["main.js"]).has("main.js"));
    else assert.throws(() => link(texts, ["main.js"]), /value is not/, statement);
  }
});
