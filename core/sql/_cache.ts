/** The table of a text file, kept beside it as an SQLite file. docs/stored-formats.md has the layout. */
import { statOf } from "../io/stat.ts";
import { ToolError, warn } from "../messages/mod.ts";
import { openDatabase, rowsOf } from "./_database.ts";
import { createTable, fillTable } from "./_filling.ts";
import { SqlExit } from "./_failures.ts";
import { CACHE_CATALOG, isDatabaseFile, reading, storedTable, writeWhole } from "./_stored.ts";
import type { RowTable, SqlTable } from "./_table.ts";
import { quoteName } from "./_tokens.ts";

export const CACHE_SUFFIX = ".qsql";
/** "AQqc". */
const APPLICATION_ID = 0x41517163;
const VERSION = 1;
/** How much of each end of the file is hashed. */
const END_SIZE = 64 * 1024;

export interface CacheOptions {
  readonly mode: "none" | "read" | "readwrite";
  /** Whether readwrite replaces a cache that does not fit. */
  readonly replaces: boolean;
}

/** Everything but the file itself that decides the rows, by the option that sets it. */
export type Reading = Readonly<Record<string, string | number | boolean | null>>;

interface Signature {
  readonly reading: Reading;
  readonly contents: string;
}

async function contentsOf(path: string): Promise<string> {
  using file = Deno.openSync(path);
  const { size, mtime } = file.statSync();
  const length = Math.min(size, END_SIZE);
  const ends = new Uint8Array(length * 2);
  file.readSync(ends.subarray(0, length));
  file.seekSync(size - length, Deno.SeekMode.Start);
  file.readSync(ends.subarray(length));
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", ends));
  return `${size} ${mtime?.getTime()} ${digest.toHex()}`;
}

/** The signature in a cache, or why it has none that this release understands. */
function signatureIn(cache: string): Signature | string {
  if (!isDatabaseFile(cache)) return "is not a cache";
  return reading(cache, (database) => {
    const first = (sql: string) => rowsOf(database.prepare(sql))[0] ?? [];
    if (Number(first("PRAGMA application_id")[0]) !== APPLICATION_ID) {
      return "was written by another program, such as q 3.1.6";
    }
    if (Number(first("PRAGMA user_version")[0]) > VERSION) return "was written by a later release";
    const [options, contents] = first(`SELECT options, contents FROM ${CACHE_CATALOG}`) as string[];
    return { reading: JSON.parse(options), contents };
  });
}

function staleness(path: string, found: Signature, wanted: Signature): ToolError | undefined {
  const refuse = (exitCode: number, problem: string) =>
    new ToolError(
      exitCode,
      `the cache ${path}${CACHE_SUFFIX} ${problem}; delete it, or use -C readwrite --overwrite-qsql=true`,
    );
  const other = Object.keys(found.reading).find((option) =>
    found.reading[option] !== wanted.reading[option]
  );
  if (other !== undefined) {
    return refuse(SqlExit.cacheOptions, `was made with another choice of ${other}`);
  }
  if (found.contents === wanted.contents) return undefined;
  return refuse(SqlExit.cacheContents, `is stale, as ${path} has changed`);
}

/** The rows go to a nameless database first, so that an interrupted load leaves nothing behind. */
async function writeCache(
  cache: string,
  table: RowTable,
  { reading, contents }: Signature,
): Promise<void> {
  const database = openDatabase("");
  const target = quoteName(table.name);
  const all = [...table.columns.keys()];
  database.exec("PRAGMA journal_mode = MEMORY");
  database.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${VERSION}`);
  database.exec(`CREATE TABLE ${CACHE_CATALOG} (options TEXT, contents TEXT)`);
  database.prepare(`INSERT INTO ${CACHE_CATALOG} VALUES (?, ?)`).run(
    JSON.stringify(reading),
    contents,
  );
  createTable(database, target, table, all);
  await fillTable(database, target, table, all);
  await writeWhole(cache, (draft) => void database.prepare("VACUUM INTO ?").run(draft));
  database.close();
}

/** The table of the regular file `path`: from its cache if the options allow, or else from `open`. */
export async function cachedTable(
  path: string,
  described: Pick<SqlTable, "name" | "label" | "origin">,
  { mode, replaces, reading }: CacheOptions & { readonly reading: Reading },
  open: () => Promise<RowTable>,
): Promise<SqlTable> {
  const cache = path + CACHE_SUFFIX;
  const exists = statOf(cache) !== undefined;
  const uncached = async () => {
    const table = await open();
    return exists
      ? { ...table, origin: { ...table.origin, kind: "file-with-unused-qsql" } }
      : table;
  };
  if (mode === "none" || (mode === "read" && !exists)) return uncached();
  const wanted = { reading, contents: await contentsOf(path) };
  const mayWrite = mode === "readwrite" && (replaces || !exists);
  if (exists) {
    const found = signatureIn(cache);
    const fault = typeof found === "string" ? found : staleness(path, found, wanted);
    if (fault === undefined) {
      const origin = {
        kind: "qsql-file-with-original",
        source: described.origin.source + CACHE_SUFFIX,
      };
      return { ...described, ...storedTable(cache), origin };
    }
    if (!mayWrite && fault instanceof ToolError) throw fault;
    if (!mayWrite) {
      warn(`warning: ${cache} ${fault}, and is not used; delete it to make a new cache`);
      return uncached();
    }
  }
  await writeCache(cache, await open(), wanted);
  return { ...described, ...storedTable(cache) };
}
