import { TOOLS } from "../../tools/table.ts";
import { assert } from "../support/assert.ts";
import { isInstalled } from "../support/programs.ts";
import { Workdir } from "../support/workdir.ts";

const squeezed = (text) => text.replace(/\s+/g, "");

Deno.test("man shows each entry and example as it is written", {
  ignore: !isInstalled("man") || !isInstalled("groff"),
}, async () => {
  await using dir = new Workdir();
  await dir.run("aq", ["man", "pages"]);
  const env = { MANPATH: `${dir.path}/pages`, MANWIDTH: "200", LC_ALL: "C.UTF-8" };
  assert.match((await dir.run("man", ["aq"], { env })).stdout, /aq_pp\(1\).*aq man Folder/s);
  for (const { name, load } of TOOLS) {
    const { options, tables = {}, subcommands = [], examples } = (await load()).command;
    const flags = subcommands.flatMap(({ flags = [] }) => flags);
    const texts = [...options, ...Object.values(tables).flat(), ...flags]
      .map(({ syntax, help }) => syntax + help).concat(examples.map(({ command }) => command));
    const page = squeezed((await dir.run("man", [name], { env })).stdout);
    assert.deepEqual(texts.filter((text) => !page.includes(squeezed(text))), [], name);
  }
});

Deno.test("aq man names a folder that it cannot write in", async () => {
  await using dir = new Workdir({ file: "" });
  const { code, stderr } = await dir.run("aq", ["man", "file"]);
  assert.match(stderr, /^aq man: cannot write in file\/man1: /);
  assert.equal(code, 21);
});
