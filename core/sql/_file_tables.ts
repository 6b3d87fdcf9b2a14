/** Finds the table that a path, a pattern, `a+b`, `db:::table` or `-` names. */
import { isS3Name, missingAdvice } from "../io/mod.ts";
import { statOf } from "../io/stat.ts";
import { ToolError } from "../messages/mod.ts";
import { CACHE_SUFFIX, cachedTable, type CacheOptions, type Reading } from "./_cache.ts";
import { SqlExit } from "./_failures.ts";
import { rethrowForSql } from "./_read_failure.ts";
import { isDatabaseFile, storedTable } from "./_stored.ts";
import type { RowTable, SqlTable } from "./_table.ts";
import { type TextOptions, textRows } from "./_text_table.ts";

export interface FileOptions extends TextOptions {
  /** Whether every text is JSON, whatever its name. */
  readonly isJson: boolean;
  readonly cache: CacheOptions;
}

const TABLE_MARK = ":::";
const JSON_NAME = /\.(jsonl?|ndjson)(\.(gz|zst|bz2|xz|lz4|zip|tar|tgz))*$/i;
const WORKBOOK_NAME = /\.xls[xm]$/i;
const SPELLED: Readonly<Record<string, string>> = {
  ".": "_dot_",
  "-": "_dash_",
  "+": "_plus_",
  "?": "_qm_",
};

function absolute(path: string): string {
  if (isS3Name(path)) return path;
  const parts: string[] = [];
  for (const part of (path.startsWith("/") ? path : `${Deno.cwd()}/${path}`).split("/")) {
    if (part === "..") parts.pop();
    else if (part !== "." && part !== "") parts.push(part);
  }
  return `/${parts.join("/")}`;
}

/** What a file's table is called in SQL and in a saved database: `sales_dot_csv` for sales.csv. */
export function tableName(path: string): string {
  const name = path.slice(path.lastIndexOf("/") + 1).replace(/(?<=.)\.(qsql|sqlite3?)$/i, "")
    .replace(/[.+?-]/g, (symbol) => SPELLED[symbol]);
  return /^(\d|sqlite_|_aq_)/i.test(name) ? `t_${name}` : name;
}

/** A name such as connect@Host is a file here, so that a query cannot open a connection. */
function asFile(path: string): string {
  return /^\w+@/.test(path) ? `./${path}` : path;
}

async function matching(pattern: string): Promise<string[]> {
  if (isS3Name(pattern)) {
    return await (await import("./_s3_files.ts")).matchingObjects(pattern).catch(rethrowForSql);
  }
  if (statOf(pattern) !== undefined) return [asFile(pattern)];
  if (!/[*?[]/.test(pattern)) return [];
  const { globSync } = await import("node:fs");
  const isData = (path: string) => pattern.endsWith(CACHE_SUFFIX) || !path.endsWith(CACHE_SUFFIX);
  return globSync(pattern).filter(isData).sort().map(asFile);
}

/** The files that a path, a pattern or `a+b` names. */
export async function filesOf(name: string): Promise<string[]> {
  // A key may hold a plus, so there it joins only what is in S3 too.
  const parts = name.split(isS3Name(name) ? /\+(?=s3:\/\/)/ : "+");
  const whole = isS3Name(name) ? [] : await matching(name);
  if (whole.length > 0) return whole;
  const paths: string[] = [];
  for (const part of parts) {
    const found = part === "-" ? [part] : await matching(part);
    if (found.length === 0) {
      throw new ToolError(
        SqlExit.noFile,
        `no files match ${absolute(paths.length > 0 ? part : name)}${missingAdvice(part)}`,
      );
    }
    paths.push(...found);
  }
  return paths;
}

function databaseTable(path: string, wanted?: string): SqlTable {
  if (statOf(path) === undefined) {
    throw new ToolError(SqlExit.noFile, `no files match ${absolute(path)}`);
  }
  if (!isDatabaseFile(path)) {
    throw new ToolError(
      SqlExit.notDatabase,
      `${path} is not an SQLite file; leave out ${TABLE_MARK}${wanted}`,
    );
  }
  const source = absolute(path);
  return {
    name: wanted ?? tableName(path),
    label: wanted === undefined ? source : source + TABLE_MARK + wanted,
    origin: { kind: path.endsWith(CACHE_SUFFIX) ? "qsql-file" : "sqlite-file", source },
    ...storedTable(source, wanted),
  };
}

/** It has no cache, since a cache is named after its file alone. */
async function sheetTable(pattern: string, sheet: string, options: TextOptions): Promise<SqlTable> {
  const paths = await filesOf(pattern);
  const { columns, load } = await textRows(paths, { ...options, sheet }).catch(rethrowForSql);
  return {
    name: tableName(sheet),
    label: absolute(pattern) + TABLE_MARK + sheet,
    origin: { kind: "file", source: paths.map(absolute).join() },
    columns,
    load: (loader) => load(loader).catch(rethrowForSql),
  };
}

/** These keys are stored in caches. A cache that lacks a key fits any value of it. */
function readingOf(options: FileOptions, isJson: boolean): Reading {
  return {
    "--json-input": isJson,
    "-H": options.hasTitles,
    "-d": options.delimiter,
    "-e": options.encoding ?? (options.checksUtf8 ? null : "none"),
    "-m": options.mode,
    "-c": options.columnCount ?? null,
    "-k": !options.skipsSpaces,
    "-w": options.quoted,
    "--as-text": options.asText,
    "--disable-double-double-quoting": !options.doublesQuotes,
    "--disable-escaped-double-quoting": !options.escapes,
  };
}

/** The table of an SQLite file, if that is what a name means. */
export function storedTableNamed(name: string): SqlTable | undefined {
  const mark = name.lastIndexOf(TABLE_MARK);
  if (mark > 0) return databaseTable(name.slice(0, mark), name.slice(mark + TABLE_MARK.length));
  return statOf(name)?.isFile && isDatabaseFile(name) ? databaseTable(name) : undefined;
}

export async function fileTable(name: string, options: FileOptions): Promise<SqlTable> {
  const mark = name.lastIndexOf(TABLE_MARK);
  if (mark > 0) {
    const [path, inner] = [name.slice(0, mark), name.slice(mark + TABLE_MARK.length)];
    const isWorkbook = WORKBOOK_NAME.test(path);
    return isWorkbook ? sheetTable(path, inner, options) : databaseTable(path, inner);
  }
  const paths = name === "-" ? [name] : await filesOf(name);
  const [first] = paths;
  const isOneFile = paths.length === 1 && first !== "-" && statOf(first)?.isFile;
  if (isOneFile && isDatabaseFile(first)) return databaseTable(first);

  const described = name === "-"
    ? { name: "data_stream_stdin", label: name, origin: { kind: "data-stream", source: "stdin" } }
    : {
      name: tableName(first),
      label: absolute(name),
      origin: { kind: "file", source: paths.map(absolute).join() },
    };
  const isJson = options.isJson || JSON_NAME.test(first);
  const open = async (): Promise<RowTable> => {
    const read = isJson ? (await import("./_json_table.ts")).jsonRows : textRows;
    const rows = await read(paths, options).catch(rethrowForSql);
    return {
      ...described,
      ...rows,
      load: (loader) => rows.load(loader).catch(rethrowForSql),
    };
  };
  if (!isOneFile) return open();
  return cachedTable(absolute(first), described, {
    ...options.cache,
    reading: readingOf(options, isJson),
  }, open);
}
