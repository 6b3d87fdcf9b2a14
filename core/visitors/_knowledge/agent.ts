/** Takes a user agent apart. */
import { isbot } from "isbot";
// @ts-types="./ua_parser.d.ts"
import UAParser from "ua-parser-js";
import { crawlerName } from "./crawler_name.ts";

/** A part that is not known is empty. */
export interface Agent {
  /** The name of the browser or of the bot. */
  readonly browser: string;
  readonly os: string;
  readonly device: string;
  /** The name, if it is a bot's. */
  readonly crawler: string;
  /** The result of `AgentParse`. */
  readonly code: string;
}

const UNKNOWN: Agent = { browser: "", os: "", device: "", crawler: "", code: "" };

/** The parser's own limit. Some of the patterns for bots take quadratic time. */
const LONGEST_AGENT = 500;

/** The parser gives no type for a computer. Linux has a name for each distribution. */
const DESKTOP =
  /Windows (NT|9[58]|XP)|Win(9[58]|NT|32|64)|Macintosh|Mac_PowerPC|X11|CrOS|Linux (x86|i\d86)/;

/** IIS logs a space as `+`, and CloudFront as `%20` or `%2520`. */
function withSpaces(agent: string): string {
  if (agent.includes(" ")) return agent;
  return agent.includes("%2") ? agent.replace(/%(25)?20/g, " ") : agent.replaceAll("+", " ");
}

/** Colons separate the parts of a code. */
function asPart(name = ""): string {
  return name.replaceAll(":", " ").trim();
}

export function parseAgent(logged: string): Agent {
  const text = withSpaces(logged).slice(0, LONGEST_AGENT).trim();
  if (text === "" || text === "-") return UNKNOWN;
  if (isbot(text)) {
    const crawler = crawlerName(text);
    return { browser: crawler, os: "", device: "bot", crawler, code: crawler };
  }
  const parser = new UAParser(text);
  const browser = asPart(parser.getBrowser().name);
  const os = asPart(parser.getOS().name);
  const { type, vendor, model } = parser.getDevice();
  const device = type ?? (DESKTOP.test(text) ? "desktop" : "");
  const deviceName = `${asPart(vendor)} ${asPart(model)}`.trim();
  const code = browser === "" ? "" : [browser, os, device, deviceName].join(":");
  return { browser, os, device, crawler: "", code };
}
