/** Each derived column, and the well-known columns that it can be made of. */
import { type Column, type ColumnType, indexOfName, isNumeric } from "../values/mod.ts";
import { type RecipeName, RECIPES } from "./_recipes.ts";

/** How one column is computed. It is plain data. */
export interface Derivation {
  readonly name: string;
  readonly type: ColumnType;
  /** The places of the columns that it is made of. */
  readonly sources: readonly number[];
  /** Each takes the result of the one before. With none, it is another name for its source. */
  readonly recipes: readonly RecipeName[];
}

/** One way to get a column. The first that an input has the columns for is taken. */
interface Origin {
  /** For each source, the names that it goes by, the best first. */
  readonly from: readonly string[];
  readonly accepts: (type: ColumnType) => boolean;
  readonly recipes: readonly RecipeName[];
  /** The names of which the input must have one too, where a source's name alone says too little. */
  readonly beside?: string;
}

function text(from: string | string[], ...recipes: RecipeName[]): Origin {
  return { from: [from].flat(), accepts: (type) => type === "S", recipes };
}

function number(from: string, ...recipes: RecipeName[]): Origin {
  return { from: [from], accepts: isNumeric, recipes };
}

function address(from: string): Origin {
  return { from: [from], accepts: (type) => type === "IP", recipes: [] };
}

function only(beside: string, ...origins: Origin[]): Origin[] {
  return origins.map((origin) => ({ ...origin, beside }));
}

/** The origins for each name in turn, so that a better name wins whatever its type. */
function each(names: string, origins: (name: string) => Origin[]): Origin[] {
  return names.split(" ").flatMap(origins);
}

const times = (name: string) => [text(name, "time"), number(name, "seconds")];
const counts = (name: string) => [number(name), text(name, "count")];
const clients = (name: string) => [address(name), text(name, "client")];

const W3C = "c_ip s_ip cs_method cs_uri_stem cs_uri sc_status";
const LOAD_BALANCER = "elb_status_code";
const LTSV = "req reqtime vhost ua";
const REQUEST_LINE = "request req request_line request_uri";
const TARGET = "request_uri cs_uri request req request_line url req_url request_url uri";

const TIME = [
  ...each("ts timestamp time_iso8601 time_local datetime date_time", times),
  ...only(W3C, text(["date", "time"], "utcDateAndTime")),
  text(["date", "time"], "dateAndTime"),
  ...each("time msec", times),
  text("date", "time"),
  ...times("t"),
];

const CLIENT = [
  ...only(LOAD_BALANCER, text("client client_port", "clientWithPort")),
  ...each("c_ip client_ip clientip request_client_ip remote_ip request_remote_ip", clients),
  ...each("remote_addr remote_address req_remoteaddress remote_host client peer_ip", clients),
  ...only(LTSV, ...clients("host")),
];

const AGENT = [
  text("user_agent cs_user_agent http_user_agent useragent ua req_headers_user_agent"),
  text("request_headers_user_agent", "firstItem"),
];

function followedBy(recipe: RecipeName, origins: readonly Origin[]): Origin[] {
  return origins.map((origin) => ({ ...origin, recipes: [...origin.recipes, recipe] }));
}

function fromAgent(recipe: RecipeName): Origin[] {
  return followedBy(recipe, [text("agent"), ...AGENT]);
}

/** A log may have host names for clients. Those have no country, and are no fault. */
function allowingNames(origin: Origin): Origin {
  return origin.recipes[0] === "client" ? { ...origin, recipes: ["clientOrName"] } : origin;
}

const ORIGINS = new Map<string, readonly Origin[]>(Object.entries({
  ts: TIME,
  day: followedBy("day", TIME),
  hour: followedBy("hour", TIME),
  method: [
    text("cs_method request_method http_method req_method verb"),
    text(REQUEST_LINE, "method"),
  ],
  path: [text(`cs_uri_stem ${TARGET} request_path`, "path")],
  query: [text("cs_uri_query query_string args", "present"), text(`${TARGET} path`, "query")],
  ip: CLIENT,
  status: each(
    "sc_status elb_status_code http_status status_code statuscode res_statuscode response_code " +
      "response_status response",
    counts,
  ),
  bytes: each("sc_bytes sent_bytes body_bytes_sent bytes_sent response_size size", counts),
  referrer: [
    text("referer cs_referer cs_referrer http_referer http_referrer req_headers_referer"),
    text("request_headers_referer", "firstItem"),
  ],
  agent: AGENT,
  host: [
    ...only(LOAD_BALANCER, text(["domain_name", "request"], "domainOrHost")),
    ...only(LOAD_BALANCER, text("request", "host")),
    text("x_host_header cs_host host_header http_host request_host req_headers_host"),
    text("vhost server_name domain_name"),
    text("url request_url", "host"),
  ],
  browser: fromAgent("browser"),
  os: fromAgent("os"),
  device: fromAgent("device"),
  bot: fromAgent("bot"),
  country: followedBy("country", [...clients("ip"), ...CLIENT].map(allowingNames)),
}));

export const DERIVED_NAMES: readonly string[] = [...ORIGINS.keys()];

/** Whether a derived column is what a lookup by address or by agent would add. */
export function describesVisitor(name: string): boolean {
  return /^(browser|os|device|bot|country)$/i.test(name);
}

export function derivedNames(): string[] {
  return [...ORIGINS.keys()];
}

function placesOf(names: string, columns: readonly Column[]): number[] {
  return names.split(" ").map((name) => indexOfName(columns, name)).filter((place) => place >= 0);
}

/** How to compute the column `name` from these, if it is a derived one and they have what it takes. */
export function derive(name: string, columns: readonly Column[]): Derivation | undefined {
  for (const { from, accepts, recipes, beside } of ORIGINS.get(name.toLowerCase()) ?? []) {
    if (beside !== undefined && placesOf(beside, columns).length === 0) continue;
    const sources = from.map((names) =>
      placesOf(names, columns).find((place) => accepts(columns[place].type))
    );
    if (!sources.every((place) => place !== undefined)) continue;
    const type = recipes.length === 0 ? columns[sources[0]].type : RECIPES[recipes.at(-1)!].type;
    return { name: name.toLowerCase(), type, sources, recipes };
  }
  return undefined;
}
