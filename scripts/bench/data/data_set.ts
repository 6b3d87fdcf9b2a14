/** Generated input files, which are kept in the cache folder from one run to the next. */
import { createReadStream, existsSync } from "node:fs";
import { writeFully } from "../../../core/messages/mod.ts";

const CHARACTERS_PER_WRITE = 1 << 16;
const BYTES_PER_COPY = 1 << 22;

export interface Column {
  readonly name: string;
  /** As in aq's `-d`. */
  readonly type: "s" | "i" | "ls" | "f" | "ip";
}

export interface DataSet {
  /** The file's name, as the jobs see it. */
  readonly file: string;
  /** Part of its name in the cache. Raise it with any change, so that old files are not used. */
  readonly generation: number;
  /** `rows` is the size of the benchmark, of which a data set may take a share. */
  write(path: string, rows: number, cache: string): void | Promise<void>;
}

/** A CSV file with a title line. */
export interface Table extends DataSet {
  readonly columns: readonly Column[];
}

export function writeLines(path: string, lines: Iterable<string>, ending = "\n"): void {
  using file = Deno.createSync(path);
  let text = "";
  const flush = () => writeFully(file, new TextEncoder().encode(text));
  for (const line of lines) {
    text += line + ending;
    if (text.length < CHARACTERS_PER_WRITE) continue;
    flush();
    text = "";
  }
  flush();
}

/** Writes the CSV file `source` with its rows `count` times over, under one title line. */
export async function writeRepeated(path: string, source: string, count: number): Promise<void> {
  using file = Deno.createSync(path);
  for (let copy = 0; copy < count; copy++) {
    let hasTitles = copy > 0;
    for await (const chunk of createReadStream(source, { highWaterMark: BYTES_PER_COPY })) {
      writeFully(file, hasTitles ? chunk.subarray(chunk.indexOf("\n") + 1) : chunk);
      hasTitles = false;
    }
  }
}

export function titles(columns: readonly Column[]): string {
  return columns.map(({ name }) => name).join(",");
}

/** The path of the data set in `cache`. It is generated on first use. */
export async function cachedFile(data: DataSet, rows: number, cache: string): Promise<string> {
  const path = `${cache}/${data.file.replace(".", `-v${data.generation}-${rows}.`)}`;
  if (!existsSync(path)) {
    console.error(`Generating ${path}`);
    const partial = `${path}.partial-${Deno.pid}`;
    await data.write(partial, rows, cache);
    Deno.renameSync(partial, path);
  }
  return path;
}
