/** Adds the files that `core/visitors` loads on demand to a bundle. */
import { constants, zstdCompressSync } from "node:zlib";
import { countryFile, KNOWLEDGE_FILE, packagedCountries } from "../../core/visitors/mod.ts";
import { runOrThrow } from "../process.ts";

/** Higher levels take seconds, and save little. */
const LEVEL = 9;

/** The bundler drops comments, and the MIT licence must go with every copy. */
const LICENCES = ["ua-parser-js/license.md", "mmdb-lib/LICENSE"];

function asComment(licence: string): string {
  const text = Deno.readTextFileSync(new URL(import.meta.resolve(licence)));
  return `\n/* ${licence}\n${text}*/\n`;
}

export async function addVisitorFiles(source: string, target: string): Promise<void> {
  const options = ["--quiet", "--format", "cjs", "--output", `${target}/${KNOWLEDGE_FILE}`];
  await runOrThrow(Deno.execPath(), ["bundle", ...options, "core/visitors/_knowledge/mod.ts"], {
    cwd: source,
  });
  const notices = LICENCES.map(asComment).join("");
  Deno.writeTextFileSync(`${target}/${KNOWLEDGE_FILE}`, notices, { append: true });
  const params = { [constants.ZSTD_c_compressionLevel]: LEVEL };
  for (const version of [4, 6] as const) {
    const packed = zstdCompressSync(packagedCountries(version), { params });
    Deno.writeFileSync(`${target}/${countryFile(version)}`, packed);
  }
}
