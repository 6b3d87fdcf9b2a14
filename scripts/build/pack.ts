/** Packs a bundle and the running Deno behind the shell header, as one executable file. */
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { RUNTIME_VARIABLES, V8_FLAGS } from "../../core/process/mod.ts";

const KEY_LENGTH = 16;
/** The header states its own size, in a field of this width so that stating it changes nothing. */
const SIZE_WIDTH = 8;

/** A short name that changes whenever any of `parts` does. */
export function keyOf(parts: Iterable<string | Uint8Array>): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex").slice(0, KEY_LENGTH);
}

/** Names the running Deno without reading its 100 MB. */
export function runtimeKey(): string {
  const { size } = Deno.statSync(Deno.execPath());
  return `${Deno.version.deno}-${keyOf([Deno.build.target, String(size)])}`;
}

/** The running Deno, gzipped. That takes seconds, so it is kept in `keepFolder`. */
function compressedRuntime(keepFolder: string): Uint8Array {
  const path = `${keepFolder}/runtime-${runtimeKey()}.gz`;
  if (!existsSync(path)) {
    const staged = `${path}.${Deno.pid}`;
    Deno.writeFileSync(staged, gzipSync(Deno.readFileSync(Deno.execPath()), { level: 4 }));
    Deno.renameSync(staged, path);
  }
  return Deno.readFileSync(path);
}

function header(fields: Record<string, string>): string {
  const template = Deno.readTextFileSync(new URL("header.sh", import.meta.url));
  const fill = (size: number) => {
    const all: Record<string, string> = { ...fields, HEADER_SIZE: `${size}`.padEnd(SIZE_WIDTH) };
    return template.replace(/@([A-Z0-9_]+)@/g, (_, name) => all[name]);
  };
  return fill(new TextEncoder().encode(fill(0)).length);
}

/** Writes the executable `target` from the modules in `bundleFolder`. */
export function pack(bundleFolder: string, keepFolder: string, target: string): void {
  const names = [...Deno.readDirSync(bundleFolder)].map(({ name }) => name).sort();
  const modules = names.map((name) => gzipSync(Deno.readFileSync(`${bundleFolder}/${name}`)));
  const runtime = compressedRuntime(keepFolder);

  let offset = 0;
  const extractions = names.map((name, index) => {
    const line = `aq_extract ${offset} ${modules[index].length} 'modules/${name}' || exit`;
    offset += modules[index].length;
    return line;
  });
  const text = header({
    RUNTIME_KEY: runtimeKey(),
    BUNDLE_KEY: keyOf([...names, ...modules]),
    SAVED_VARIABLES: RUNTIME_VARIABLES
      .map((name) => `AQ_SAVED_${name}="\${${name}+=$${name}}"`).join(" "),
    V8_FLAGS,
    RUNTIME_RANGE: `${offset} ${runtime.length}`,
    EXTRACT_MODULES: extractions.join("\n  "),
  });

  Deno.writeTextFileSync(target, text, { mode: 0o755 });
  for (const part of [...modules, runtime]) Deno.writeFileSync(target, part, { append: true });
}
