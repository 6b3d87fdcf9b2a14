/** Functions of addresses, user agents and referrers, with the names of the RTmetrics functions. */
import { generalHash } from "../../keys/hashes.ts";
import {
  bytes,
  COLON,
  findByte,
  give,
  giveScratch,
  MINUS,
  scratch,
  shown,
} from "../../memory/mod.ts";
import { RecordError } from "../../messages/mod.ts";
import {
  isInRange,
  NETWORK_FORMS,
  NO_RANGE,
  NOT_A_NETWORK,
  parseNetwork,
  RANGE_ROOM,
} from "../../values/networks.ts";
import {
  agentReader,
  botReader,
  countryNamer,
  isAgentCode,
  locationReader,
} from "../../visitors/mod.ts";
import { TYPE_NAMES } from "../_coerce.ts";
import { holding } from "../_emit.ts";
import { searchKeyReader } from "../_search_key.ts";
import { Sha256 } from "../_sha256.ts";
import { call, logic, native, type Node } from "../_tree.ts";
import type { Call, ExpressionFunction } from "./call.ts";
import { textAs } from "./conversion.ts";

const inScratch = () => scratch;

function address(args: Call, index: number): Node {
  const node = args.value(index);
  if (node.type === "address") return node;
  if (node.type === "string") return textAs("IP", node);
  throw args.mustBe(index, `an address, not ${TYPE_NAMES[node.type]}`);
}

function isInNetwork(start: number, end: number, text: number, textEnd: number): boolean {
  const spareRange = scratch.reserve(RANGE_ROOM);
  const size = parseNetwork(text, textEnd, spareRange);
  if (size === NO_RANGE) throw new RecordError(`InNet: ${shown(text, textEnd)} ${NOT_A_NETWORK}`);
  return isInRange(start, end, bytes, spareRange, size);
}

/** A constant is read once. Its bounds are kept off the heap, which a server would never get back. */
function networkTest(args: Call, index: number, ip: Node): Node {
  if (!args.isConstantString(index)) return call("boolean", isInNetwork, ip, args.string(index));
  const text = args.bytes(index);
  const first = scratch.add(text);
  const spareRange = scratch.reserve(RANGE_ROOM);
  const size = parseNetwork(first, first + text.length, spareRange);
  if (size === NO_RANGE) throw args.mustBe(index, `a network such as ${NETWORK_FORMS}`);
  const range = bytes.slice(spareRange, spareRange + RANGE_ROOM);
  return call("boolean", (start: number, end: number) => isInRange(start, end, range, 0, size), ip);
}

function bindInNet(args: Call): Node {
  return holding(address(args, 0), (ip) => {
    const tests = args.placesFrom(1).map((index) => networkTest(args, index, ip));
    return native("integer", (isInside) => `+${isInside}`, logic("||", ...tests));
  });
}

/** The originals take an address too, to know crawlers by. Here only the agent counts. */
function agent(args: Call): Node {
  if (args.count > 1) address(args, 1);
  return args.string(0);
}

const NO_USER = 0;
const CRAWLER_USER = 2;

function isAbsent(start: number, end: number): boolean {
  return start === end || (end - start === 1 && bytes[start] === MINUS);
}

function bindUserId(args: Call): Node {
  const isBot = botReader();
  const userId = (start: number, end: number) => {
    if (isAbsent(start, end)) return NO_USER;
    return isBot(start, end) ? CRAWLER_USER : Math.max(generalHash(start, end), CRAWLER_USER + 1);
  };
  return call("integer", userId, agent(args));
}

/** The first argument as a result of `AgentParse`. */
function agentCode(args: Call): Node {
  const parse = agentReader("code", inScratch);
  const asCode = (start: number, end: number) =>
    isAgentCode(start, end) ? give(start, end) : parse(start, end);
  return call("string", asCode, args.string(0));
}

function bindAgentPart(index: number): (args: Call) => Node {
  const part = (start: number, end: number) => {
    for (let skipped = 0; skipped < index; skipped++) {
      start = Math.min(findByte(COLON, start, end) + 1, end);
    }
    return give(start, findByte(COLON, start, end));
  };
  return (args) => call("string", part, agentCode(args));
}

function isCrawler(start: number, end: number): number {
  return start < end && findByte(COLON, start, end) === end ? 1 : 0;
}

function region(start: number, end: number): number {
  return give(Math.min(findByte(COLON, start, end) + 1, end), end);
}

function bindSearchKey(args: Call): Node {
  const searchKey = searchKeyReader();
  if (args.count > 1) return call("string", searchKey, args.string(0), args.string(1));
  const ofUrl = (start: number, end: number) => searchKey(start, end, start, end);
  return call("string", ofUrl, args.string(0));
}

const NAME_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const HASHED_NAME_LENGTH = 8;

function bindNameHash(args: Call): Node {
  const hasher = new Sha256();
  const hash = (start: number, end: number) => {
    const digest = hasher.digest(start, end);
    const out = scratch.reserve(HASHED_NAME_LENGTH);
    for (let index = 0; index < HASHED_NAME_LENGTH; index++) {
      bytes[out + index] = NAME_DIGITS.charCodeAt((digest[index] >>> 0) % NAME_DIGITS.length);
    }
    return giveScratch(out, out + HASHED_NAME_LENGTH);
  };
  return call("string", hash, args.string(0));
}

export const VISITOR_FUNCTIONS: readonly ExpressionFunction[] = [
  {
    syntax: "InNet(Ip, Network...)",
    help: '1 if the address is in any of the networks, such as "10.0.0.0/8", else 0.',
    bind: bindInNet,
  },
  {
    syntax: "IpToCountry(Ip)",
    help: "The country's two letters, and :Region if AQ_GEOIP has regions. Empty if unknown.",
    bind: (args) => call("string", locationReader("code", inScratch), address(args, 0)),
  },
  {
    syntax: "CountryName(Code)",
    help: "The English name of the country in a result of IpToCountry.",
    bind: (args) => call("string", countryNamer(inScratch), args.string(0)),
  },
  {
    syntax: "CountryRegion(Code)",
    help: "The region in a result of IpToCountry.",
    bind: (args) => call("string", region, args.string(0)),
  },
  {
    syntax: "AgentParse(Agent [, Ip])",
    help: "A user agent as the code Browser:OS:DeviceType:DeviceName, or a bot's name, or empty.",
    bind: (args) => call("string", agentReader("code", inScratch), agent(args)),
  },
  {
    syntax: "AgentName(Code)",
    help: "The browser or the bot in a result of AgentParse.",
    bind: bindAgentPart(0),
  },
  { syntax: "AgentOS(Code)", help: "Its operating system.", bind: bindAgentPart(1) },
  { syntax: "AgentDevType(Code)", help: "Its type of device.", bind: bindAgentPart(2) },
  { syntax: "AgentDevName(Code)", help: "Its device's maker and model.", bind: bindAgentPart(3) },
  {
    syntax: "IsCrawler(Code)",
    help: "1 if a result of AgentParse is a bot's name, else 0.",
    bind: (args) => call("integer", isCrawler, agentCode(args)),
  },
  {
    syntax: "AgentToUId(Agent [, Ip])",
    help: "2 for a bot, 0 for no agent, and otherwise its SHash, but at least 3.",
    bind: bindUserId,
  },
  {
    syntax: "SearchKey(Url [, Path])",
    help:
      "The words searched for at a search engine, or - if it hides them. Empty for other sites.",
    bind: bindSearchKey,
  },
  {
    syntax: "UNameHash(Text)",
    help: "Eight letters and digits made of its SHA-256.",
    bind: bindNameHash,
  },
];
