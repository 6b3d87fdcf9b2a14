/** Bundles a program into plain modules, split so that a run parses only the code it uses. */
import { runOrThrow } from "../process.ts";
import { link } from "./link.ts";

/** One library's `require` would otherwise make every run load the Node.js layer. */
function withLazyRequire(text: string): string {
  return text.replace(
    /^import \{ createRequire as (\w+) \} from "node:module";$/m,
    "const $1 = () => (name) => process.getBuiltinModule(name);",
  );
}

/** Writes main.js, worker.js and the files that they load to `target`, from the entry points in `source`. */
export async function bundle(source: string, target: string): Promise<void> {
  const options = ["--quiet", "--code-splitting", "--outdir", target];
  await runOrThrow(Deno.execPath(), ["bundle", ...options, "main.ts", "worker.ts"], {
    cwd: source,
  });
  const texts = new Map<string, string>();
  for (const { name } of [...Deno.readDirSync(target)]) {
    texts.set(name, withLazyRequire(Deno.readTextFileSync(`${target}/${name}`)));
    Deno.removeSync(`${target}/${name}`);
  }
  for (const [name, text] of link(texts, ["main.js", "worker.js"])) {
    Deno.writeTextFileSync(`${target}/${name}`, text);
  }
  // Without this, a package.json above the cache folder could declare the modules CommonJS.
  Deno.writeTextFileSync(`${target}/package.json`, '{ "type": "module" }\n');
}
