/** Bundles a program into plain modules, split so that a run parses only the code it uses. */
import { runOrThrow } from "../process.ts";
import { withPrivateConstants } from "./constants.ts";

/** Before it runs a module, Deno reads every other that it can see an `import()` of. This hides them. */
function withHiddenImports(text: string): string {
  return text.replace(/\bimport\(("\.\/[\w.-]+\.js")\)/g, "import(String($1))");
}

/** One library's `require` would otherwise make every run load the Node.js layer. */
function withLazyRequire(text: string): string {
  return text.replace(
    /^import \{ createRequire as (\w+) \} from "node:module";$/m,
    "const $1 = () => (name) => process.getBuiltinModule(name);",
  );
}

/** Writes main.js, worker.js and their chunks to `target`, from the entry points in `source`. */
export async function bundle(source: string, target: string): Promise<void> {
  const options = ["--quiet", "--code-splitting", "--outdir", target];
  await runOrThrow(Deno.execPath(), ["bundle", ...options, "main.ts", "worker.ts"], {
    cwd: source,
  });
  const texts = new Map(
    [...Deno.readDirSync(target)].map((
      { name },
    ) => [name, Deno.readTextFileSync(`${target}/${name}`)]),
  );
  for (const [name, text] of withPrivateConstants(texts)) {
    Deno.writeTextFileSync(`${target}/${name}`, withLazyRequire(withHiddenImports(text)));
  }
  // Without this, a package.json above the cache folder could declare the modules CommonJS.
  Deno.writeTextFileSync(`${target}/package.json`, '{ "type": "module" }\n');
}
