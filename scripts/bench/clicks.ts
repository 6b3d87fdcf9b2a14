/** The benchmark's data: a seeded click log in CSV with a title line, about 100 bytes a row. */
import { existsSync } from "node:fs";
import { writeFully } from "../../core/cli/messages.ts";
import { Random } from "../random.ts";

/** Part of the file's name. Raise it with any change to the rows, so that old files are not used. */
const GENERATION = 1;
const SEED = 1;
const USERS_PER_ROW = 0.16;
const START_SECONDS = 1_700_000_000;
const ROWS_PER_SECOND = 20;
const ROWS_PER_WRITE = 10_000;

/** Each column, with its type for aq, DuckDB and Polars. */
export const COLUMNS = [
  { name: "time", aq: "i", duckdb: "UINTEGER", polars: "UInt32" },
  { name: "user", aq: "s", duckdb: "VARCHAR", polars: "String" },
  { name: "ip", aq: "ip", duckdb: "VARCHAR", polars: "String" },
  { name: "country", aq: "s", duckdb: "VARCHAR", polars: "String" },
  { name: "page", aq: "s", duckdb: "VARCHAR", polars: "String" },
  { name: "status", aq: "i", duckdb: "UINTEGER", polars: "UInt32" },
  { name: "bytes", aq: "i", duckdb: "UINTEGER", polars: "UInt32" },
  { name: "price", aq: "f", duckdb: "DOUBLE", polars: "Float64" },
  { name: "agent", aq: "s", duckdb: "VARCHAR", polars: "String" },
] as const;

const COUNTRIES = "US JP DE GB FR IN BR CA KR AU ES IT MX NL SE PT".split(" ");
const SECTIONS = ["item", "blog", "search", "help", "cart"];
const STATUSES = [...Array<number>(16).fill(200), 301, 304, 404, 500];
const AGENTS = [
  '"Mozilla/5.0 (KHTML, like Gecko) Chrome/122.0"',
  '"Mozilla/5.0 (iPhone, like Mac OS X) Safari/17"',
  '"Mozilla/5.0 (Android 14, Mobile) Chrome/121.0"',
  "Mozilla/5.0 (X11; Linux) Firefox/123.0",
  "curl/8.6.0",
];

function row(random: Random, index: number, users: number): string {
  return [
    START_SECONDS + Math.floor(index / ROWS_PER_SECOND),
    `u${String(random.below(users)).padStart(7, "0")}`,
    `10.${random.below(256)}.${random.below(256)}.${random.below(256)}`,
    COUNTRIES[random.skewedBelow(COUNTRIES.length)],
    `/${random.pick(SECTIONS)}/${random.skewedBelow(20_000)}`,
    random.pick(STATUSES),
    200 + random.skewedBelow(100_000),
    (random.skewedBelow(50_000) / 100).toFixed(2),
    random.pick(AGENTS),
  ].join(",");
}

function generate(path: string, rows: number): void {
  const random = new Random(SEED);
  const users = Math.ceil(rows * USERS_PER_ROW);
  using file = Deno.createSync(path);
  const write = (lines: string[]) =>
    writeFully(file, new TextEncoder().encode(`${lines.join("\n")}\n`));
  write([COLUMNS.map(({ name }) => name).join(",")]);
  for (let first = 0; first < rows; first += ROWS_PER_WRITE) {
    const length = Math.min(ROWS_PER_WRITE, rows - first);
    write(Array.from({ length }, (_, offset) => row(random, first + offset, users)));
  }
}

/** The path of the log with `rows` rows in `folder`. It is generated on first use. */
export function clickLog(folder: string, rows: number): string {
  const path = `${folder}/clicks-v${GENERATION}-${rows}.csv`;
  if (!existsSync(path)) {
    console.error(`Generating ${path}`);
    generate(`${path}.partial`, rows);
    Deno.renameSync(`${path}.partial`, path);
  }
  return path;
}
