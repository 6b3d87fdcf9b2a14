/** Bundles a program into plain modules, split so that a run parses only the code it uses. */
import { runOrThrow } from "../process.ts";
import { withAsciiPatterns } from "./ascii.ts";
import { LOAD } from "./chunk.ts";
import { link } from "./link.ts";

/** `deno compile` would take a name that ends in .wasm for a module, and look for its imports. */
const KERNEL_FILE = "kernel.bin";

/** One library's `require` would otherwise make every run load the Node.js layer. */
function withLazyRequire(text: string): string {
  return text.replace(
    /^import \{ createRequire as (\w+) \} from "node:module";$/m,
    "const $1 = () => (name) => process.getBuiltinModule(name);",
  );
}

/**
 * Moves the kernel to a file of its own in `target`. As text it would be a quarter of a tool's module,
 * which Deno reads, hashes and copies several times in each run.
 */
function withKernelFile(text: string, target: string): string {
  const [declaration, base64] = text.match(/^var KERNEL_BASE64 = "(.*)";$/m) ?? [];
  if (declaration === undefined) return text;
  Deno.writeFileSync(`${target}/${KERNEL_FILE}`, Uint8Array.fromBase64(base64));
  return text.replace(declaration, "").replace(
    "Uint8Array.fromBase64(KERNEL_BASE64)",
    `Deno.readFileSync(import.meta.dirname + "/${KERNEL_FILE}")`,
  );
}

/** The bundler gives an `import()` of CommonJS a default export alone, and libraries expect names. */
function withNamedExports(texts: ReadonlyMap<string, string>): Map<string, string> {
  const isCommonJs = (name: string) => /^export default require_\w+\(\);$/m.test(texts.get(name)!);
  const spread = ".then((module) => ({ ...module.default, ...module }))";
  const amended = (text: string) =>
    text.replace(LOAD, (load, name) => isCommonJs(name) ? load + spread : load);
  return new Map([...texts].map(([name, text]) => [name, amended(text)]));
}

/** Writes main.js, worker.js and the files that they load to `target`, from the entry points in `source`. */
export async function bundle(source: string, target: string): Promise<void> {
  const options = ["--quiet", "--code-splitting", "--outdir", target];
  await runOrThrow(Deno.execPath(), ["bundle", ...options, "main.ts", "worker.ts"], {
    cwd: source,
  });
  const texts = new Map<string, string>();
  for (const { name } of [...Deno.readDirSync(target)]) {
    const text = Deno.readTextFileSync(`${target}/${name}`);
    texts.set(name, withKernelFile(withAsciiPatterns(withLazyRequire(text)), target));
    Deno.removeSync(`${target}/${name}`);
  }
  for (const [name, text] of link(withNamedExports(texts), ["main.js", "worker.js"])) {
    Deno.writeTextFileSync(`${target}/${name}`, text);
  }
  // Without this, a package.json above the cache folder could declare the modules CommonJS.
  Deno.writeTextFileSync(`${target}/package.json`, '{ "type": "module" }\n');
}
