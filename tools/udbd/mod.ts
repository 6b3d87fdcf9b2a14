import { type Command, type Entry, named, optionName } from "../../core/cli/mod.ts";
import { printLine } from "../../core/messages/mod.ts";
import { VERSION } from "../../core/process/mod.ts";
import { type Invocation, OPTIONS, parseInvocation, splitWords } from "./arguments.ts";
import { restart, start, stop } from "./control.ts";
import { checkLog, checkMemory, status } from "./inspect.ts";
import type { Say } from "./report.ts";

interface Action extends Entry {
  run(invocation: Invocation, say: Say): Promise<number>;
}

const ACTIONS: readonly Action[] = [
  {
    syntax: "start",
    help: "Start servers in the background, and return when they answer. Default: port 10010.",
    run: start,
  },
  {
    syntax: "stop",
    help: "End servers. Only durable databases outlast that. Default: all.",
    run: stop,
  },
  {
    syntax: "restart",
    help: "Stop and start servers. Each keeps the options and the work folder that are not given " +
      "anew. Default: all that are running.",
    run: restart,
  },
  {
    syntax: "status",
    help: "Tell whether servers run and answer. Default: all that are running.",
    run: status,
  },
  {
    syntax: "cklog",
    help: "Print the warnings and errors in the logs. Default: all that are running or have died.",
    run: checkLog,
  },
  {
    syntax: "ckmem",
    help: "Print the memory of each server and database. Default: all that are running.",
    run: checkMemory,
  },
  {
    syntax: "serve",
    help: "Run one server in the foreground, as under a supervisor. Default: port 10010.",
    run: async (invocation, say) => await (await import("./serve.ts")).serve(invocation, say),
  },
];

const PORT_SPECS: readonly Entry[] = [
  { syntax: "Port", help: "That port." },
  { syntax: "[First]-Last", help: "The ports from First, or from 10010, to Last." },
  { syntax: "[First]+Count", help: "That many ports from First, or from 10010." },
];

async function run(args: string[]): Promise<number | void> {
  const { options, words } = splitWords(args);
  if (named(options, "-v").length > 0) return printLine(`udbd (aq) ${VERSION}`);
  const names = ACTIONS.map(({ syntax }) => optionName(syntax));
  const invocation = parseInvocation(words, options, names);
  const say = named(options, "-q").length > 0 ? () => {} : printLine;
  return await ACTIONS[names.indexOf(invocation.action)].run(invocation, say);
}

export const command: Command = {
  synopsis: [
    "[Option...] start|restart [PortSpec...] [WorkDir]",
    "[-q] stop|status|cklog|ckmem [PortSpec...]",
    "[Option...] serve [Port] [WorkDir]",
  ],
  options: OPTIONS,
  tables: { "Actions": ACTIONS, "Forms of PortSpec": PORT_SPECS },
  subcommands: ACTIONS,
  examples: [
    { about: "One server, on port 10010", command: "udbd start" },
    {
      about: "Four on ports 10010 to 10013, with 2 GB each",
      command: "udbd -mem 2000000 start +4",
    },
    {
      about: "One that other machines can reach, over TLS",
      command: "udbd start -bind 0.0.0.0 -tls cert.pem key.pem",
    },
    { about: "Stop them all", command: "udbd stop" },
  ],
  common: {
    "Actions": ["start", "stop", "restart", "status"],
    "Options": ["-q", "-mem", "-threads", "-bind", "-tls"],
  },
  run,
};
