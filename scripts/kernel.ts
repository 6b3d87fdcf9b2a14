/**
 * Compiles `kernel/` into `core/memory/kernel_binary.ts`, which holds the WebAssembly module and the
 * types of its exports. With `--check`, only checks that the committed file matches its source.
 * `--names` keeps the names of its functions, for a profiler to show.
 */
import asc from "assemblyscript/asc";

const ROOT = new URL("../", import.meta.url);
const TARGET = new URL("core/memory/kernel_binary.ts", ROOT);

const FLAGS = [
  "-O3",
  "--converge",
  "--noAssert",
  // Warnings about vectors in exports that mod.ts does not pass on, and about 64-bit addresses.
  "--disableWarning=112,201",
  "--enable=simd",
  "--runtime=stub",
  "--importMemory",
  // With the heap's size known, a bounds check compares with a constant and needs no register.
  "--initialMemory=32767",
  "--maximumMemory=32767",
  "--noExportMemory",
  "--use=abort=",
  "--bindings=raw",
  "--outFile=kernel.wasm",
  ...Deno.args.includes("--names") ? ["--debug"] : [],
];

async function compile(): Promise<{ binary: Uint8Array; declarations: string }> {
  const files = new Map<string, string | Uint8Array>();
  const { error, stderr } = await asc.main(
    ["kernel/mod.ts", "--baseDir", decodeURIComponent(ROOT.pathname), ...FLAGS],
    { writeFile: (name: string, content: string | Uint8Array) => void files.set(name, content) },
  );
  if (error) {
    console.error(stderr.toString());
    Deno.exit(1);
  }
  return {
    binary: files.get("kernel.wasm") as Uint8Array,
    declarations: files.get("kernel.d.ts") as string,
  };
}

/** The compiler's declarations as interface members. A raw export gives a `bool` as 0 or 1. */
function members(declarations: string): string[] {
  return [...declarations.matchAll(/export function (.*);/g)]
    .map(([, signature]) => `  ${signature.replace(/: boolean$/, ": number")};`);
}

const { binary, declarations } = await compile();
const source = [
  "// Written by `deno task kernel` from the AssemblyScript in kernel/. Do not edit.",
  "export interface Kernel {",
  ...members(declarations),
  "}",
  `export const KERNEL_BASE64: string =\n  "${binary.toBase64()}";`,
  "",
].join("\n");

if (!Deno.args.includes("--check")) {
  await Deno.writeTextFile(TARGET, source);
} else if (await Deno.readTextFile(TARGET) !== source) {
  console.error("The committed kernel does not match kernel/; run `deno task kernel`.");
  Deno.exit(1);
}
