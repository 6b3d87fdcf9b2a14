/** What the subcommands share: the chosen category, and the setting in which commands run. */
import {
  catalogDocument,
  catalogFolder,
  type Category,
  categoryIn,
  CategoryReader,
  type DatastoreEntry,
  datastoreIn,
  digestOf,
  listCategory,
  locationOf,
  partFailure,
  useAccess,
} from "../../core/catalog/mod.ts";
import type { Format } from "../../core/catalog/probe.ts";
import { statOf } from "../../core/io/stat.ts";
import { causeOf, Exit, shellWord, ToolError, usageError } from "../../core/messages/mod.ts";
import { executablePath, KIND, selfCommand } from "../../core/process/mod.ts";
import { TOOLS } from "../registry.ts";
import type { Arguments } from "./arguments.ts";

/** The delimiter of a category whose format is not to be looked at. */
export const NO_FORMAT = "NA";

/** From here on, this process and its commands reach S3 as that datastore does. */
export function chosenDatastore(args: Arguments): DatastoreEntry {
  const entry = datastoreIn(catalogDocument().read(), args.text("--label"));
  useAccess(entry.access);
  return entry;
}

export function chosenCategory(args: Arguments, name = args.operands[0]) {
  const entry = chosenDatastore(args);
  return { entry, category: categoryIn(entry, name) };
}

function linkTools(folder: string, names: readonly string[]): void {
  const draft = `${folder}.${Deno.pid}`;
  Deno.mkdirSync(draft, { recursive: true });
  for (const name of names) {
    if (KIND === "source") {
      const { command, args } = selfCommand(name, []);
      const words = [command, ...args.slice(0, name === "aq" ? -1 : undefined)].map(shellWord);
      const script = `#!/bin/sh\nexec ${words.join(" ")} "$@"\n`;
      Deno.writeTextFileSync(`${draft}/${name}`, script, { mode: 0o755 });
    } else {
      Deno.symlinkSync(executablePath(), `${draft}/${name}`);
    }
  }
  try {
    Deno.renameSync(draft, folder);
  } catch (error) {
    Deno.removeSync(draft, { recursive: true });
    // Another run may have made the same folder meanwhile.
    if (statOf(folder) === undefined) throw error;
  }
}

/** Puts this executable's tools first on the PATH of every command that is started from now on. */
export async function putToolsOnPath(): Promise<void> {
  const names = ["aq", ...TOOLS.map(({ name }) => name)];
  const folder = `${catalogFolder()}/aq-bin/${await digestOf([executablePath(), names])}`;
  try {
    if (statOf(folder) === undefined) linkTools(folder, names);
  } catch (error) {
    const problem = `cannot link the tools in ${folder}: ${causeOf(error)}`;
    throw new ToolError(Exit.initialization, `${problem}; set ESS_CACHE_DIR to a folder of yours`);
  }
  const path = Deno.env.get("PATH") || "/usr/local/bin:/usr/bin:/bin";
  if (!path.startsWith(`${folder}:`)) Deno.env.set("PATH", `${folder}:${path}`);
}

export async function readerFor(entry: DatastoreEntry, category: Category) {
  if (category.preprocess) await putToolsOnPath();
  return new CategoryReader(locationOf(entry, category), category);
}

/** The category's delimiter and column spec. What it lacks is detected from its files. */
export async function layoutOf(entry: DatastoreEntry, category: Category): Promise<Format> {
  const { name, columnSpec, widestSpec, delimiter } = category;
  const remedy = `set them with ess category change columnspec ${name} Spec`;
  if (columnSpec !== undefined && delimiter !== undefined) {
    return { columnSpec, widestSpec, delimiter };
  }
  if (delimiter === NO_FORMAT) {
    throw usageError(`${name} has the delimiter NA, so its columns are not detected; ${remedy}`);
  }
  const { probe } = await import("../../core/catalog/probe.ts");
  try {
    const files = await listCategory(entry, category);
    const found = await probe(await readerFor(entry, category), files, category);
    const specs = columnSpec === undefined ? found : { columnSpec, widestSpec };
    return { ...specs, delimiter: delimiter ?? found.delimiter };
  } catch (error) {
    if (columnSpec !== undefined) return { columnSpec, widestSpec };
    const { exitCode, message } = partFailure(error);
    throw new ToolError(exitCode, `the columns of ${name} are not known: ${message}; ${remedy}`);
  }
}
