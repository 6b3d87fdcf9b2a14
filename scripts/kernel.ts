/**
 * Compiles `kernel/` into two files of `core/memory`: `_kernel_binary.ts` holds the WebAssembly module
 * and the types of its exports, and `_kernel_layouts.ts` its structs, enums and shared constants.
 * `--check` only compares them with the committed files. `--names` keeps function names for a profiler.
 */
import { Class, Enum, Global, type Program, PropertyPrototype } from "assemblyscript";
import asc from "assemblyscript/asc";

const ROOT = new URL("../", import.meta.url);
const HEADER = "// Written by `deno task kernel` from the AssemblyScript in kernel/. Do not edit.";

/** The constants that TypeScript needs too, by their file in `kernel/`. */
const SHARED_CONSTANTS: Record<string, string[]> = {
  missing: ["MISSING_HIGH", "MISSING_LOW"],
  distinct: ["EXCERPT_SIZE", "LONGEST_EXCERPT", "SKETCH_BITS", "SLOT_SIZE", "SLOTS_PER_VALUE"],
  inflate_state: ["INFLATER", "INFLATION_SIZE"],
  json: ["GUESSES_SIZE"],
  keys: ["LONGEST_INLINE"],
  key_memos: ["SHORT_SLOTS_SIZE"],
  profile: ["BINARY", "MOST_SAMPLES", "PADDED", "PART_SIZE", "RECORD_OFFSET", "TALLIES"],
  separators: ["CHUNK_SIZE"],
  value_kind: ["KEYLESS"],
  write_text: ["LONGEST_SHORT_PREFIX"],
};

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

/** The compiler's declarations as interface members. A raw export gives a `bool` as 0 or 1. */
function members(declarations: string): string[] {
  return [...declarations.matchAll(/export function (.*);/g)]
    .map(([, signature]) => `  ${signature.replace(/: boolean$/, ": number")};`);
}

/** The value of a constant, as the compiler has worked it out. */
function valueOf({ internalName }: { internalName: string }): string {
  const value = moduleText.match(`\\(global \\$${internalName} \\w+ \\(\\w+.const (\\d+)`)?.[1];
  if (value === undefined) throw new Error(`${internalName} is not a constant integer`);
  return value;
}

/** A struct's size and the byte offsets of its fields, typed with the values that they take. */
function structOf({ name, members, nextMemoryOffset }: Class): string {
  const fields = [...members!.values()].flatMap((member) =>
    member instanceof PropertyPrototype ? [member.instance!] : []
  );
  const types = fields.map(({ name, type }) => `${name}: ${type.byteSize > 4 ? "bigint" : "Word"}`);
  const offsets = fields.map(({ name, memoryOffset }) => `${name}: ${memoryOffset}`);
  return `export const ${name.toUpperCase()}: Struct<{ ${types.join("; ")} }> = ` +
    `{ sizeof: ${nextMemoryOffset}, ${offsets.join(", ")} };`;
}

function layoutOf(path: string, element: unknown): string[] {
  const [folder, file, name] = path.split("/");
  if (folder !== "kernel") return [];
  if (element instanceof Class) return [structOf(element)];
  if (element instanceof Enum) {
    const values = [...element.members!].map(([key, member]) =>
      `${key}: ${((member as Global).constantIntegerValue as unknown as { low: number }).low}`
    );
    const type = `export type ${name} = typeof ${name}[keyof typeof ${name}];`;
    return [`export const ${name} = { ${values.join(", ")} } as const;`, type];
  }
  const isShared = element instanceof Global && SHARED_CONSTANTS[file]?.includes(name);
  return isShared ? [`export const ${name} = ${valueOf(element)};`] : [];
}

const files = new Map<string, string | Uint8Array>();
// The compiler gives its `program` to each transform.
let program: Program;
let moduleText: string;
class Inspector {
  declare program: Program;
  afterCompile(module: { emitText(): string }): void {
    program = this.program;
    moduleText = module.emitText();
  }
}
const { error, stderr } = await asc.main(
  ["kernel/mod.ts", "--baseDir", decodeURIComponent(ROOT.pathname), ...FLAGS],
  { writeFile: (name, content) => void files.set(name, content), transforms: [Inspector as never] },
);
if (error) {
  console.error(stderr.toString());
  Deno.exit(1);
}

const { elementsByName, instancesByName } = program!;
const outputs = {
  "core/memory/_kernel_binary.ts": [
    "export interface Kernel {",
    ...members(files.get("kernel.d.ts") as string),
    "}",
    `export const KERNEL_BASE64: string =\n  "${
      (files.get("kernel.wasm") as Uint8Array).toBase64()
    }";`,
  ],
  "core/memory/_kernel_layouts.ts": [
    'import type { Struct, Word } from "./_heap.ts";',
    ...[...new Map([...elementsByName, ...instancesByName])].flatMap((entry) => layoutOf(...entry)),
  ],
};
for (const [path, lines] of Object.entries(outputs)) {
  const source = [HEADER, ...lines, ""].join("\n");
  if (!Deno.args.includes("--check")) {
    await Deno.writeTextFile(new URL(path, ROOT), source);
  } else if (await Deno.readTextFile(new URL(path, ROOT)) !== source) {
    console.error(`${path} does not match kernel/; run \`deno task kernel\`.`);
    Deno.exit(1);
  }
}
