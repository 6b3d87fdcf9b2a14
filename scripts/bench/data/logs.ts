/** The same requests in each log format. */
import { writeFully } from "../../../core/messages/mod.ts";
import { Random } from "../../random.ts";

interface Hit {
  readonly ip: string;
  readonly clock: string;
  readonly path: string;
  readonly status: number;
  readonly size: number;
  readonly agent: string;
}

export interface GeneratedLog {
  readonly name: string;
  /** A column with few values, to count by. */
  readonly key: string;
  readonly heading?: string;
  line(hit: Hit): string;
}

const AGENTS = [
  "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/120.0 Safari/537.36",
  "Mozilla/5.0 (Windows NT 10.0; rv:121.0) Gecko/20100101 Firefox/121.0",
  "curl/8.4.0",
];
const STATUSES = [200, 200, 200, 200, 304, 404, 500];
/** A file repeats this many different lines. */
const DISTINCT_LINES = 10_000;

const webTime = ({ clock }: Hit) => `[03/Mar/2024:${clock} +0000]`;
const isoTime = ({ clock }: Hit) => `2024-03-03T${clock}.356787Z`;
const request = ({ path }: Hit) => `"GET ${path} HTTP/1.1"`;
const common = (hit: Hit) =>
  `${hit.ip} - - ${webTime(hit)} ${request(hit)} ${hit.status} ${hit.size}`;
const combined = (hit: Hit) => `${common(hit)} "https://shop.example/" "${hit.agent}"`;
const balanced = (hit: Hit) =>
  `${isoTime(hit)} shop ${hit.ip}:5100 10.0.0.4:443 0.001 0.010 0.000 ${hit.status} ` +
  `${hit.status} 498 ${hit.size} ${
    request(hit)
  } "${hit.agent}" ECDHE-RSA-AES128-GCM-SHA256 TLSv1.2`;
const message = (hit: Hit) => `Served ${hit.path} to ${hit.ip} with status ${hit.status}`;

/** The combined log comes first, since the others are measured against it. */
export const GENERATED_LOGS: readonly GeneratedLog[] = [
  { name: "combined", key: "status", line: combined },
  { name: "common", key: "status", line: common },
  { name: "vhost", key: "status", line: (hit) => `shop.example:443 ${combined(hit)}` },
  {
    name: "w3c",
    key: "sc_status",
    heading: "#Version: 1.0\n#Fields: date time s-ip cs-method cs-uri-stem cs-uri-query s-port " +
      "cs-username c-ip cs(User-Agent) cs(Referer) sc-status sc-substatus sc-win32-status time-taken\n",
    line: ({ clock, path, ip, agent, status, size }) =>
      `2024-03-03 ${clock} 10.0.0.4 GET ${path} - 443 - ${ip} ${agent.replaceAll(" ", "+")} ` +
      `https://shop.example/ ${status} 0 0 ${size % 900}`,
  },
  {
    name: "alb",
    key: "elb_status_code",
    line: (hit) =>
      `h2 ${
        balanced(hit)
      } arn:aws:elasticloadbalancing:eu-west-1:000000000000:targetgroup/shop/0a ` +
      `"Root=1-58337262-36d228ad5d99923122bbe354" "shop.example" "-" 0 ${isoTime(hit)} "forward" ` +
      `"-" "-" "10.0.0.4:443" "${hit.status}" "-" "-"`,
  },
  { name: "elb", key: "elb_status_code", line: balanced },
  {
    name: "s3",
    key: "http_status",
    line: (hit) =>
      `${"0a1b2c3d".repeat(8)} shop ${webTime(hit)} ${hit.ip} - 3E57427F3EXAMPLE REST.GET.OBJECT ` +
      `${hit.path.slice(1)} ${request(hit)} ${hit.status} - ${hit.size} ${hit.size} 14 13 "-" ` +
      `"${hit.agent}" -`,
  },
  {
    name: "syslog",
    key: "program",
    line: (hit) =>
      `Mar  3 ${hit.clock} web1 ${hit.status === 304 ? "kernel" : "shop[311]"}: ${message(hit)}`,
  },
  {
    name: "syslog, RFC 5424",
    key: "program",
    line: (hit) => `<30>1 ${isoTime(hit)} web1 shop 311 - - ${message(hit)}`,
  },
  {
    name: "logfmt",
    key: "status",
    line: (hit) =>
      `ts=${isoTime(hit)} level=info msg="request done" ip=${hit.ip} path=${hit.path} ` +
      `status=${hit.status} bytes=${hit.size} agent="${hit.agent}"`,
  },
  {
    name: "ltsv",
    key: "status",
    line: (hit) =>
      `time:${isoTime(hit)}\thost:${hit.ip}\treq:GET ${hit.path} HTTP/1.1\tstatus:${hit.status}\t` +
      `size:${hit.size}\tua:${hit.agent}`,
  },
  {
    name: "cri",
    key: "status",
    line: ({ clock, ...rest }) => `${isoTime({ clock, ...rest })} stdout F ${JSON.stringify(rest)}`,
  },
];

function randomHit(random: Random): Hit {
  return {
    ip: `198.18.${random.below(256)}.${random.below(256)}`,
    clock: new Date(random.below(86_400_000)).toISOString().slice(11, 19),
    path: `/items/${random.skewedBelow(50_000)}`,
    status: random.pick(STATUSES),
    size: random.skewedBelow(200_000),
    agent: random.pick(AGENTS),
  };
}

/** Writes whole lines up to at least `size` bytes, and returns their number. */
export function writeLog(path: string, { heading = "", line }: GeneratedLog, size: number): number {
  const random = new Random(1);
  const lines = Array.from({ length: DISTINCT_LINES }, () => `${line(randomHit(random))}\n`);
  const block = new TextEncoder().encode(lines.join(""));
  const copies = Math.ceil(size / block.length);
  using file = Deno.createSync(path);
  writeFully(file, new TextEncoder().encode(heading));
  for (let copy = 0; copy < copies; copy++) writeFully(file, block);
  return copies * DISTINCT_LINES;
}
