/**
 * Joins the bundler's many small chunks into one file for each thing that can be loaded.
 *
 * Each module costs a run about 0.3 ms, and a tool needs some fifty chunks. So a file holds all the
 * chunks that it needs, each as a function that runs once and leaves its exports in a table. That has
 * a second gain. V8 reads an imported name anew at each use, but folds a name taken from the table
 * into optimised code, where a loop over the heap's views then runs 2.6 times as fast.
 */
import { type Chunk, type Import, readChunk } from "./chunk.ts";

type Bundle = ReadonlyMap<string, Chunk>;

/** The chunks that a file imports, directly or not, each after those that it needs. */
function neededBy(name: string, bundle: Bundle, found = new Set<string>()): Set<string> {
  for (const { source } of bundle.get(name)!.imports) {
    if (!bundle.has(source) || found.has(source)) continue;
    neededBy(source, bundle, found);
    found.add(source);
  }
  return found;
}

/** For each file that can be loaded, the chunks that have run by then, whoever loads it. */
function alreadyRun(roots: readonly string[], bundle: Bundle): Map<string, Set<string>> {
  const before = new Map(roots.map((root) => [root, new Set<string>()]));
  for (const pending = [...roots]; pending.length > 0;) {
    const name = pending.pop()!;
    const needed = neededBy(name, bundle);
    const run = before.get(name)!.union(needed);
    for (const loaded of [name, ...needed].flatMap((part) => bundle.get(part)!.loads)) {
      const known = before.get(loaded);
      if (known?.isSubsetOf(run)) continue;
      before.set(loaded, known?.intersection(run) ?? run);
      pending.push(loaded);
    }
  }
  return before;
}

function linkFile(name: string, skipped: ReadonlySet<string>, bundle: Bundle): string {
  const runtimeModules: string[] = [];
  const bindings = ({ source, names }: Import) => {
    if (!bundle.has(source) && !runtimeModules.includes(source)) runtimeModules.push(source);
    const module = bundle.has(source)
      ? `$chunks["${source}"]`
      : `$runtime${runtimeModules.indexOf(source)}`;
    return names.map(([local, imported]) =>
      `const ${local} = ${module}${imported === "*" ? "" : `.${imported}`};`
    );
  };
  const code = ({ imports, body }: Chunk) => [...imports.flatMap(bindings), body.trim()].join("\n");

  const parts = [...neededBy(name, bundle).difference(skipped)].map((part) => {
    const chunk = bundle.get(part)!;
    if (chunk.changing.length > 0) {
      throw new Error(`a shared name must be constant, and ${chunk.changing[0]} is not`);
    }
    const exports = chunk.exports.map(([local, exported]) => `${exported}: ${local}`);
    return `$chunks["${part}"] ??= (function () {\n${code(chunk)}\nreturn { ${
      exports.join(", ")
    } };\n})();`;
  });
  const own = bundle.get(name)!;
  const ownCode = code(own);
  return [
    ...runtimeModules.map((source, index) => `import * as $runtime${index} from "${source}";`),
    'const $chunks = globalThis[Symbol.for("aq chunks")] ??= {};',
    ...parts,
    ownCode,
    `export { ${own.exports.map(([local, exported]) => `${local} as ${exported}`).join(", ")} };\n`,
  ].join("\n");
}

/** Links a bundle, given as the text of each file by its name. `roots` are the files that a thread starts in. */
export function link(
  texts: ReadonlyMap<string, string>,
  roots: readonly string[],
): Map<string, string> {
  const bundle = new Map([...texts].map(([name, text]) => [name, readChunk(text)]));
  return new Map(
    [...alreadyRun(roots, bundle)].map((
      [name, skipped],
    ) => [name, linkFile(name, skipped, bundle)]),
  );
}
