/** Imports run one way. Imports of types and imports on demand count too. */
import { globSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "../scripts/paths.ts";
import { assert } from "./support/assert.ts";

/** A layer may import itself and the layers after it. */
const LAYERS = [/^(main|worker)\.ts$/, /^tools\//, /^server\//, /^core\//];
const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?\s*"(\.\.?\/[^"]+\.ts)"/g;

const imports = globSync(["*.ts", "{tools,server,core}/**/*.ts"], { cwd: ROOT }).flatMap((from) =>
  [...Deno.readTextFileSync(`${ROOT}/${from}`).matchAll(RELATIVE_IMPORT)]
    .map(([, path]) => ({ from, to: join(dirname(from), path) }))
);

const layerOf = (path) => LAYERS.findIndex((layer) => layer.test(path));
const folderOf = (path) => path.split("/", 2).join("/");

/** The imports that make up a shortest way from the folder `start` back to it, if there is one. */
function cycleThrough(start, crossings) {
  const routes = new Map([[start, []]]);
  for (const [folder, route] of routes) {
    for (const { from, to } of crossings.filter(({ from }) => folderOf(from) === folder)) {
      const longer = [...route, `${from} -> ${to}`];
      if (folderOf(to) === start) return longer;
      if (!routes.has(folderOf(to))) routes.set(folderOf(to), longer);
    }
  }
  return [];
}

Deno.test("imports run from the entry points to tools, server and core", () => {
  assert.ok(imports.some(({ from, to }) => from === "main.ts" && to === "tools/table.ts"));
  assert.deepEqual(imports.filter(({ from, to }) => layerOf(to) < Math.max(layerOf(from), 1)), []);
});

Deno.test("the folders of core import one another without cycles", () => {
  const crossings = imports
    .filter(({ from, to }) => from.startsWith("core/") && folderOf(from) !== folderOf(to));
  assert.ok(crossings.length > 0);
  for (const folder of new Set(crossings.map(({ from }) => folderOf(from)))) {
    assert.deepEqual(cycleThrough(folder, crossings), []);
  }
});

Deno.test("no files import one another in a circle", () => {
  const targets = Map.groupBy(imports, ({ from }) => from);
  const cleared = new Set();
  const visit = (file, route) => {
    assert.ok(!route.includes(file), [...route, file].join(" -> "));
    if (cleared.has(file)) return;
    for (const { to } of targets.get(file) ?? []) visit(to, [...route, file]);
    cleared.add(file);
  };
  for (const file of targets.keys()) visit(file, []);
});

Deno.test("a folder of core is entered only by its few public files", () => {
  const files = globSync("core/**/*.ts", { cwd: ROOT });
  const entries = imports.filter(({ from, to }) =>
    to.startsWith("core/") && folderOf(from) !== folderOf(to)
  );
  assert.deepEqual(entries.filter(({ to }) => to.includes("/_")), []);
  assert.ok(files.filter((file) => !file.includes("/_")).length <= files.length * 0.4);
  for (const folder of new Set(files.map(folderOf))) {
    assert.match(Deno.readTextFileSync(`${ROOT}/${folder}/mod.ts`), /^\/\*\*/, folder);
  }
});

Deno.test("the table in the docs has every folder of core, above those that it imports", () => {
  const page = Deno.readTextFileSync(`${ROOT}/docs/architecture.md`);
  const listed = [...page.matchAll(/^\| `(core\/\w+)` /gm)].map(([, folder]) => folder);
  assert.deepEqual(listed.toSorted(), globSync("core/*", { cwd: ROOT }).sort());
  const rankOf = (path) => listed.indexOf(folderOf(path));
  assert.deepEqual(imports.filter(({ from, to }) => rankOf(to) < rankOf(from)), []);
});
