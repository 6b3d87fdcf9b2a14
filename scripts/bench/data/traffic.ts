/** A combined log of a week on a busy site, with as many clients, paths and agents as one has. */
import { Random } from "../../random.ts";
import { type DataSet, writeLines } from "./data_set.ts";

/** The benchmark's usual size gives a million lines. */
export const ROWS_PER_LINE = 5;
const LINES_PER_CLIENT = 12;
const START = Date.UTC(2024, 2, 4);
const HOURS = 7 * 24;
const ARTICLES = 50_000;

const NETWORKS = [24, 31, 49, 66, 71, 73, 78, 82, 86, 91, 98, 103, 126, 177, 189, 201];
const PAGES = ["/", "/search", "/cart", "/pricing", "/blog/", "/login", "/feed.xml", "/about"];
const ASSETS = ["/app.js", "/site.css", "/logo.svg", "/favicon.ico", "/fonts/text.woff2"];
const ABSENT = ["/wp-login.php", "/apple-touch-icon.png", "/.env", "/old/pricing", "/ads.txt"];
const SITES = ["www.google.com", "www.bing.com", "duckduckgo.com", "news.example"];
const WEBKIT = "AppleWebKit/537.36 (KHTML, like Gecko)";
const BOTS = [
  "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)",
  "Mozilla/5.0 (compatible; bingbot/2.0; +http://www.bing.com/bingbot.htm)",
  "Mozilla/5.0 (compatible; AhrefsBot/7.0; +http://ahrefs.com/robot/)",
  "curl/8.4.0",
];

function agent(random: Random): string {
  const version = 122 - random.skewedBelow(20);
  const chrome = `Chrome/${version}.0.${6000 + random.skewedBelow(40)}.0`;
  const agents = [
    `Mozilla/5.0 (Windows NT 10.0; Win64; x64) ${WEBKIT} ${chrome} Safari/537.36`,
    `Mozilla/5.0 (Linux; Android 14; Pixel 8) ${WEBKIT} ${chrome} Mobile Safari/537.36`,
    "Mozilla/5.0 (iPhone; CPU iPhone OS 17_3 like Mac OS X) AppleWebKit/605.1.15 " +
    `(KHTML, like Gecko) Version/17.${version % 4} Mobile/15E148 Safari/604.1`,
    `Mozilla/5.0 (X11; Linux x86_64; rv:${version}.0) Gecko/20100101 Firefox/${version}.0`,
    `Mozilla/5.0 (Windows NT 10.0; Win64; x64) ${WEBKIT} ${chrome} Safari/537.36 Edg/${version}.0`,
  ];
  return agents[random.skewedBelow(agents.length)];
}

function response(random: Random): { path: string; status: number } {
  const skewed = (items: readonly string[]) => items[random.skewedBelow(items.length)];
  const kind = random.below(100);
  if (kind < 2) return { path: skewed(ABSENT), status: 404 };
  if (kind < 35) return { path: skewed(ASSETS), status: random.pick([200, 200, 304]) };
  if (kind < 65) return { path: `/items/${random.skewedBelow(ARTICLES)}`, status: 200 };
  return { path: skewed(PAGES), status: random.below(150) > 0 ? 200 : random.pick([403, 500]) };
}

/** Browsers tell another site only their origin. */
function referrer(random: Random): string {
  const kind = random.below(6);
  if (kind < 2) return "-";
  if (kind < 5) return `https://shop.example${response(random).path}`;
  return `https://${SITES[random.skewedBelow(SITES.length)]}/`;
}

/** The share of the lines in each hour: more by day, and fewer at the weekend. */
function hourlyShares(random: Random): number[] {
  const weights = Array.from({ length: HOURS }, (_, hour) => {
    const daily = 1.4 - Math.cos((hour - 3) / 24 * 2 * Math.PI);
    return daily * (hour < 5 * 24 ? 1 : 0.7) * (90 + random.below(20));
  });
  const sum = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / sum);
}

function* lines(count: number): Generator<string> {
  const random = new Random(7);
  const clients = Array.from({ length: Math.ceil(count / LINES_PER_CLIENT) }, () => ({
    ip: [random.pick(NETWORKS), random.below(256), random.below(256), random.below(256)].join("."),
    agent: random.below(8) === 0 ? BOTS[random.skewedBelow(BOTS.length)] : agent(random),
  }));
  let [written, due] = [0, 0];
  for (const [hour, share] of hourlyShares(random).entries()) {
    const first = written;
    for (due += share * count; written < Math.round(due); written++) {
      const time = new Date(START + (hour + (written - first) / (due - first)) * 3_600_000);
      const [, day, month, year, clock] = time.toUTCString().split(" ");
      const { ip, agent } = clients[random.skewedBelow(clients.length)];
      const { path, status } = response(random);
      const size = status === 304 ? 0 : 300 + random.skewedBelow(90_000);
      yield `${ip} - - [${day}/${month}/${year}:${clock} +0000] "GET ${path} HTTP/1.1" ` +
        `${status} ${size} "${referrer(random)}" "${agent}"`;
    }
  }
}

export const TRAFFIC: DataSet = {
  file: "traffic.log",
  generation: 1,
  write: (path, rows) => writeLines(path, lines(Math.ceil(rows / ROWS_PER_LINE))),
};
