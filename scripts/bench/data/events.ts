/** Udb's data set: a seeded log of a shop's events, about 80 bytes a row. Users come in visits. */
import { Random } from "../../random.ts";
import { START_SECONDS, STATUSES } from "./clicks.ts";
import { type Column, type Table, titles, writeLines } from "./data_set.ts";

const SEED = 5;
export const EVENTS_PER_CLICK = 4;
const NEW_EVENT_ROWS = 1000;
/** About nine in ten of these users appear in the log. */
const USERS_PER_EVENT = 0.05;
const EVENTS_PER_SECOND = 8;
const EVENTS_PER_VISIT = 6;
/** So many visits are under way at once, which puts a visit's events about 50 seconds apart. */
const OPEN_VISITS = 400;
/** One event in `oneIn` reaches the log up to `seconds` late, as from a phone that was offline. */
const DELAYS = [{ oneIn: 50, seconds: 3600 }, { oneIn: 4, seconds: 120 }];

const COLUMNS: readonly Column[] = [
  { name: "time", type: "i" },
  { name: "user", type: "s" },
  { name: "ip", type: "ip" },
  { name: "country", type: "s" },
  { name: "event", type: "s" },
  { name: "page", type: "s" },
  { name: "status", type: "i" },
  { name: "amount", type: "f" },
  { name: "client", type: "s" },
];

export const EVENT_SHARES = { view: 26, search: 10, click: 7, cart: 4, buy: 2, login: 1 };
const EVENT_NAMES = Object.entries(EVENT_SHARES)
  .flatMap(([name, share]) => Array<string>(share).fill(name));
const COUNTRIES = "US JP DE GB FR IN BR CA".split(" ");
const CLIENTS = ["Chrome/122.0", "Safari/17.3", "Firefox/123.0", "ShopApp/8.4 (Android)"];
const PAGES = 20_000;
const MOST_CENTS = 50_000;
/** Odd, so that multiplying by it maps 32-bit numbers one to one. */
const SCRAMBLER = 0x9e3779b1;

/** The lower the `rank`, the more visits. Names are in no order of rank. */
export function userName(rank: number): string {
  return `u${(Math.imul(rank + 1, SCRAMBLER) >>> 0).toString(16).padStart(8, "0")}`;
}

function userCount(rows: number): number {
  return Math.ceil(rows * EVENTS_PER_CLICK * USERS_PER_EVENT);
}

interface Visit {
  readonly rank: number;
  /** The fields that all its events share. */
  readonly fields: string;
  readonly client: string;
}

function newVisit(random: Random, users: number): Visit {
  const rank = random.skewedBelow(users);
  const address = `10.${random.below(256)}.${random.below(256)}.${random.below(256)}`;
  const fields = `${userName(rank)},${address},${COUNTRIES[rank % COUNTRIES.length]}`;
  return { rank, fields, client: random.pick(CLIENTS) };
}

function line(random: Random, time: number, { fields, client }: Visit): string {
  const action = `${random.pick(EVENT_NAMES)},/item/${random.skewedBelow(PAGES)}`;
  const amount = (random.skewedBelow(MOST_CENTS) / 100).toFixed(2);
  return `${time},${fields},${action},${random.pick(STATUSES)},${amount},${client}`;
}

/** No user has two events in one second, so a question about their order has one answer. */
function* lines(random: Random, count: number, users: number, start: number): Generator<string> {
  yield titles(COLUMNS);
  const visits = Array.from({ length: OPEN_VISITS }, () => newVisit(random, users));
  const lastTimes = new Uint32Array(users);
  const delayed = new Map<number, string[]>();
  for (let index = 0; index < count; index++) {
    const now = start + Math.floor(index / EVENTS_PER_SECOND);
    yield* delayed.get(now) ?? [];
    delayed.delete(now);

    const slot = random.below(OPEN_VISITS);
    if (random.below(EVENTS_PER_VISIT) === 0) visits[slot] = newVisit(random, users);
    const visit = visits[slot];
    lastTimes[visit.rank] = Math.max(now, lastTimes[visit.rank] + 1);
    const event = line(random, lastTimes[visit.rank], visit);

    const delay = DELAYS.find(({ oneIn }) => random.below(oneIn) === 0);
    if (delay === undefined) {
      yield event;
      continue;
    }
    const arrival = now + 1 + random.below(delay.seconds);
    if (!delayed.get(arrival)?.push(event)) delayed.set(arrival, [event]);
  }
  for (const events of delayed.values()) yield* events;
}

export const EVENTS: Table = {
  file: "events.csv",
  generation: 1,
  columns: COLUMNS,
  write(path, rows) {
    const count = rows * EVENTS_PER_CLICK;
    writeLines(path, lines(new Random(SEED), count, userCount(rows), START_SECONDS));
  },
};

/** The events that follow the log's, from the same population of users. */
export const NEW_EVENTS: Table = {
  ...EVENTS,
  file: "new_events.csv",
  write(path, rows) {
    const start = START_SECONDS + Math.ceil(rows * EVENTS_PER_CLICK / EVENTS_PER_SECOND);
    writeLines(path, lines(new Random(SEED + 1), NEW_EVENT_ROWS, userCount(rows), start));
  },
};
