/** The click log in other formats and with flaws, and the lookup table that is joined to it. */
import { Buffer } from "node:buffer";
import { createReadStream, createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { createGzip, gzipSync } from "node:zlib";
import { type Click, CLICKS, clicks, clickTable, PAGES_PER_SECTION, SECTIONS } from "./clicks.ts";
import {
  cachedFile,
  type Column,
  type DataSet,
  type Table,
  titles,
  writeLines,
} from "./data_set.ts";

const LONG_FIELD_BYTES = 10_000;
const PLAIN_ROW_BYTES = 100;

function fifth(rows: number): Generator<Click> {
  return clicks(Math.ceil(rows / 5));
}

function unquoted(field: string): string {
  return field.replaceAll('"', "");
}

export const FEWER_CLICKS = clickTable("fewer.csv", fifth);

export const GZIPPED_CLICKS: Table = {
  ...CLICKS,
  file: "clicks.csv.gz",
  async write(path, rows, cache) {
    const plain = await cachedFile(CLICKS, rows, cache);
    await pipeline(createReadStream(plain), createGzip(), createWriteStream(path));
  },
};

const ROTATED_FILES = 100;

/** The click log in a folder of gzip files, each with a title line. */
export const ROTATED_CLICKS: Table = {
  ...CLICKS,
  file: "rotated.d",
  async write(path, rows, cache) {
    const { size } = Deno.statSync(await cachedFile(CLICKS, rows, cache));
    const pieces = createReadStream(await cachedFile(CLICKS, rows, cache), {
      highWaterMark: Math.ceil(size / ROTATED_FILES),
    });
    Deno.mkdirSync(path);
    let [count, rest] = [0, Buffer.alloc(0)];
    for await (const piece of pieces) {
      const heading = count === 0 ? "" : `${titles(CLICKS.columns)}\n`;
      const text = Buffer.concat([Buffer.from(heading), rest, piece]);
      const end = text.lastIndexOf("\n") + 1;
      Deno.writeFileSync(
        `${path}/${ROTATED_FILES + count++}.csv.gz`,
        gzipSync(text.subarray(0, end)),
      );
      rest = text.subarray(end);
    }
  },
};

/** A fortieth of the main table's log, on which start-up is much of the time. */
export const SMALL_CLICKS = clickTable("small.csv", (rows) => clicks(Math.ceil(rows / 40)));

export const JSON_CLICKS: DataSet = {
  file: "clicks.jsonl",
  generation: 1,
  write(path, rows) {
    const line = (click: Click) =>
      JSON.stringify({ ...click, price: Number(click.price), agent: unquoted(click.agent) });
    writeLines(path, fifth(rows).map(line));
  },
};

function logLine({ time, ip, page, status, bytes, agent }: Click): string {
  const [, day, month, year, clock] = new Date(time * 1000).toUTCString().split(" ");
  const request = `"GET ${page} HTTP/1.1" ${status} ${bytes}`;
  return `${ip} - - [${day}/${month}/${year}:${clock} +0900] ${request} "-" "${unquoted(agent)}"`;
}

export const ACCESS_LOG: DataSet = {
  file: "access.log",
  generation: 1,
  write: (path, rows) => writeLines(path, clicks(rows).map(logLine)),
};

const PAGE_COLUMNS: Column[] = [{ name: "page", type: "s" }, { name: "topic", type: "s" }];

function* pageLines(): Generator<string> {
  yield titles(PAGE_COLUMNS);
  for (const section of SECTIONS) {
    for (let page = 0; page < PAGES_PER_SECTION; page++) {
      yield `/${section}/${page},${section}-${page % 97}`;
    }
  }
}

/** Every page that a click can name. */
export const PAGES: Table = {
  file: "pages.csv",
  generation: 1,
  columns: PAGE_COLUMNS,
  write: (path) => writeLines(path, pageLines()),
};

function flawed(file: string, flaw: Partial<Click>, isAt: (row: number, rows: number) => boolean) {
  return clickTable(
    file,
    (rows) => clicks(rows).map((click, row) => isAt(row, rows) ? { ...click, ...flaw } : click),
  );
}

/** Early in the file, where a scanner that never recovers from it loses the most. */
export const STRAY_QUOTE = flawed(
  "stray_quote.csv",
  { agent: 'Kiosk 5" screen' },
  (row, rows) => row === Math.floor(rows / 100),
);

export const BAD_ROWS = flawed("bad_rows.csv", { price: "n/a" }, (row) => row % 100 === 99);

/** About as many bytes as the plain log, in fewer rows. */
export const LONG_FIELDS = clickTable("long_fields.csv", (rows) => {
  const agent = `"${"".padEnd(LONG_FIELD_BYTES, "a long text, ")}"`;
  const fewer = Math.ceil(rows * PLAIN_ROW_BYTES / LONG_FIELD_BYTES);
  return clicks(fewer).map((click) => ({ ...click, agent }));
});
