/** udbd's command line, in which the options may stand anywhere among the other words. */
import {
  type Clause,
  type Entry,
  inClause,
  named,
  optionName,
  refusePasted,
  stopForHelp,
} from "../../core/cli/mod.ts";
import { optionAdvice, suggestion, usageError, within } from "../../core/messages/mod.ts";
import { DEFAULT_PORT, defaultWorkFolder, parsePort, type ServerPlan } from "../../core/udb/mod.ts";
import {
  findServerOption,
  ipAddress,
  kilobytesOf,
  SERVER_OPTIONS,
  settingsOf,
} from "./server_options.ts";

export const OPTIONS: readonly Entry[] = [
  { syntax: "-q", help: "Print only errors, and the findings of cklog and ckmem." },
  { syntax: "-v", help: "Print the version." },
  ...SERVER_OPTIONS,
  { syntax: "-memx KBytes", help: "Like -mem, but shared evenly among the servers named." },
  { syntax: "-maxfd", help: "Allow as many open files as the system does, which is the default." },
];

const STARTING_ACTIONS = ["start", "restart", "serve"];
/** A slip such as 1001-10012 must not start thousands of processes. */
const MOST_STARTED = 256;

export interface Invocation {
  readonly action: string;
  /** Empty where none was given. */
  readonly ports: readonly number[];
  readonly folder?: string;
  readonly options: readonly Clause[];
}

function absolute(path: string): string {
  const whole = path.startsWith("/") ? path : `${Deno.cwd()}/${path}`;
  return whole.replace(/\/\.?(?=\/|$)/g, "") || "/";
}

function portsOf(word: string): number[] {
  const match = word.match(/^(\d*)(?:([-+])(\d+))?$/);
  if (match === null) {
    throw usageError(`"${word}" is not a PortSpec; write Port, [First]-Last or [First]+Count`);
  }
  const [, start, sign, end] = match;
  const first = start === "" ? DEFAULT_PORT : parsePort(start);
  if (sign === undefined) return [first];
  const last = sign === "-" ? Number(end) : first + Number(end) - 1;
  if (last < first) throw usageError(`${word} holds no port, as it starts at ${first}`);
  const length = within(word, () => parsePort(`${last}`)) - first + 1;
  return Array.from({ length }, (_, index) => first + index);
}

function isOption(word: string): boolean {
  return /^--?[a-z]/i.test(word);
}

/** Takes an option's arguments from the front of `words`. */
function takeOption(word: string, words: string[]): Clause {
  stopForHelp(word);
  const name = word.replace(/^--/, "-");
  const syntax = OPTIONS.find(({ syntax }) => optionName(syntax) === name)?.syntax;
  if (syntax === undefined) {
    if (word === "--version") throw usageError(`give ${word} alone, without the other options`);
    const names = OPTIONS.map(({ syntax }) => optionName(syntax));
    const advice = optionAdvice(name, names) ?? '"udbd -h" lists the options';
    throw usageError(`unknown option ${name}; ${advice}`);
  }
  const args = syntax.split(" ").slice(1).map((parameter) => {
    const argument = words.shift();
    stopForHelp(argument);
    if (argument === undefined || isOption(argument)) {
      throw usageError(`${name} lacks its ${parameter.replace("...", "")}; write ${syntax}`);
    }
    return parameter.endsWith("File") ? absolute(argument) : argument;
  });
  while (syntax.endsWith("Address...") && (words[0] === "localhost" || ipAddress(words[0] ?? ""))) {
    args.push(words.shift()!);
  }
  return { name, attributes: [], args };
}

/** Separates the options from the other words. */
export function splitWords(args: readonly string[]): { options: Clause[]; words: string[] } {
  const rest = args.map((word) => refusePasted(word));
  const options: Clause[] = [];
  const words: string[] = [];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (isOption(word)) options.push(takeOption(word, rest));
    else words.push(word);
  }
  return { options, words };
}

export function parseInvocation(
  [action, ...words]: readonly string[],
  options: readonly Clause[],
  actions: readonly string[],
): Invocation {
  if (action === undefined) throw usageError(`say what to do, with one of ${actions.join(", ")}`);
  if (!actions.includes(action)) {
    throw usageError(`no action "${action}"${suggestion(action, actions)}`);
  }
  if (words.includes("")) throw usageError("an argument is empty; give a PortSpec or leave it out");
  const starts = STARTING_ACTIONS.includes(action);
  const folders = words.filter((word) => starts && !/^[\d+,:-]+$/.test(word));
  const ports = [...new Set(words.filter((word) => !folders.includes(word)).flatMap(portsOf))];
  if (folders.length > 1) throw usageError(`give one work folder, not ${folders.join(" and ")}`);
  if (starts && ports.length > MOST_STARTED) {
    throw usageError(`that is ${ports.length} servers; start at most ${MOST_STARTED} at once`);
  }
  const stray = options.find(({ name }) => name !== "-q");
  if (!starts && stray !== undefined) {
    throw usageError(`${stray.name} goes with ${STARTING_ACTIONS.join(", ")}, not with ${action}`);
  }
  return { action, ports, folder: folders[0] && absolute(folders[0]), options };
}

function memoryOption(kilobytes: number): Clause {
  return { name: "-mem", attributes: [], args: [`${kilobytes}`] };
}

/** The server options that the command line gives to each of `count` servers. */
export function givenOptions({ options }: Invocation, count: number): Clause[] {
  const given = options.map((clause) => {
    if (clause.name !== "-memx") return clause;
    return memoryOption(Math.ceil(inClause(clause, () => kilobytesOf(clause.args[0])) / count));
  }).filter(({ name }) => findServerOption(name) !== undefined);
  const twice = given.find(({ name }) => named(given, name).length > 1);
  if (twice !== undefined) throw usageError(`${twice.name} is set twice; give it once`);
  return given;
}

/** The checked plan for one of `count` servers. What the invocation leaves open stays as in `earlier`. */
export function planFor(
  invocation: Invocation,
  port: number,
  count = 1,
  earlier?: ServerPlan,
): ServerPlan {
  const given = givenOptions(invocation, count);
  const kept = earlier?.options.filter(({ name }) => named(given, name).length === 0) ?? [];
  const options = [...kept, ...given];
  const usualLimit = Deno.env.get("UDBD_MEM");
  if (usualLimit && named(options, "-mem").length === 0) {
    options.push(memoryOption(within("UDBD_MEM", () => kilobytesOf(usualLimit))));
  }
  settingsOf(options);
  return { port, folder: invocation.folder ?? earlier?.folder ?? defaultWorkFolder(), options };
}
