/** The files of a category in date order, from its datastore or from its cached list. */
import { within } from "../messages/mod.ts";
import { catalogFolder, type Category, type DatastoreEntry } from "./_catalog.ts";
import type { Location, StoredFile } from "./_datastore.ts";
import { type Dating, datingByRegex, regexOfFormat, type Stamp } from "./_dating.ts";
import { Document, removeFile } from "./_document.ts";
import { openDatastore } from "./_open_datastore.ts";
import { rangeTest } from "./_range.ts";
import { comparePaths, Selection } from "./_selection.ts";

export interface DatedFile extends StoredFile {
  /** 1970-01-01, or the number 0, unless `isDated`. */
  readonly stamp: Stamp;
  readonly isDated: boolean;
}

export function locationOf({ source }: DatastoreEntry, { base }: Category): Location {
  return { source, base };
}

export function datingOf({ dateRegex, dateFormat }: Partial<Category>): Dating {
  if (dateFormat !== undefined) {
    return within(`date format ${dateFormat}`, () => datingByRegex(regexOfFormat(dateFormat)));
  }
  return within(`date regex ${dateRegex}`, () => datingByRegex(dateRegex ?? "auto"));
}

/** Orders files by their stamps, and those with the same stamp by their paths. */
export function inDateOrder(files: readonly StoredFile[], dating: Dating): DatedFile[] {
  return files.map(({ path, size }) => {
    const stamp = dating.stampOf(path);
    return { path, size, stamp: stamp ?? (dating.isNumber ? 0n : 0), isDated: stamp !== undefined };
  }).sort((first, second) =>
    first.stamp === second.stamp ? comparePaths(first, second) : first.stamp < second.stamp ? -1 : 1
  );
}

function selectionOf(entry: DatastoreEntry, category: Category): Selection {
  const store = openDatastore(locationOf(entry, category));
  return new Selection(store, category.pattern, category.exclude);
}

/** A name for a file that depends on `parts`. */
export async function digestOf(parts: readonly unknown[]): Promise<string> {
  const text = new TextEncoder().encode(JSON.stringify(parts));
  return new Uint8Array(await crypto.subtle.digest("SHA-256", text), 0, 12).toHex();
}

async function cacheOf({ label, source }: DatastoreEntry, category: Category) {
  const { name, base, pattern, exclude } = category;
  const digest = await digestOf([label, source, name, base, pattern, exclude]);
  const path = `${catalogFolder()}/aq-lists/${digest}.json`;
  return new Document<{ files?: StoredFile[] }>(path, "aq ess file list", {});
}

export async function forgetCache(entry: DatastoreEntry, category: Category): Promise<void> {
  const { path } = await cacheOf(entry, category);
  removeFile(path);
  removeFile(`${path}.lock`);
}

/** Gives the cached lists of a datastore what a fresh listing of one category has shown. */
async function shareListing(entry: DatastoreEntry, listed: Category, files: StoredFile[]) {
  const seen = selectionOf(entry, listed);
  for (const category of entry.categories) {
    if (!category.usesCache || category.base !== listed.base) continue;
    const own = selectionOf(entry, category);
    await (await cacheOf(entry, category)).update((cache) => {
      if (cache.files === undefined && category.name !== listed.name) return;
      const unseen = cache.files?.filter(({ path }) => !seen.has(path)) ?? [];
      cache.files = [...unseen, ...files.filter(({ path }) => own.has(path))].sort(comparePaths);
    });
  }
}

/** With `mustScan`, a category that uses its cached list has that list renewed. */
export async function listCategory(
  entry: DatastoreEntry,
  category: Category,
  mustScan = false,
): Promise<DatedFile[]> {
  const dating = datingOf(category);
  const mayUseCache = category.usesCache && !mustScan;
  let files = mayUseCache ? (await cacheOf(entry, category)).read().files : undefined;
  if (files === undefined) {
    files = await selectionOf(entry, category).files();
    await shareListing(entry, category, files);
  }
  return inDateOrder(files, dating);
}

/** The files from the start of `from` to the end of `to`. */
export async function listRange(
  entry: DatastoreEntry,
  category: Category,
  from: string,
  to: string,
): Promise<DatedFile[]> {
  const isInRange = rangeTest(from, to, datingOf(category).isNumber);
  return (await listCategory(entry, category)).filter(({ stamp }) => isInRange(stamp));
}
