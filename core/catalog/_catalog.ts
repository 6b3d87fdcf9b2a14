/** The user's datastores and their categories. docs/stored-formats.md describes the file. */
import { Exit, suggestion, ToolError, usageError } from "../messages/mod.ts";
import { LOCAL } from "./_datastore.ts";
import { Document } from "./_document.ts";
import type { Access } from "./_s3_access.ts";

/** How a stored file becomes the bytes that a command gets. */
export interface Reading {
  /** The patterns of the members to take from an archive. */
  readonly archive?: string;
  /** What every file must be compressed with, or `none` to take it as it is. */
  readonly compression?: string;
  readonly preprocess?: string;
}

export interface Category extends Reading {
  readonly name: string;
  readonly pattern: string;
  /** In `local`: the folder in which the category was added. */
  readonly base?: string;
  readonly exclude?: string;
  /** At most one of these two is set. */
  readonly dateRegex?: string;
  readonly dateFormat?: string;
  /** One character, or `NA`. Like the column spec, it is absent until it is given or detected. */
  readonly delimiter?: string;
  readonly columnSpec?: string;
  /** Beside a detected spec: the same with its widest types, by which queries read. */
  readonly widestSpec?: string;
  /** The type that detection gives every column. */
  readonly allColumns?: "S" | "X";
  readonly primaryKey?: string;
  readonly comment?: string;
  readonly usesCache?: boolean;
}

export interface DatastoreEntry {
  readonly label: string;
  readonly source: string;
  access?: Access;
  categories: Category[];
}

export interface Catalog {
  /** The label of the datastore in use. */
  selected: string;
  datastores: DatastoreEntry[];
}

export function catalogFolder(): string {
  const given = Deno.env.get("ESS_CACHE_DIR");
  if (given) return given.startsWith("/") ? given : `${Deno.cwd()}/${given}`;
  const home = Deno.env.get("HOME");
  if (home) return `${home}/.ess`;
  throw new ToolError(
    Exit.initialization,
    "the catalogue needs a folder; set HOME or ESS_CACHE_DIR",
  );
}

export function catalogDocument(): Document<Catalog> {
  const empty = { selected: LOCAL, datastores: [] };
  return new Document<Catalog>(`${catalogFolder()}/aq-catalog.json`, "aq ess catalog", empty);
}

/** The datastore with a label, or the selected one. `local` is added on its first use. */
export function datastoreIn(catalog: Catalog, label = catalog.selected): DatastoreEntry {
  const found = catalog.datastores.find((entry) => entry.label === label);
  if (found !== undefined) return found;
  if (label !== LOCAL) {
    const advice = suggestion(label, catalog.datastores.map(({ label }) => label));
    throw usageError(`no datastore "${label}"${advice || '; add it with "ess select"'}`);
  }
  catalog.datastores.push({ label, source: LOCAL, categories: [] });
  return catalog.datastores.at(-1)!;
}

export function categoryIn({ label, categories }: DatastoreEntry, name: string): Category {
  const found = categories.find((category) => category.name === name);
  if (found !== undefined) return found;
  const advice = suggestion(name, categories.map(({ name }) => name));
  throw usageError(`no category "${name}" in ${label}${advice || '; use "ess category add"'}`);
}
