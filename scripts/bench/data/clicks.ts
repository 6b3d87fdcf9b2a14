/** The main data set: a seeded click log, about 100 bytes a row. */
import { Random } from "../../random.ts";
import { type Column, type Table, titles, writeLines } from "./data_set.ts";

const SEED = 1;
const USERS_PER_ROW = 0.16;
export const START_SECONDS = 1_700_000_000;
const ROWS_PER_SECOND = 20;

const COLUMNS: readonly Column[] = [
  { name: "time", type: "i" },
  { name: "user", type: "s" },
  { name: "ip", type: "ip" },
  { name: "country", type: "s" },
  { name: "page", type: "s" },
  { name: "status", type: "i" },
  { name: "bytes", type: "i" },
  { name: "price", type: "f" },
  { name: "agent", type: "s" },
];

const COUNTRIES = "US JP DE GB FR IN BR CA KR AU ES IT MX NL SE PT".split(" ");
export const PAGES_PER_SECTION = 20_000;
export const SECTIONS = ["item", "blog", "search", "help", "cart"];
export const STATUSES = [...Array<number>(16).fill(200), 301, 304, 404, 500];
const AGENTS = [
  '"Mozilla/5.0 (KHTML, like Gecko) Chrome/122.0"',
  '"Mozilla/5.0 (iPhone, like Mac OS X) Safari/17"',
  '"Mozilla/5.0 (Android 14, Mobile) Chrome/121.0"',
  "Mozilla/5.0 (X11; Linux) Firefox/123.0",
  "curl/8.6.0",
];

/** Each column's field, as it stands in CSV. */
export type Click = ReturnType<typeof click>;

function click(random: Random, index: number, users: number) {
  return {
    time: START_SECONDS + Math.floor(index / ROWS_PER_SECOND),
    user: `u${String(random.below(users)).padStart(7, "0")}`,
    ip: `10.${random.below(256)}.${random.below(256)}.${random.below(256)}`,
    country: COUNTRIES[random.skewedBelow(COUNTRIES.length)],
    page: `/${random.pick(SECTIONS)}/${random.skewedBelow(PAGES_PER_SECTION)}`,
    status: random.pick(STATUSES),
    bytes: 200 + random.skewedBelow(100_000),
    price: (random.skewedBelow(50_000) / 100).toFixed(2),
    agent: random.pick(AGENTS),
  };
}

export function* clicks(rows: number): Generator<Click> {
  const random = new Random(SEED);
  const users = Math.ceil(rows * USERS_PER_ROW);
  for (let index = 0; index < rows; index++) yield click(random, index, users);
}

/** The log in CSV, with the clicks that `source` gives for a benchmark of `rows` rows. */
export function clickTable(file: string, source: (rows: number) => Iterable<Click>): Table {
  function* lines(rows: number) {
    yield titles(COLUMNS);
    for (const click of source(rows)) yield Object.values(click).join(",");
  }
  const write = (path: string, rows: number) => writeLines(path, lines(rows));
  return { file, generation: 1, columns: COLUMNS, write };
}

export const CLICKS = clickTable("clicks.csv", clicks);

/** The log proper is in order of time, which would leave a sort by time nothing to do. */
export const UNORDERED_CLICKS = clickTable("unordered.csv", (rows) => {
  const random = new Random(SEED + 1);
  const anyTime = () => START_SECONDS + random.below(rows / ROWS_PER_SECOND);
  return clicks(rows).map((click) => ({ ...click, time: anyTime() }));
});
