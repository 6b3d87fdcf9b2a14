/** A made-up web server log in Apache's combined format, the same every time. */
import { Random } from "../random.ts";

const SEED = 7;
const CLIENTS = 1500;
const BURSTS = 4000;
const START_SECONDS = Date.UTC(2024, 2, 1) / 1000;
const SPAN_SECONDS = 4 * 24 * 3600;
/** A server logs a request when it ends, so the times in a log are not quite in order. */
const MOST_DELAY_SECONDS = 30;
/** This line is cut short, as a full disk or a crash leaves one. */
export const BROKEN_LINE = 7321;

const PAGE_SHARES = {
  "/": 8,
  "/shoes": 5,
  "/search?q=a,b": 4,
  "/cart": 3,
  "/about": 2,
  "/paid": 1,
};
const PAGES = Object.entries(PAGE_SHARES).flatMap(([page, share]) =>
  Array<string>(share).fill(page)
);
const STATUSES = [...Array<number>(16).fill(200), 301, 304, 304, 404];
const REFERRERS = ["-", "https://example.com/", "https://search.example/?q=log+tools"];
const AGENTS = [
  "Mozilla/5.0 (X11; Linux x86_64; rv:123.0) Gecko/20100101 Firefox/123.0",
  "Mozilla/5.0 (Windows NT 10.0) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/122.0",
  'FeedReader/2.1 (\\"quoted\\" name)',
  "curl/8.6.0",
];

/** Such as `01/Mar/2024:00:00:00 +0000`. */
function logDate(seconds: number): string {
  const [, day, month, year, time] = new Date(seconds * 1000).toUTCString().split(" ");
  return `${day}/${month}/${year}:${time} +0000`;
}

function logLine(random: Random, client: number, seconds: number): string {
  const address = `198.18.${client >> 8}.${client & 255}`;
  const status = random.pick(STATUSES);
  const bytes = status === 304 ? "-" : 200 + random.skewedBelow(400_000);
  const request = `"GET ${random.pick(PAGES)} HTTP/1.1" ${status} ${bytes}`;
  const sender = `"${random.pick(REFERRERS)}" "${AGENTS[client % AGENTS.length]}"`;
  return `${address} - - [${logDate(seconds)}] ${request} ${sender}`;
}

export function accessLog(): string {
  const random = new Random(SEED);
  const entries: { loggedAt: number; line: string }[] = [];
  for (let burst = 0; burst < BURSTS; burst++) {
    const client = 1 + random.skewedBelow(CLIENTS);
    let seconds = START_SECONDS + random.below(SPAN_SECONDS);
    for (let hits = 1 + random.skewedBelow(12); hits > 0; hits--) {
      const loggedAt = seconds + random.below(MOST_DELAY_SECONDS);
      entries.push({ loggedAt, line: logLine(random, client, seconds) });
      seconds += random.skewedBelow(300);
    }
  }
  const lines = entries.sort((a, b) => a.loggedAt - b.loggedAt).map(({ line }) => line);
  lines[BROKEN_LINE - 1] = lines[BROKEN_LINE - 1].slice(0, -5);
  return `${lines.join("\n")}\n`;
}
