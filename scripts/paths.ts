/** Where the scripts and the tests find the project and what is built from it. */

export const ROOT = Deno.realPathSync(new URL("../", import.meta.url));
export const EXECUTABLE = `${ROOT}/dist/aq`;
/** The build's intermediate files. */
export const BUILD_FOLDER = `${ROOT}/dist/build`;
/** The packed kind, which is built even where `EXECUTABLE` is the compiled kind. */
export const PACKED_EXECUTABLE = `${BUILD_FOLDER}/packed/aq`;
/** `AQ_CACHE` for tests, the demo and the benchmark, which leave the user's own cache alone. */
export const UNPACK_CACHE = `${ROOT}/dist/cache`;
/** Where the user typed the command. `deno task` itself moves to the project's folder. */
export const USER_FOLDER = Deno.env.get("INIT_CWD") ?? Deno.cwd();

/** README.md and the pages of docs/, relative to `ROOT`. */
export function documentPages(): string[] {
  const namesIn = (folder: string) => Array.from(Deno.readDirSync(folder), ({ name }) => name);
  return [
    ...namesIn(ROOT).filter((name) => name === "README.md"),
    ...namesIn(`${ROOT}/docs`).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`),
  ].sort();
}
